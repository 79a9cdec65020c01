// Colours for the editor. They need only words, and all else comes from tvm.

import { StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { classHighlighter } from "@lezer/highlight";
import type { Language } from "./protocol";

const KEYWORDS: Record<Language, string> = {
  tifae: "val def if else",
  atfae: "val def if else enum case match",
  source: "const let function return if else while for break continue debugger",
  flang: "let fun and data with con type if then else case of end try catch throw",
};
const CONSTANTS = /^(true|false|null|undefined|True|False)$/;

interface State {
  openComments: number;
  isInBackquotes: boolean;
}

function token(language: Language, stream: StringStream, state: State): string | null {
  const isFlang = language === "flang";
  if (state.isInBackquotes) {
    stream.match(/^(\\.?|[^`\\])*/);
    state.isInBackquotes = !stream.eat("`");
    return "string";
  }
  if ((isFlang || state.openComments === 0) && stream.match(isFlang ? "(*" : "/*")) {
    state.openComments += 1;
    return "comment";
  }
  if (state.openComments > 0) {
    if (stream.match(isFlang ? "*)" : "*/")) {
      state.openComments -= 1;
    } else {
      stream.next();
    }
    return "comment";
  }
  if (!isFlang && stream.match(/^\/\/.*/)) {
    return "comment";
  }
  if (language === "source" && stream.eat("`")) {
    state.isInBackquotes = true;
    return "string";
  }
  if (stream.match(/^"(\\.|[^"\\])*"?/) || (language === "source" && stream.match(/^'(\\.|[^'\\])*'?/))) {
    return "string";
  }
  if (stream.match(/^\d[\w.]*/)) {
    return "number";
  }
  if (stream.match(isFlang ? /^\w[\w']*/ : /^[\p{L}_$][\p{L}\p{N}_$]*/u)) {
    return styleOfWord(language, stream.current());
  }
  stream.next();
  return null;
}

function styleOfWord(language: Language, word: string): string | null {
  if (KEYWORDS[language].split(" ").includes(word)) {
    return "keyword";
  }
  if (CONSTANTS.test(word)) {
    return "number";
  }
  return (language === "atfae" || language === "flang") && /^[A-Z]/.test(word) ? "typeName" : null;
}

export function highlighting(language: Language): Extension {
  const parser = StreamLanguage.define<State>({
    startState: () => ({ openComments: 0, isInBackquotes: false }),
    token: (stream, state) => token(language, stream, state),
    languageData: { commentTokens: language === "flang" ? { block: { open: "(*", close: "*)" } } : { line: "//" } },
  });
  return [parser, syntaxHighlighting(classHighlighter)];
}
