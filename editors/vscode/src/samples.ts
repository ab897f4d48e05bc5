// Hands the open sample files to the server. The server says which files are samples.
//
// A sample in plain text gets the language `ll1-sample`, and with it every feature. One that another extension owns
// keeps its language, and only its text is sent, so that it gets the errors alone.
import * as vscode from "vscode";

import { isGrammar, SAMPLE_LANGUAGE, type Server } from "./server";

/** The folders above a file in which a grammar that names it is looked for. */
const SEARCHED_LEVELS = 4;

/** Gathers the file events of a build or a checkout into one search. */
const RESCAN_DELAY_MS = 300;

export function serveSamples(context: vscode.ExtensionContext, server: Server): void {
  const samplesByGrammar = new Map<string, Set<string>>();
  const forwarded = new Set<vscode.TextDocument>();
  const isSample = (document: vscode.TextDocument): boolean => [...samplesByGrammar.values()].some((samples) => samples.has(document.uri.toString()));

  function forward(document: vscode.TextDocument): void {
    const textDocument = { uri: server.address(document), version: document.version };
    if (forwarded.has(document)) {
      server.notify("textDocument/didChange", { textDocument, contentChanges: [{ text: document.getText() }] });
    } else {
      forwarded.add(document);
      server.notify("textDocument/didOpen", { textDocument: { ...textDocument, languageId: SAMPLE_LANGUAGE, text: document.getText() } });
    }
  }

  function release(document: vscode.TextDocument): void {
    if (forwarded.delete(document)) server.notify("textDocument/didClose", { textDocument: { uri: server.address(document) } });
  }

  function classify(document: vscode.TextDocument): void {
    if (!isSample(document)) {
      release(document);
    } else if (document.languageId === "plaintext") {
      void vscode.languages.setTextDocumentLanguage(document, SAMPLE_LANGUAGE);
    } else if (document.languageId !== SAMPLE_LANGUAGE && !isGrammar(document) && !forwarded.has(document)) {
      forward(document);
    }
  }

  let rescan: ReturnType<typeof setTimeout> | undefined;
  function noteFileEvent(): void {
    if (samplesByGrammar.size === 0 || rescan) return;
    rescan = setTimeout(() => {
      rescan = undefined;
      server.notify("workspace/didChangeWatchedFiles", { changes: [] });
    }, RESCAN_DELAY_MS);
  }

  const findGrammars = (): void => vscode.window.visibleTextEditors.forEach(({ document }) => void openGrammarsOf(document));
  const watcher = vscode.workspace.createFileSystemWatcher("**/*");
  const fileEvents: vscode.Event<unknown>[] = [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete, vscode.workspace.onDidSaveTextDocument];
  context.subscriptions.push(
    watcher,
    ...fileEvents.map((event) => event(noteFileEvent)),
    server.onDidFindSamples(({ uri, samples }) => {
      samplesByGrammar.set(uri, new Set(samples.map((sample) => vscode.Uri.parse(sample).toString())));
      vscode.workspace.textDocuments.forEach(classify);
    }),
    server.onDidChange((uri) => {
      // The server has started or stopped, and knows nothing of what was forwarded.
      if (uri) return;
      forwarded.clear();
      vscode.workspace.textDocuments.forEach(classify);
      findGrammars();
    }),
    vscode.window.onDidChangeVisibleTextEditors(findGrammars),
    vscode.workspace.onDidOpenTextDocument(classify),
    vscode.workspace.onDidChangeTextDocument(({ document }) => forwarded.has(document) && forward(document)),
    vscode.workspace.onDidCloseTextDocument((document) => {
      release(document);
      // VS Code closes a grammar that is in no tab, though a sample may still need it.
      if (isGrammar(document)) findGrammars();
    }),
  );
}

/** Opens, in no tab, the grammars in the file's folder and above it that name files with its extension. */
async function openGrammarsOf(document: vscode.TextDocument): Promise<void> {
  const extension = /\.[^./]+$/.exec(document.uri.path)?.[0];
  if (!extension || isGrammar(document) || !vscode.workspace.isTrusted) return;
  let folder = vscode.Uri.joinPath(document.uri, "..");
  for (let level = 0; level < SEARCHED_LEVELS && vscode.workspace.getWorkspaceFolder(folder); level++) {
    for (const [name, type] of await vscode.workspace.fs.readDirectory(folder).then(undefined, () => [])) {
      if (type !== vscode.FileType.File || !name.endsWith(".ll1")) continue;
      const grammar = vscode.Uri.joinPath(folder, name);
      const text = new TextDecoder().decode(await vscode.workspace.fs.readFile(grammar));
      const directives = text.match(/%(?:accept|reject)-file.*/g) ?? [];
      if (directives.some((line) => line.includes(`${extension}"`))) await vscode.workspace.openTextDocument(grammar);
    }
    folder = vscode.Uri.joinPath(folder, "..");
  }
}
