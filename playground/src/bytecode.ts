// The bytecode beside its source. Pointing at either highlights the other.

import { byId, reveal } from "./dom";
import type { Engine } from "./engine";
import { Listing, type Row, explanation } from "./listing";
import type { Program, Range } from "./protocol";
import type { Marker, View } from "./view";

const INVITATION = "Point at an instruction to see its source, or at the source to see its instructions.";

export class BytecodeView implements View {
  #engine: Engine;
  #mark: Marker;
  #listing = new Listing(byId("bytecode-listing", HTMLElement));
  #caption = byId("bytecode-caption", HTMLElement);
  #refusal = byId("bytecode-refusal", HTMLElement);

  constructor(engine: Engine, mark: Marker) {
    this.#engine = engine;
    this.#mark = mark;
    const { box } = this.#listing;
    box.addEventListener("mouseover", ({ target }) => {
      const node = (target as HTMLElement).closest(".instruction");
      this.#choose(this.#listing.rows.flat().find((row) => row.node === node));
    });
    box.addEventListener("mouseleave", () => this.#choose(undefined));
    box.addEventListener("keydown", (event) => this.#move(event));
  }

  async show(program: Program): Promise<void> {
    const answer = await this.#engine.ask("bytecode", program);
    if (answer !== undefined) {
      this.#refusal.textContent = "error" in answer ? answer.error.text : "";
      this.#listing.fill("error" in answer ? [] : answer.functions);
      this.#choose(undefined);
    }
  }

  follow(range: Range): void {
    this.#listing.setCurrent(undefined);
    this.#caption.replaceChildren(INVITATION);
    this.#mark(this.#listing.highlight({ from: range.from, to: Math.max(range.to, range.from + 1) }));
    this.#listing.revealHighlight();
  }

  #choose(row: Row | undefined): void {
    this.#listing.setCurrent(row);
    this.#listing.highlight(row?.instruction.range ?? null);
    this.#mark(row?.instruction.range ?? null);
    this.#caption.replaceChildren(...(row === undefined ? [INVITATION] : explanation(row.instruction)));
  }

  #move(event: KeyboardEvent): void {
    const rows = this.#listing.rows.flat();
    const at = rows.findIndex((row) => row === this.#listing.current);
    const row = rows[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 }[event.key] ?? -1];
    if (row !== undefined) {
      event.preventDefault();
      this.#choose(row);
      reveal(this.#listing.box, row.node);
    }
  }
}
