// Runs tvm off the page's thread. Each request gets a new instance, so that none inherits another's memory or crash.

import type { Answer, FromWorker, Kind, ToWorker } from "./protocol";

/** Output goes out at once at first, and then at this interval, so that a flood cannot swamp the page. */
const IMMEDIATE_POSTS = 50;
const POST_INTERVAL = 40;

const TOO_DEEP = `limit reached: this program is nested too deeply for the browser's stack
  = help: give names to parts of it; the command line takes far deeper nesting`;
const REFUSED = "limit reached: out of memory: the browser refused more";

function post(message: FromWorker): void {
  // oxlint-disable-next-line require-post-message-target-origin -- a worker has only one recipient
  self.postMessage(message);
}

class Printer {
  #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  #waiting = "";
  #posts = 0;
  #lastPost = 0;

  print(bytes: Uint8Array): void {
    this.#waiting += this.#decoder.decode(bytes, { stream: true });
    this.passOnIfDue();
  }

  passOnIfDue(): void {
    if (this.#waiting !== "" && (this.#posts < IMMEDIATE_POSTS || performance.now() > this.#lastPost + POST_INTERVAL)) {
      this.#passOn();
    }
  }

  finish(): void {
    this.#waiting += this.#decoder.decode();
    this.#passOn();
  }

  #passOn(): void {
    post({ printed: this.#waiting });
    this.#waiting = "";
    this.#posts += 1;
    this.#lastPost = performance.now();
  }
}

function failed(kind: string, text: string): Answer<Kind> {
  return { error: { kind, text, warnings: [] } };
}

async function serve({ module, request }: ToWorker, printer: Printer): Promise<Answer<Kind>> {
  // JSON may hold half a surrogate pair, which Rust's text cannot.
  const json = JSON.stringify(request, (_, value) => (typeof value === "string" ? value.replace(/\p{Cs}/gu, "\uFFFD") : value));
  const bytes = new TextEncoder().encode(json);
  let memory: WebAssembly.Memory;
  let answer = failed("limit", REFUSED);
  const view = (start: number, length: number): Uint8Array => new Uint8Array(memory.buffer, start >>> 0, length >>> 0);
  const text = (start: number, length: number): string => new TextDecoder().decode(view(start, length));
  const host = {
    milliseconds(): number {
      printer.passOnIfDue();
      return Date.now();
    },
    fill_request: (start: number): void => view(start, bytes.length).set(bytes),
    print: (start: number, length: number): void => printer.print(view(start, length)),
    answer(start: number, length: number): void {
      answer = JSON.parse(text(start, length));
    },
    report_panic(start: number, length: number): void {
      answer = failed("bug", `error: tvm has a bug: ${text(start, length)}`);
    },
  };
  try {
    const { exports } = await WebAssembly.instantiate(module, { host });
    memory = exports.memory as WebAssembly.Memory;
    (exports.serve as (length: number) => void)(bytes.length);
  } catch (error) {
    // Each browser has its own words for a full stack. Rust traps without a panic only when it gets no memory.
    if (/call stack|recursion/i.test(String(error))) {
      return failed("limit", TOO_DEEP);
    }
  }
  return answer;
}

self.addEventListener("message", async (event: MessageEvent<ToWorker>) => {
  const printer = new Printer();
  const answer = await serve(event.data, printer);
  printer.finish();
  post({ answer });
});
