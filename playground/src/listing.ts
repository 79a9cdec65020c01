// A list of instructions, in which one can be the current one, and some can belong to a part of the source.

import { element, reveal } from "./dom";
import type { FunctionCode, Instruction, Range } from "./protocol";
import { holds } from "./view";

/** More would make the page slow. */
const MAX_ROWS = 5000;

export interface Row {
  instruction: Instruction;
  node: HTMLElement;
}

export class Listing {
  readonly box: HTMLElement;
  /** By function, and then by instruction. */
  rows: Row[][] = [];
  #current: Row | undefined;

  constructor(box: HTMLElement) {
    this.box = box;
  }

  fill(functions: FunctionCode[]): void {
    let room = MAX_ROWS;
    this.box.replaceChildren();
    this.setCurrent(undefined);
    this.rows = functions.map(({ heading, instructions }, number) => {
      const rows = instructions.slice(0, room).map((instruction, index) => this.#row(instruction, `${number}-${index}`, index));
      room -= rows.length;
      if (rows.length > 0) {
        const [title, group] = [element("div", "heading", heading), element("div", "function")];
        title.ariaHidden = "true";
        group.append(title, ...rows.map((row) => row.node));
        group.role = "group";
        group.ariaLabel = heading;
        this.box.append(group);
      }
      return rows;
    });
    if (room === 0) {
      this.box.append(element("p", "note", `Only the first ${MAX_ROWS} instructions are listed.`));
    }
  }

  get current(): Row | undefined {
    return this.#current;
  }

  setCurrent(row: Row | undefined): void {
    this.#current?.node.setAttribute("aria-selected", "false");
    this.#current = row;
    if (row === undefined) {
      this.box.removeAttribute("aria-activedescendant");
    } else {
      row.node.setAttribute("aria-selected", "true");
      this.box.setAttribute("aria-activedescendant", row.node.id);
    }
  }

  /** Highlights the instructions of a selection, or of the smallest construct around a place. Yields its range. */
  highlight(place: Range | null): Range | null {
    const rows = this.rows.flat();
    const around = rows.flatMap(({ instruction: { range } }) => (range && place && holds(range, place) ? [range] : []));
    const smallest = around.reduce<Range | null>((best, range) => (best && best.to - best.from <= range.to - range.from ? best : range), null);
    const wanted = place !== null && place.to - place.from > 1 ? (smallest ?? place) : smallest;
    for (const { instruction, node } of rows) {
      node.classList.toggle("marked", wanted !== null && instruction.range !== null && holds(wanted, instruction.range));
    }
    return wanted;
  }

  revealHighlight(): void {
    const first = this.box.querySelector<HTMLElement>(".marked");
    if (first !== null) {
      reveal(this.box, first);
    }
  }

  #row(instruction: Instruction, id: string, index: number): Row {
    const node = element(
      "div",
      "instruction",
      element("span", instruction.isJumpTarget ? "index label" : "index", instruction.isJumpTarget ? `L${index}` : `${index}`),
      element("span", "mnemonic", instruction.mnemonic),
      element("span", "operands", instruction.operands),
    );
    node.id = `${this.box.id}-${id}`;
    node.role = "option";
    return { instruction, node };
  }
}

/** What an instruction does, for a caption. */
export function explanation({ mnemonic, meaning }: Instruction): Node[] {
  const parts = meaning.split("`").map((part, index) => element(index % 2 === 1 ? "code" : "span", "", part));
  return [element("code", "mnemonic", mnemonic), element("span", "", " "), ...parts];
}
