// The editor: CodeMirror, with errors and types from tvm.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, linter } from "@codemirror/lint";
import { Compartment, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, type Tooltip, activateHover, highlightSpecialChars, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { element } from "./dom";
import type { Engine } from "./engine";
import { highlighting } from "./highlighting";
import type { Language, Problem, Program, Range } from "./protocol";

export interface Listener {
  program(): Program;
  edited(): void;
  /** The cursor has moved or selected something. */
  selected(range: Range): void;
  pointedAt(offset: number | undefined): void;
}

const setMark = StateEffect.define<Range | null>();
const recheck = StateEffect.define<null>();

/** The source of whatever another view points at. */
const mark = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marked, transaction) {
    const effect = transaction.effects.find((it) => it.is(setMark));
    if (effect === undefined) {
      return transaction.docChanged ? Decoration.none : marked;
    }
    const range = effect.value;
    const fits = range !== null && range.from < range.to && range.to <= transaction.newDoc.length;
    return fits ? Decoration.set(Decoration.mark({ class: "marked" }).range(range.from, range.to)) : Decoration.none;
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  #view: EditorView;
  #language = new Compartment();

  constructor(parent: HTMLElement, engine: Engine, listener: Listener) {
    const problems = async (view: EditorView): Promise<Diagnostic[]> => {
      const answer = await engine.ask("problems", listener.program());
      if (answer !== undefined && "error" in answer) {
        return [{ from: 0, to: 0, severity: "error", message: answer.error.text }];
      }
      return answer?.problems.map((problem) => diagnostic(problem, view)) ?? [];
    };
    const hover = async (_: EditorView, position: number, side: number): Promise<Tooltip | null> => {
      const answer = await engine.ask("hover", { ...listener.program(), offset: Math.max(0, side < 0 ? position - 1 : position) });
      if (answer === undefined || "error" in answer || answer.hover === null) {
        return null;
      }
      const { range, signature, help } = answer.hover;
      const dom = element("div", "hover", element("pre", "", signature));
      if (help !== null) {
        // Every second part stood between backquotes.
        dom.append(element("p", "", ...help.split("`").map((part, index) => (index % 2 === 1 ? element("code", "", part) : part))));
      }
      // Only a name keeps its tooltip while the pointer moves, since an expression has smaller ones inside it.
      const isName = /^[\p{L}\p{N}_$']+$/u.test(this.text.slice(range.from, range.to));
      return { ...(isName ? { pos: range.from, end: range.to } : { pos: position }), above: true, create: () => ({ dom }) };
    };
    this.#view = new EditorView({
      parent,
      extensions: [
        lineNumbers(),
        lintGutter(),
        highlightSpecialChars(),
        history(),
        EditorView.lineWrapping,
        bracketMatching(),
        mark,
        this.#language.of([]),
        linter(problems, { delay: 200, needsRefresh: (update) => update.transactions.some((it) => it.effects.some((effect) => effect.is(recheck))) }),
        hoverTooltip(hover, { hideOnChange: true }),
        // The page runs the program on Mod-Enter. Tab is left alone, so that it leaves the editor.
        keymap.of([{ key: "Mod-Enter", run: () => true }, { key: "Mod-i", run: showType }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
        EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
        EditorView.domEventHandlers({
          mousemove: (event, view) => listener.pointedAt(view.posAtCoords(event) ?? undefined),
          mouseleave: () => listener.pointedAt(undefined),
        }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) {
            listener.edited();
          } else if (update.selectionSet) {
            listener.selected(update.state.selection.main);
          }
        }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** It can be undone. */
  set text(insert: string) {
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true, annotations: isolateHistory.of("full") });
  }

  /** Also checks the text again. */
  setLanguage(language: Language): void {
    this.#view.dispatch({ effects: [this.#language.reconfigure(highlighting(language)), recheck.of(null)] });
  }

  mark(range: Range | null): void {
    this.#view.dispatch({ effects: setMark.of(range) });
    if (range !== null && range.from <= this.#view.state.doc.length) {
      // By hand, so that the page itself stays where it is.
      const [line, box] = [this.#view.lineBlockAt(range.from), this.#view.scrollDOM];
      if (line.top < box.scrollTop || line.bottom > box.scrollTop + box.clientHeight) {
        box.scrollTop = line.top - box.clientHeight / 3;
      }
    }
  }
}

/** The hover, for those without a pointer. */
function showType(view: EditorView): boolean {
  activateHover(view, view.state.selection.main.head, 1, { until: (change) => change.docChanged || change.selection !== undefined });
  return true;
}

function diagnostic({ range, isError, message, fix }: Problem, view: EditorView): Diagnostic {
  const checked = view.state.doc;
  const apply = (): void => {
    if (fix !== null && view.state.doc === checked) {
      view.dispatch({ changes: { ...fix.range, insert: fix.text } });
    }
  };
  return { ...range, severity: isError ? "error" : "warning", message, actions: fix === null ? [] : [{ name: "Fix", apply }] };
}
