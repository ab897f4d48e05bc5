// Hover, by the pointer and by a key. The client's own cannot be opened reliably by a key.
import { LSPPlugin } from "@codemirror/lsp-client";
import { type Extension, Prec } from "@codemirror/state";
import { activateHover, closeHoverTooltips, type EditorView, hasHoverTooltips, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";

import { textDocument } from "./connection";
import { ask, toOffset, toRange } from "./document";
import { reportFailure } from "./notice";

/** The server's answer for the cursor, while its tooltip is being opened. */
let atCursor: Tooltip | null | undefined;

export const hover: Extension = [
  // It goes under the diagnostic, whose message and "Quick fix" would otherwise be scrolled out of sight.
  Prec.lowest(hoverTooltip((view, offset) => (atCursor === undefined ? describe(view, offset) : atCursor), { hideOnChange: true })),
  keymap.of([
    { key: "Mod-i", run: showHover },
    { key: "Escape", run: closeHover },
  ]),
];

async function describe(view: EditorView, offset: number): Promise<Tooltip | null> {
  const plugin = LSPPlugin.get(view);
  if (!plugin) return null;
  const { doc } = view.state;
  const position = toRange(doc, offset, offset).start;
  const found = await ask<lsp.Hover>(view, "textDocument/hover", { textDocument, position });
  if (!found?.range) return null;
  const innerHTML = plugin.docToHTML(found.contents as lsp.MarkupContent);
  const className = "cm-lsp-hover-tooltip cm-lsp-documentation";
  return {
    pos: toOffset(doc, found.range.start),
    end: toOffset(doc, found.range.end),
    above: true,
    create: () => ({ dom: Object.assign(document.createElement("div"), { className, innerHTML }) }),
  };
}

/** The editor drops a tooltip that it is waiting for at any update, such as new hints, so the answer is fetched first. */
function showHover(view: EditorView): boolean {
  const cursor = view.state.selection.main.head;
  const open = (tooltip: Tooltip | null): void => {
    if (view.state.selection.main.head !== cursor) return;
    atCursor = tooltip;
    activateHover(view, cursor, 1, { until: ({ docChanged, selection }) => docChanged || selection !== undefined });
    atCursor = undefined;
  };
  describe(view, cursor).then(open).catch(reportFailure);
  return true;
}

function closeHover(view: EditorView): boolean {
  const isOpen = hasHoverTooltips(view.state);
  if (isOpen) view.dispatch({ effects: closeHoverTooltips });
  return isOpen;
}
