// Connects the controls, the editor and the views.

import { BytecodeView } from "./bytecode";
import { Console } from "./console";
import { DerivationView } from "./derivation";
import { DIALECTS, type Dialect, FIRST_DIALECT, dialectCalled, dialectNamedIn, examplesOf } from "./dialects";
import { byId } from "./dom";
import { type Draft, linkTo, linkedDraft, saveDraft, savedDraft } from "./drafts";
import { Editor } from "./editor";
import { Engine } from "./engine";
import type { Program } from "./protocol";
import { StepsView } from "./steps";
import { Tabs } from "./tabs";
import type { Marker } from "./view";

/** A view is drawn again once typing has paused for this long. */
const PAUSE = 250;

const languageSelect = byId("language", HTMLSelectElement);
const exampleSelect = byId("example", HTMLSelectElement);
const checkBox = byId("checks-types", HTMLInputElement);
const optimiseBox = byId("optimises", HTMLInputElement);
const inputBox = byId("input", HTMLTextAreaElement);
const status = byId("status", HTMLElement);

let dialect = FIRST_DIALECT;
let namedDialect: Dialect | undefined;
/** A link that has only been opened does not replace the reader's own draft. */
let isOpening = false;
let pause: ReturnType<typeof setTimeout> | undefined;

const engine = new Engine();
const runner = new Console();
const mark: Marker = (range) => editor.mark(range);
const views = { bytecode: new BytecodeView(engine, mark), steps: new StepsView(engine, mark), derivation: new DerivationView(engine, mark) };
const tabs = new Tabs(["bytecode", "steps", "derivation"], refresh);
const editor = new Editor(byId("editor", HTMLElement), engine, {
  program,
  edited,
  // CodeMirror takes no change while it reports one.
  selected: (range) => queueMicrotask(() => views[tabs.current].follow(range, "cursor")),
  pointedAt: (offset) => (offset === undefined ? undefined : views[tabs.current].follow({ from: offset, to: offset }, "pointer")),
});

function program(): Program {
  const { language, chapter } = dialect;
  return {
    text: editor.text,
    language,
    chapter,
    checksTypes: checkBox.checked || language === "flang",
    optimises: optimiseBox.checked,
    input: inputBox.value,
    arguments: inputBox.value.split("\n").filter((line) => line !== ""),
    seed: Math.floor(Math.random() * 2 ** 32),
  };
}

function run(): void {
  void runner.run({ ...program(), optimises: true });
}

function refresh(): void {
  clearTimeout(pause);
  mark(null);
  void views[tabs.current].show(program());
}

function keepDraft(): void {
  if (!isOpening && !saveDraft({ dialect, text: editor.text })) {
    status.textContent = "This browser does not keep drafts";
  }
}

function edited(): void {
  // Writing a chapter line is as good as choosing that chapter.
  const named = dialectNamedIn(editor.text);
  if (named !== undefined && named !== namedDialect && dialect.language === "source" && !isOpening) {
    queueMicrotask(() => setDialect(named));
  }
  namedDialect = named;
  showExamples();
  keepDraft();
  clearTimeout(pause);
  pause = setTimeout(refresh, PAUSE);
}

function setDialect(chosen: Dialect): void {
  dialect = chosen;
  languageSelect.value = chosen.id;
  document.body.dataset.language = chosen.language;
  byId("input-label", HTMLElement).textContent = chosen.language === "flang" ? "Arguments, one a line" : "Input for prompt, one answer a line";
  editor.setLanguage(chosen.language);
  showExamples();
  keepDraft();
  refresh();
}

function showExamples(): void {
  const [text, examples] = [editor.text, examplesOf(dialect)];
  exampleSelect.replaceChildren(new Option("your own", ""), ...examples.map(({ name }) => new Option(name, name)));
  exampleSelect.value = examples.find((example) => example.text === text)?.name ?? "";
}

function open(draft: Draft): void {
  isOpening = true;
  // The steps come from running the program, which nobody has asked for yet.
  if (tabs.current === "steps") {
    tabs.choose("bytecode");
  }
  editor.text = draft.text;
  setDialect(draft.dialect);
  isOpening = false;
}

async function share(): Promise<void> {
  const link = linkTo({ dialect, text: editor.text });
  history.replaceState(null, "", link);
  try {
    await navigator.clipboard.writeText(link);
    status.textContent = "The link is copied";
  } catch {
    status.textContent = "The link is in the address bar";
  }
}

languageSelect.append(...DIALECTS.map(({ id, label }) => new Option(label, id)));
languageSelect.addEventListener("change", () => {
  const [chosen, showsExample] = [dialectCalled(languageSelect.value) ?? dialect, exampleSelect.value !== ""];
  setDialect(chosen);
  if (showsExample) {
    editor.text = examplesOf(chosen)[0]?.text ?? "";
  }
});
exampleSelect.addEventListener("change", () => {
  editor.text = examplesOf(dialect).find(({ name }) => name === exampleSelect.value)?.text ?? editor.text;
});
checkBox.addEventListener("change", () => setDialect(dialect));
optimiseBox.addEventListener("change", refresh);
inputBox.addEventListener("change", refresh);
byId("run", HTMLButtonElement).addEventListener("click", run);
byId("share", HTMLButtonElement).addEventListener("click", () => void share());
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  }
});
addEventListener("hashchange", openLink);

function openLink(): void {
  const linked = linkedDraft();
  if (linked !== undefined) {
    open(linked);
  } else if (location.hash !== "") {
    status.textContent = "This link holds no program; it may have been cut short";
  }
}

open(savedDraft() ?? { dialect, text: examplesOf(dialect)[0]?.text ?? "" });
openLink();
