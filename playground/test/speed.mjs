// How much longer the held-out workloads take in the browser than in `target/release/tvm`. Each time is the least of three.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { start, worker } from "./browser.mjs";

const LANGUAGES = { tifae: "tifae", atfae: "atfae", flang: "flang", js: "source" };

const site = await start();
const ask = await worker(site);
const ratios = [];
for (const name of readdirSync("../benches/held-out").filter((it) => !it.includes("."))) {
  const file = readdirSync(`../benches/held-out/${name}`).find((it) => it.split(".")[1] in LANGUAGES);
  const path = `../benches/held-out/${name}/${file}`;
  let [browser, native] = [Infinity, Infinity];
  for (let turn = 0; turn < 3; turn += 1) {
    const { answer, printed, seconds } = await ask({ language: LANGUAGES[file.split(".")[1]], text: readFileSync(path, "utf8") });
    const started = performance.now();
    const expected = execFileSync("../target/release/tvm", ["run", path], { encoding: "utf8" });
    [browser, native] = [Math.min(browser, seconds), Math.min(native, (performance.now() - started) / 1000)];
    if (printed + answer.resultLine !== expected) {
      throw new Error(`${name} differs: ${JSON.stringify(answer)}`);
    }
  }
  ratios.push(browser / native);
  console.log(`${name}: ${browser.toFixed(2)} s against ${native.toFixed(2)} s, ${(browser / native).toFixed(1)} times`);
}
console.log(`geometric mean: ${Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length).toFixed(1)} times`);
await site.stop();
