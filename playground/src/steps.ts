// Steps forwards and back through a recorded run, and draws the frames with their stacks.

import { byId, element, reveal } from "./dom";
import type { Engine } from "./engine";
import { Listing, explanation } from "./listing";
import type { Answers, Cell, Instruction, Program, Step } from "./protocol";
import type { Marker, View } from "./view";

const MAX_FRAMES = 8;

type Recording = Answers["steps"];

export class StepsView implements View {
  #engine: Engine;
  #mark: Marker;
  #listing = new Listing(byId("steps-listing", HTMLElement));
  #slider = byId("step", HTMLInputElement);
  #recording: Recording | undefined;

  constructor(engine: Engine, mark: Marker) {
    this.#engine = engine;
    this.#mark = mark;
    const moves = { first: -Infinity, back: -1, forward: 1, last: Infinity };
    for (const [id, distance] of Object.entries(moves)) {
      byId(id, HTMLButtonElement).addEventListener("click", () => this.#move(distance));
    }
    this.#slider.addEventListener("input", () => this.#draw());
    byId("steps", HTMLElement).addEventListener("keydown", (event) => {
      const distance = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (distance !== undefined && event.target !== this.#slider) {
        event.preventDefault();
        this.#move(distance);
      }
    });
  }

  async show(program: Program): Promise<void> {
    const answer = await this.#engine.ask("steps", program);
    if (answer === undefined) {
      return;
    }
    this.#recording = "error" in answer ? undefined : answer;
    byId("steps-refusal", HTMLElement).textContent = "error" in answer ? answer.error.text : "";
    this.#listing.fill(this.#recording?.functions ?? []);
    // The last position is after the last step.
    this.#slider.max = `${this.#recording?.steps.length ?? 0}`;
    this.#slider.value = "0";
    this.#draw();
  }

  /** The source shows where the run is. */
  follow(): void {}

  #move(distance: number): void {
    this.#slider.valueAsNumber = Math.max(0, Math.min(Number(this.#slider.max), this.#slider.valueAsNumber + distance));
    this.#draw();
  }

  #draw(): void {
    const [recording, at] = [this.#recording, this.#slider.valueAsNumber];
    if (recording === undefined) {
      return;
    }
    const step = recording.steps[at];
    const row = step && this.#listing.rows[step.function]?.[step.instruction];
    this.#listing.setCurrent(row);
    if (row !== undefined) {
      reveal(this.#listing.box, row.node);
    }
    const instruction = step && instructionOf(recording, step);
    this.#mark(instruction?.range ?? null);
    const count = step === undefined ? `after ${at} steps` : `step ${at + 1} of ${recording.steps.length}`;
    byId("step-count", HTMLElement).textContent = count;
    this.#slider.ariaValueText = count;
    byId("steps-caption", HTMLElement).replaceChildren(...(instruction ? ["Next: ", ...explanation(instruction)] : []));

    const printed = recording.output.slice(0, step?.printed).slice(-2000);
    const parts = step === undefined ? [ending(recording)] : frames(recording, at, step);
    if (printed !== "") {
      parts.push(card("printed", "Printed so far", element("pre", "", printed)));
    }
    byId("frames", HTMLElement).replaceChildren(...parts);
  }
}

function instructionOf(recording: Recording, step: Step): Instruction | undefined {
  return recording.functions[step.function]?.instructions[step.instruction];
}

function card(className: string, title: string, ...content: Node[]): HTMLElement {
  return element("div", `card ${className}`, element("div", "heading", title), ...content);
}

function ending({ resultLine, stoppedBy, steps }: Recording): HTMLElement {
  if (stoppedBy !== null) {
    return card("", "The run fails", element("pre", "error", stoppedBy.text));
  }
  return resultLine === null
    ? card("", "The recording ends", element("p", "", `It keeps the first ${steps.length} steps, and the program goes on.`))
    : card("", "The program has ended", element("pre", "result", resultLine.trim()));
}

/** The running frame, and beneath it those that wait. Each of these is as it was when it made its call. */
function frames(recording: Recording, at: number, running: Step): HTMLElement[] {
  const drawn = [frame(recording, running, "running")];
  let calls = running.calls;
  for (const step of recording.steps.slice(0, at).toReversed()) {
    if (step.calls < calls && drawn.length < MAX_FRAMES) {
      drawn.push(frame(recording, step, "waiting"));
      calls = step.calls;
    }
  }
  return calls > 0 ? [...drawn, element("p", "note", `… and ${calls} more beneath`)] : drawn;
}

function frame(recording: Recording, step: Step, state: "running" | "waiting"): HTMLElement {
  const firstTaken = step.cells.length - (instructionOf(recording, step)?.pops ?? 0);
  // What a call has taken is its callee's now.
  const cells = state === "running" ? step.cells : step.cells.slice(0, Math.max(0, firstTaken));
  const rows = cells.map((it, index) => cell(it, index >= firstTaken)).toReversed();
  const hidden = cells[0]?.position ?? 0;
  if (hidden > 0 || rows.length === 0) {
    rows.push(element("div", "note", hidden > 0 ? `… ${hidden} more` : "empty"));
  }
  const name = recording.functions[step.function]?.name ?? "";
  return card(state, state === "running" ? name : `${name}, waiting at ${step.instruction}`, ...rows);
}

function cell({ position, name, value }: Cell, isTakenNext: boolean): HTMLElement {
  const parts = [element("span", "index", `${position}`), element("span", "name", name ?? ""), element("span", "value", value)];
  return element("div", isTakenNext ? "cell taken" : "cell", ...parts, element("span", "fate", isTakenNext ? "popped next" : ""));
}
