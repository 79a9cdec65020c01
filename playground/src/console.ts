// Runs the program, and shows what it prints.

import { byId, element } from "./dom";
import { Engine } from "./engine";
import type { Program } from "./protocol";

/** A browser takes seconds to lay out more lines, so only the start and the end of a longer output are shown. */
const LINES_AT_EACH_END = 2500;

export class Console {
  #engine = new Engine();
  #region = byId("output", HTMLElement);
  #status = byId("status", HTMLElement);
  #stop = byId("stop", HTMLButtonElement);
  #runs = 0;

  constructor() {
    this.#stop.addEventListener("click", () => {
      this.#engine.stop();
      byId("run", HTMLButtonElement).focus();
    });
  }

  async run(program: Program): Promise<void> {
    const [run, started] = [(this.#runs += 1), performance.now()];
    this.#engine.stop();
    const shown = element("span", "");
    this.#region.replaceChildren(shown);
    this.#stop.disabled = false;
    this.#status.textContent = "Running…";

    let [printed, frame] = ["", 0];
    const draw = (): void => this.#following(() => shown.replaceChildren(...abridged(printed)));
    const answer = await this.#engine.ask("run", program, (text) => {
      printed += text;
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(draw);
    });
    cancelAnimationFrame(frame);
    draw();
    if (run !== this.#runs) {
      return;
    }
    this.#stop.disabled = true;
    const seconds = `${((performance.now() - started) / 1000).toFixed(2)} s`;
    const freshLine = printed === "" || printed.endsWith("\n") ? "" : "\n";
    const show = (className: string, text: string): void => this.#following(() => this.#region.append(element("span", className, text)));
    if (answer === undefined) {
      show("note", `${freshLine}Stopped.`);
      this.#status.textContent = `Stopped after ${seconds}`;
      return;
    }
    const { warnings } = "error" in answer ? answer.error : answer;
    this.#region.prepend(...warnings.map((warning) => element("span", "warning", `${warning}\n\n`)));
    if ("error" in answer) {
      show("error", freshLine + answer.error.text);
      this.#status.textContent = `Failed after ${seconds}`;
      // The cause is at the start of the message.
      const message = this.#region.lastElementChild as HTMLElement;
      this.#region.scrollTop = Math.min(this.#region.scrollTop, message.offsetTop - 24);
    } else {
      show("result", answer.resultLine);
      this.#status.textContent = `Finished in ${seconds}`;
    }
  }

  /** Keeps the end in view, unless the reader has scrolled away from it. */
  #following(change: () => void): void {
    const region = this.#region;
    const isAtEnd = region.scrollTop + region.clientHeight >= region.scrollHeight - 4;
    change();
    if (isAtEnd) {
      region.scrollTop = region.scrollHeight;
    }
  }
}

function abridged(text: string): (Node | string)[] {
  const lines = text.split("\n");
  const omitted = lines.length - 2 * LINES_AT_EACH_END;
  if (omitted <= 0) {
    return [text];
  }
  const note = element("span", "note", `\n… ${omitted} lines are not shown\n`);
  return [lines.slice(0, LINES_AT_EACH_END).join("\n"), note, lines.slice(-LINES_AT_EACH_END).join("\n")];
}
