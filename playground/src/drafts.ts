// Keeps a program across a reload, and in a link. A link's fragment never reaches a server.

import { type Dialect, dialectCalled } from "./dialects";

export interface Draft {
  dialect: Dialect;
  text: string;
}

/** Two playgrounds on one host keep their own drafts. */
const KEY = `tvm-draft:${new URL(".", location.href).pathname}`;

function encode({ dialect, text }: Draft): string {
  return new URLSearchParams({ language: dialect.id, program: text }).toString();
}

function decode(encoded: string): Draft | undefined {
  const fields = new URLSearchParams(encoded);
  const [dialect, text] = [dialectCalled(fields.get("language")), fields.get("program")];
  return dialect === undefined || text === null ? undefined : { dialect, text };
}

export function linkTo(draft: Draft): string {
  return new URL(`#${encode(draft)}`, location.href).href;
}

export function linkedDraft(): Draft | undefined {
  return decode(location.hash.slice(1));
}

export function savedDraft(): Draft | undefined {
  try {
    return decode(localStorage.getItem(KEY) ?? "");
  } catch {
    return undefined;
  }
}

/** Says whether the browser took it. The address stops being a link, which a reload would prefer. */
export function saveDraft(draft: Draft): boolean {
  if (location.hash !== "") {
    history.replaceState(null, "", location.pathname + location.search);
  }
  try {
    localStorage.setItem(KEY, encode(draft));
    return true;
  } catch {
    return false;
  }
}
