// Starts `tvm lsp` for the first file in one of tvm's languages, and runs a file in a terminal.

import { dirname } from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES: readonly string[] = ["tifae", "atfae", "source", "flang"];
const CHAPTER_LINE = /^\/\/ chapter=[1-4]\.*(?![\p{L}\p{N}.])/u;

let client: LanguageClient | undefined;

/** The JavaScript files that have been made Source once. If the user changes one back, it stays so. */
const claimed = new Set<string>();

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.commands.registerCommand("tvm.run", runActiveFile),
    vscode.workspace.onDidOpenTextDocument(notice),
    vscode.workspace.onDidSaveTextDocument(notice),
  );
  vscode.workspace.textDocuments.forEach(notice);
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}

function notice(document: vscode.TextDocument): void {
  const uri = document.uri.toString();
  if (LANGUAGES.includes(document.languageId)) {
    startServer();
  } else if (document.languageId === "javascript" && !claimed.has(uri) && CHAPTER_LINE.test(document.lineAt(0).text)) {
    claimed.add(uri);
    void vscode.languages.setTextDocumentLanguage(document, "source");
  }
}

function program(): string {
  return vscode.workspace.getConfiguration("tvm").get("path", "tvm");
}

function startServer(): void {
  if (client !== undefined) {
    return;
  }
  const documentSelector = LANGUAGES.map((language) => ({ language }));
  client = new LanguageClient("tvm", { command: program(), args: ["lsp"] }, { documentSelector });
  client.start().catch(() => {
    void vscode.window.showErrorMessage("tvm could not be started. Install it, or name it in the setting tvm.path.");
  });
}

async function runActiveFile(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (document === undefined || !LANGUAGES.includes(document.languageId)) {
    return;
  }
  if (document.isUntitled) {
    void vscode.window.showInformationMessage("Save the file first, so that tvm can read it.");
    return;
  }
  if (document.isDirty && !(await document.save())) {
    return;
  }
  // No shell is involved, so any file name is safe.
  const words = ["run", "--lang", document.languageId, document.fileName];
  // The default is the workspace's folder, and a lone file has none.
  const execution = new vscode.ProcessExecution(program(), words, { cwd: dirname(document.fileName) });
  const task = new vscode.Task({ type: "tvm" }, vscode.TaskScope.Workspace, "run", "tvm", execution);
  task.presentationOptions = { clear: true, focus: true };
  await vscode.tasks.executeTask(task);
}
