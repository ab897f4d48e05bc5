// Renaming. The client's own takes the word at the cursor, which for `E'` or `<a-b>` is only part of the name.
import { type EditorView, getDialog, keymap, showDialog } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";

import { textDocument } from "./connection";
import { applyEdit, ask, toOffset, toRange } from "./document";
import { reportFailure } from "./notice";

const DIALOG = "rename";

export const renameKey = keymap.of([
  {
    key: "F2",
    run(view) {
      rename(view).catch(reportFailure);
      return true;
    },
  },
]);

async function rename(view: EditorView): Promise<void> {
  const { doc, selection } = view.state;
  const position = toRange(doc, selection.main.head, selection.main.head).start;
  const range = await ask<lsp.Range>(view, "textDocument/prepareRename", { textDocument, position });
  if (getDialog(view, DIALOG)) return;
  if (!range) throw new Error("There is no name at the cursor.");

  const value = doc.sliceString(toOffset(doc, range.start), toOffset(doc, range.end));
  const input = { name: "name", value, autocapitalize: "off", spellcheck: "false" };
  const { close, result } = showDialog(view, { label: "New name", input, focus: true, submitLabel: "Rename", class: DIALOG });
  const form = await result;
  view.dispatch({ effects: close });
  view.focus();
  if (!form) return;
  if (view.state.doc !== doc) throw new Error("Nothing was renamed, as the grammar has changed in the meantime.");

  const newName = new FormData(form).get("name");
  const edit = await ask<lsp.WorkspaceEdit>(view, "textDocument/rename", { textDocument, position, newName });
  if (edit) applyEdit(view, edit);
}
