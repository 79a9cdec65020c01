// The choices of language, and the examples for each.

import type { Language } from "./protocol";

export interface Dialect {
  /** In links and drafts. */
  id: string;
  label: string;
  language: Language;
  chapter?: number;
}

export interface Example {
  name: string;
  text: string;
}

/** The files of `examples/`, which `bundle.mjs` puts in. */
declare const EXAMPLES: Example[];

export const FIRST_DIALECT: Dialect = { id: "tifae", label: "TIFAE", language: "tifae" };

export const DIALECTS: readonly Dialect[] = [
  FIRST_DIALECT,
  { id: "atfae", label: "ATFAE", language: "atfae" },
  { id: "flang", label: "Flang", language: "flang" },
  ...[1, 2, 3, 4].map((chapter): Dialect => ({ id: `source${chapter}`, label: `Source §${chapter}`, language: "source", chapter })),
];

export function dialectCalled(id: string | null | undefined): Dialect | undefined {
  return DIALECTS.find((dialect) => dialect.id === id);
}

/** The one that a first line `// chapter=N` asks for. */
export function dialectNamedIn(text: string): Dialect | undefined {
  return dialectCalled(`source${/^\/\/ chapter=([1-4])\.*(?![\p{L}\p{N}.])/u.exec(text)?.[1]}`);
}

export function examplesOf(dialect: Dialect): Example[] {
  const idOf = ({ name, text }: Example): string | undefined =>
    name.endsWith(".js") ? (dialectNamedIn(text)?.id ?? "source1") : name.split(".").at(-1);
  return EXAMPLES.filter((example) => idOf(example) === dialect.id);
}
