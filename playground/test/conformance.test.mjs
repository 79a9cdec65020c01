// Runs `tests/cases` through the WebAssembly build. `tests/cases/README.md` gives their format.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { after, test } from "node:test";
import { start, worker } from "./browser.mjs";

const STATUSES = { runtime: 1, usage: 2, syntax: 3, type: 4, limit: 5 };

/** The cases that cannot apply in a browser, each with its reason. */
const EXCUSED = JSON.parse(readFileSync("test/excused.json", "utf8"));

function parse(text) {
  const [header, ...lines] = text.split("\n");
  const divider = lines.findIndex((line, index) => line === "---" && index + 1 < lines.length);
  const [program, stdout] = divider < 0 ? [lines, []] : [lines.slice(0, divider), lines.slice(divider + 1)];
  const [name, ...fields] = header.split(" | ").map((field) => field.trim());
  const field = (key) => fields.find((it) => it.split(" ")[0] === key)?.slice(key.length + 1);
  const words = (key) => [...(field(key) ?? "").matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map((it) => it[1] ?? it[2] ?? it[3]);
  return { name, text: `${program.join("\n")}\n`, stdout: stdout.join("\n"), field, flags: words("flags"), words };
}

function request(language, { text, field, flags, words }) {
  const valueOf = (flag) => (flags.includes(flag) ? flags[flags.indexOf(flag) + 1] : undefined);
  return {
    kind: field("check") === undefined ? "run" : "check",
    text,
    language,
    chapter: valueOf("--chapter") && Number(valueOf("--chapter")),
    checksTypes: !flags.includes("--no-check"),
    maxMemory: valueOf("--max-memory") && Number(valueOf("--max-memory").replace(/M$/, "")) * 2 ** 20,
    arguments: words("args"),
  };
}

function passes({ stdout, field, flags }, { answer, printed }) {
  const { error, warnings = error.warnings, bindings = [], type = "", resultLine = "" } = answer;
  const checked = [...(flags.includes("--bindings") ? bindings : []), type].join("\n");
  const shown = printed + (flags.includes("-q") ? "" : resultLine) + checked;
  return (
    (error ? STATUSES[error.kind] : 0) === Number(field("exit") ?? 0) &&
    shown.replace(/\n+$/, "") === stdout.replace(/\n+$/, "") &&
    [...warnings, error?.text].join("\n").includes(field("stderr") ?? "")
  );
}

const site = await start();
const ask = await worker(site);
after(site.stop);

for (const language of ["tifae", "atfae", "source", "flang"]) {
  test(language, async (context) => {
    const failures = {};
    let count = 0;
    for (const file of readdirSync(`../tests/cases/${language}`)) {
      for (const it of `\n${readFileSync(`../tests/cases/${language}/${file}`, "utf8")}`.split("\n### ").slice(1).map(parse)) {
        const done = await ask(request(language, it));
        count += 1;
        if (!passes(it, done)) {
          failures[`${language}/${file}: ${it.name}`] = JSON.stringify(done).slice(0, 300);
        }
      }
    }
    const excused = Object.keys(EXCUSED).filter((name) => name.startsWith(`${language}/`));
    context.diagnostic(`${count} cases, of which ${excused.length} cannot apply`);
    assert.ok(count > 50);
    assert.deepEqual(Object.keys(failures).toSorted(), excused.toSorted(), JSON.stringify(failures, null, 1));
  });
}
