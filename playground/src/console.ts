// Runs the program, and shows what it prints.

import { byId, element } from "./dom";
import { Engine } from "./engine";
import type { Program } from "./protocol";

/** A browser takes seconds to lay out more, so only the end of a longer output is kept. */
const MAX_SHOWN = 100_000;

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
    const [omission, printed] = [element("span", "note"), document.createTextNode("")];
    this.#region.replaceChildren(omission, printed);
    this.#stop.disabled = false;
    this.#status.textContent = "Running…";

    let omitted = 0;
    const answer = await this.#engine.ask("run", program, (text) => {
      const excess = Math.max(0, printed.length + text.length - MAX_SHOWN);
      this.#following(() => {
        printed.data = (printed.data + text).slice(excess);
        omitted += excess;
        omission.textContent = omitted > 0 ? `… ${omitted} earlier characters are not shown\n` : "";
      });
    });
    if (run !== this.#runs) {
      return;
    }
    this.#stop.disabled = true;
    const seconds = `${((performance.now() - started) / 1000).toFixed(2)} s`;
    const freshLine = printed.data === "" || printed.data.endsWith("\n") ? "" : "\n";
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
