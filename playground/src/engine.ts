// The page's side of a worker.

import type { Answer, FromWorker, Kind, Program, Request, ToWorker } from "./protocol";

/** Not by streaming, which needs a host that knows WebAssembly's media type. */
const compiled: Promise<WebAssembly.Module> = fetch("tvm.wasm").then(async (response) => {
  if (!response.ok) {
    throw new Error(`tvm.wasm: ${response.status} ${response.statusText}`);
  }
  return WebAssembly.compile(await response.arrayBuffer());
});

interface Job {
  request: Request;
  print: (text: string) => void;
  /** With nothing, if it was stopped or replaced. */
  settle: (answer?: Answer<Kind>) => void;
}

/** Answers one question at a time. A question that is still waiting gives way to a newer one of its kind. */
export class Engine {
  #worker: Worker | undefined;
  #running: Job | undefined;
  #waiting = new Map<Kind, Job>();

  ask<K extends Kind>(
    kind: K,
    program: Program & { offset?: number },
    print: (text: string) => void = () => {},
  ): Promise<Answer<K> | undefined> {
    return new Promise((resolve) => {
      this.#waiting.get(kind)?.settle();
      this.#waiting.set(kind, { request: { ...program, kind }, print, settle: resolve as Job["settle"] });
      void this.#next();
    });
  }

  /** Ends the running question at once, wherever it is. */
  stop(): void {
    if (this.#running !== undefined) {
      this.#worker?.terminate();
      this.#worker = undefined;
      this.#finish();
    }
  }

  async #next(): Promise<void> {
    const [job] = this.#waiting.values();
    if (job === undefined || this.#running !== undefined) {
      return;
    }
    this.#waiting.delete(job.request.kind);
    this.#running = job;
    try {
      const message: ToWorker = { module: await compiled, request: job.request };
      if (this.#running === job) {
        // oxlint-disable-next-line require-post-message-target-origin -- a worker has only one recipient
        (this.#worker ??= this.#start()).postMessage(message);
      }
    } catch (error) {
      this.#fail(String(error));
    }
  }

  #start(): Worker {
    const worker = new Worker("worker.js");
    worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
      if (worker !== this.#worker) {
        return;
      }
      if ("printed" in data) {
        this.#running?.print(data.printed);
      } else {
        this.#finish(data.answer);
      }
    });
    worker.addEventListener("error", () => {
      this.#worker = undefined;
      this.#fail("worker.js did not start");
    });
    return worker;
  }

  #fail(cause: string): void {
    const text = `error: tvm could not be loaded: ${cause}\n  = help: the page must come from a web server, not from a file`;
    this.#finish({ error: { kind: "usage", text, warnings: [] } });
  }

  #finish(answer?: Answer<Kind>): void {
    this.#running?.settle(answer);
    this.#running = undefined;
    void this.#next();
  }
}
