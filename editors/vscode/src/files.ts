// The commands that make a new file: a report, a worked solution or a parser from a grammar, or a grammar from another tool's.
import * as vscode from "vscode";

import { messageOf } from "../../panel/host";
import type { Server } from "./server";

const LANGUAGES = ["C", "Java", "Python", "Rust"];

const SOLUTION_FORMATS = [
  { label: "HTML", description: "to read, or to print on A4", format: "html", extension: "html" },
  { label: "Markdown", format: "markdown", extension: "md" },
  { label: "LaTeX", format: "latex", extension: "tex" },
];

interface Made {
  content: string;
}

interface Generated extends Made {
  fileName: string;
  notes: string[];
}

interface Imported {
  text: string;
  /** Each assumption or omission. */
  notes: string[];
}

export function fileName(uri: vscode.Uri): string {
  return uri.path.split("/").pop() ?? "";
}

export async function exportReport(server: Server, document: vscode.TextDocument): Promise<void> {
  const page = await server.askWithProgress<Made>("Making the report", document, "ll1/render", { view: "page" });
  const target = page && (await saveBeside(document, `${stem(document)}.html`, page.content));
  if (target) {
    void vscode.window.showInformationMessage(`The report is saved as ${vscode.workspace.asRelativePath(target)}.`);
  }
}

export async function exportSolution(server: Server, document: vscode.TextDocument): Promise<void> {
  const choice = await vscode.window.showQuickPick(SOLUTION_FORMATS, { title: "The format of the worked solution" });
  const input = choice && (await vscode.window.showInputBox({ title: "An input to parse", prompt: "Leave it empty for no trace and no tree." }));
  if (!choice || input === undefined) {
    return;
  }
  const parameters = { view: "solution", format: choice.format, input: input || undefined };
  const solution = await server.askWithProgress<Made>("Working out the solution", document, "ll1/render", parameters);
  const target = solution && (await saveBeside(document, `${stem(document)}-solution.${choice.extension}`, solution.content));
  if (target) {
    void vscode.window.showInformationMessage(`The worked solution is saved as ${vscode.workspace.asRelativePath(target)}.`);
  }
}

export async function generateParser(server: Server, document: vscode.TextDocument): Promise<void> {
  const choice = await vscode.window.showQuickPick(LANGUAGES, { title: "The language of the parser" });
  const parser = choice && (await server.askWithProgress<Generated>("Generating the parser", document, "ll1/generate", { language: choice.toLowerCase() }));
  const target = parser && (await saveBeside(document, parser.fileName, parser.content));
  if (target) {
    await vscode.window.showTextDocument(target, { preview: false });
    for (const note of parser.notes) void vscode.window.showWarningMessage(note);
  }
}

function stem(document: vscode.TextDocument): string {
  return fileName(document.uri).replace(/\.ll1$/, "");
}

/** Asks where to save, and suggests `name` in the grammar's folder. The dialog asks before it replaces a file. */
async function saveBeside(document: vscode.TextDocument, name: string, content: string): Promise<vscode.Uri | undefined> {
  const folder = document.isUntitled ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(document.uri, "..");
  const extension = name.slice(name.lastIndexOf(".") + 1);
  const filters = { [extension.toUpperCase()]: [extension] };
  const target = await vscode.window.showSaveDialog({ defaultUri: folder && vscode.Uri.joinPath(folder, name), filters });
  if (target) {
    await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(content));
  }
  return target;
}

/** Opens the import of the file in front in a new buffer, and leaves the file as it is. */
export async function importGrammar(server: Server): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) {
    void vscode.window.showInformationMessage("Open the file to import first, such as a .g4 or a .y file.");
    return;
  }
  const files = (await partsOf(document)).map((part) => ({ name: fileName(part.uri), text: part.getText() }));
  const imported = await server.request<Imported>("ll1/import", { files }).catch((error: unknown) => {
    void vscode.window.showErrorMessage(`Not imported: ${messageOf(error)}`);
    return null;
  });
  if (imported) {
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: "ll1", content: imported.text }));
    void offerNotes(server, imported.notes);
  }
}

/** ANTLR's split grammars are named `XParser.g4` and `XLexer.g4`, and either half brings the other. */
async function partsOf(document: vscode.TextDocument): Promise<vscode.TextDocument[]> {
  const prefix = /^(.*)(?:Parser|Lexer)\.g4$/.exec(document.uri.path)?.[1];
  if (prefix === undefined) {
    return [document];
  }
  const open = async (half: string) => vscode.workspace.openTextDocument(document.uri.with({ path: `${prefix}${half}.g4` }));
  return Promise.all([open("Parser"), open("Lexer")]).catch(() => [document]);
}

async function offerNotes(server: Server, notes: string[]): Promise<void> {
  if (notes.length === 0) {
    return;
  }
  server.log.appendLine(notes.join("\n"));
  const count = notes.length === 1 ? "1 assumption or omission" : `${notes.length} assumptions or omissions`;
  if (await vscode.window.showInformationMessage(`Imported, with ${count}.`, "Show")) {
    server.log.show(true);
  }
}
