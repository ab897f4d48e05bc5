// The editor's text in the protocol's terms.
import { isolateHistory } from "@codemirror/commands";
import { LSPPlugin } from "@codemirror/lsp-client";
import type { Text } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";

import { textDocument, whyNotConnected } from "./connection";

export function toOffset(text: Text, { line, character }: lsp.Position): number {
  if (line >= text.lines) return text.length;
  const { from, to } = text.line(line + 1);
  return Math.min(from + character, to);
}

export function toRange(text: Text, from: number, to: number): lsp.Range {
  const position = (offset: number): lsp.Position => {
    const line = text.lineAt(offset);
    return { line: line.number - 1, character: offset - line.from };
  };
  return { start: position(from), end: position(to) };
}

/** Asks the server about the text as it is now. The answer is null if it changes in the meantime. */
export async function ask<T>(view: EditorView, method: string, parameters: object): Promise<T | null> {
  const client = LSPPlugin.get(view)?.client;
  if (!client) throw new Error(whyNotConnected());
  const text = view.state.doc;
  client.sync();
  const answer = await client.request<object, T | null>(method, parameters);
  return view.state.doc === text ? answer : null;
}

/** One undo takes it back, and no more. */
export function applyEdit(view: EditorView, edit: lsp.WorkspaceEdit): void {
  const text = view.state.doc;
  const changes = (edit.changes?.[textDocument.uri] ?? []).map(({ range, newText }) => ({
    from: toOffset(text, range.start),
    to: toOffset(text, range.end),
    insert: newText,
  }));
  view.dispatch({ changes, scrollIntoView: true, annotations: isolateHistory.of("full") });
}
