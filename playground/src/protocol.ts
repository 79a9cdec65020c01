// What the page asks of tvm, and what it is told. `../wasm/src` has the same shapes. Offsets count UTF-16 units.

export type Language = "tifae" | "atfae" | "source" | "flang";

export interface Range {
  from: number;
  to: number;
}

/** A text, and how to read and run it. */
export interface Program {
  text: string;
  language: Language;
  chapter?: number;
  checksTypes: boolean;
  optimises: boolean;
  input: string;
  arguments: string[];
  seed: number;
  maxMemory?: number;
}

export interface Failure {
  kind: string;
  /** As the command line shows it. */
  text: string;
  warnings: string[];
}

export interface Problem {
  range: Range;
  isError: boolean;
  message: string;
  fix: { range: Range; text: string } | null;
}

export interface Instruction {
  mnemonic: string;
  operands: string;
  meaning: string;
  isJumpTarget: boolean;
  pops: number;
  range: Range | null;
}

export interface FunctionCode {
  name: string;
  heading: string;
  instructions: Instruction[];
}

export interface Cell {
  position: number;
  name: string | null;
  value: string;
}

/** The machine just before an instruction runs. */
export interface Step {
  function: number;
  instruction: number;
  /** How many calls are unfinished. */
  calls: number;
  /** The top of the running frame, from the bottom up. */
  cells: Cell[];
  printed: number;
}

/** One use of a typing rule. Its premises follow it, one level deeper. */
export interface Judgement {
  depth: number;
  rule: string;
  range: Range;
  assumed: string[];
  type: string | null;
  learned: string[];
}

export interface Answers {
  run: { resultLine: string; warnings: string[] };
  check: { bindings: string[]; type: string; warnings: string[] };
  problems: { problems: Problem[] };
  hover: { hover: { range: Range; signature: string; help: string | null } | null };
  bytecode: { functions: FunctionCode[] };
  steps: { functions: FunctionCode[]; steps: Step[]; output: string; resultLine: string | null; stoppedBy: Failure | null };
  derivation: { judgements: Judgement[]; failure: number | null; stoppedBy: Failure | null };
}

export type Kind = keyof Answers;
export type Answer<K extends Kind> = Answers[K] | { error: Failure };
export type Request = Program & { kind: Kind; offset?: number };

export interface ToWorker {
  module: WebAssembly.Module;
  request: Request;
}

export type FromWorker = { printed: string } | { answer: Answer<Kind> };
