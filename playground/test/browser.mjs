// Serves `dist` from a subfolder on loopback, and opens it in the Chromium on the PATH, or that of $CHROMIUM.

import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

const FOLDER = "/course/week 3/";
// Like many hosts, this one does not know `.wasm`.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

export async function start() {
  const server = createServer((request, response) => {
    const path = decodeURI(request.url);
    const file = join("dist", path.slice(FOLDER.length) || "index.html");
    const isThere = path.startsWith(FOLDER) && existsSync(file);
    response.writeHead(isThere ? 200 : 404, { "Content-Type": TYPES[extname(file)] ?? "application/octet-stream" });
    response.end(isThere ? readFileSync(file) : "");
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"];
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync), args });
  const stop = async () => {
    await browser.close();
    server.close();
  };
  return { browser, url: `http://127.0.0.1:${server.address().port}${encodeURI(FOLDER)}`, stop };
}

/** Yields a function that hands a request to the built worker, and yields its answer, its output and the seconds taken. */
export async function worker({ browser, url }) {
  const page = await browser.newPage();
  await page.goto(url);
  await page.evaluate(async () => {
    globalThis.tested = { module: await WebAssembly.compile(await (await fetch("tvm.wasm")).arrayBuffer()), worker: new Worker("worker.js") };
  });
  const usual = { kind: "run", checksTypes: true, optimises: true, input: "", arguments: [], seed: 1 };
  return (asked) =>
    page.evaluate(
      (request) =>
        new Promise((resolve) => {
          const [{ module, worker: tested }, started, listening] = [globalThis.tested, performance.now(), new AbortController()];
          let printed = "";
          const hear = ({ data }) => {
            printed += data.printed ?? "";
            if (data.answer) {
              listening.abort();
              resolve({ answer: data.answer, printed, seconds: (performance.now() - started) / 1000 });
            }
          };
          tested.addEventListener("message", hear, { signal: listening.signal });
          tested.postMessage({ module, request }, []);
        }),
      { ...usual, ...asked },
    );
}
