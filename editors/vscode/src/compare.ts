// Compares the language of a grammar with that of another file, or of its own saved version.
import * as vscode from "vscode";

import { fileName } from "./files";
import type { Server } from "./server";

interface Comparison {
  verdict: "same" | "differs" | "undecided";
  message: string;
}

export async function compareWithSaved(server: Server, document: vscode.TextDocument): Promise<void> {
  if (document.isUntitled) {
    throw new Error("This grammar has never been saved.");
  }
  const bytes = await vscode.workspace.fs.readFile(document.uri);
  let text: string;
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw new Error("The saved version is not UTF-8. Save a copy, and compare with that file.");
  }
  await compare(server, document, { name: "the saved version", text });
}

export async function compareWithFile(server: Server, document: vscode.TextDocument): Promise<void> {
  const defaultUri = document.isUntitled ? undefined : vscode.Uri.joinPath(document.uri, "..");
  const [uri] = (await vscode.window.showOpenDialog({ defaultUri, openLabel: "Compare", title: "The grammar to compare with" })) ?? [];
  if (uri) {
    const other = await vscode.workspace.openTextDocument(uri);
    await compare(server, document, { name: fileName(uri), text: other.getText() });
  }
}

async function compare(server: Server, document: vscode.TextDocument, reference: { name: string; text: string }): Promise<void> {
  const comparison = await server.askWithProgress<Comparison>("Comparing the languages", document, "ll1/compare", { reference });
  if (comparison) {
    // A notification would cut the sentence short.
    const [verdict = "", ...details] = comparison.message.split("\n");
    const show = comparison.verdict === "same" ? vscode.window.showInformationMessage : vscode.window.showWarningMessage;
    void show(verdict, { modal: true, detail: details.join("\n") });
  }
}
