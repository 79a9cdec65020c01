// Runs the extension against stand-ins for VS Code and its language client.

import assert from "node:assert/strict";
import { dirname } from "node:path";
import { test } from "node:test";
import { buildSync } from "esbuild";

const options = { entryPoints: ["src/extension.ts"], format: "cjs", write: false };
const code = buildSync(options).outputFiles[0].text;

function open(languageId, firstLine) {
  const document = { languageId, uri: "file:///a b.js", fileName: "/a b.js", lineAt: () => ({ text: firstLine }) };
  const seen = { languages: [], servers: [], tasks: [] };
  const vscode = {
    commands: { registerCommand: (_, run) => (seen.run = run) },
    languages: { setTextDocumentLanguage: (_, language) => seen.languages.push(language) },
    window: { activeTextEditor: { document } },
    workspace: {
      textDocuments: [document],
      onDidOpenTextDocument: (notice) => (seen.reopen = () => notice(document)),
      onDidSaveTextDocument() {},
      getConfiguration: () => ({ get: (_, usual) => usual }),
    },
    tasks: { executeTask: (task) => seen.tasks.push(task.words) },
    TaskScope: {},
    ProcessExecution: function (program, words) { this.words = [program, ...words]; },
    Task: function (...parts) { this.words = parts.at(-1).words; },
  };
  function LanguageClient(_, server) {
    this.start = async () => seen.servers.push([server.command, ...server.args]);
  }
  const module = { exports: {} };
  new Function("require", "module", code)((name) => (name === "vscode" ? vscode : { LanguageClient, dirname }), module);
  module.exports.activate({ subscriptions: [] });
  return seen;
}

test("ordinary JavaScript is left alone", () => {
  for (const line of ["const a = 1;", "// chapter=5", "// chapter=3.5", "// chapter=12"]) {
    const { languages, servers } = open("javascript", line);
    assert.deepEqual([languages, servers], [[], []]);
  }
});

test("a chapter line makes a file Source, once", () => {
  const seen = open("javascript", "// chapter=2");
  seen.reopen();
  assert.deepEqual(seen.languages, ["source"]);
});

test("one server starts, and the file runs in its language", async () => {
  const seen = open("source", "1;");
  seen.reopen();
  await seen.run();
  assert.deepEqual(seen.servers, [["tvm", "lsp"]]);
  assert.deepEqual(seen.tasks, [["tvm", "run", "--lang", "source", "/a b.js"]]);
});
