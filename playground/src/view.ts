// What the three views of the machine have in common.

import type { Program, Range } from "./protocol";

export interface View {
  /** Asks tvm about a program, and shows the answer. */
  show(program: Program): Promise<void>;
  /** The cursor or the pointer is at this part of the source. */
  follow(range: Range, by: "cursor" | "pointer"): void;
}

/** Highlights a part of the source, or none. */
export type Marker = (range: Range | null) => void;

export function holds(outer: Range, inner: Range): boolean {
  return outer.from <= inner.from && inner.to <= outer.to;
}
