// The menu of quick fixes. It opens under the editor, where it covers none of the grammar.
import { forEachDiagnostic } from "@codemirror/lint";
import type { LSPClientExtension } from "@codemirror/lsp-client";
import { StateEffect, StateField } from "@codemirror/state";
import { closeHoverTooltips, type EditorView, keymap, type PanelConstructor, showPanel } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";

import { textDocument } from "./connection";
import { applyEdit, ask, toRange } from "./document";
import { notify, reportFailure, withCode } from "./notice";

/** The protocol's `CodeActionTriggerKind.Invoked`: the user has asked. */
const INVOKED = 1;

const setMenu = StateEffect.define<PanelConstructor | null>();

/** The fixes are for one place in one text, so the menu closes when either changes. */
const menu = StateField.define<PanelConstructor | null>({
  create: () => null,
  update(open, { effects, docChanged, selection }) {
    const effect = effects.find((effect) => effect.is(setMenu));
    if (effect) return effect.value;
    return docChanged || selection ? null : open;
  },
  provide: (field) => showPanel.from(field),
});

export const fixes: LSPClientExtension = {
  clientCapabilities: {
    textDocument: {
      codeAction: {
        codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "refactor"] } },
        dataSupport: true,
        disabledSupport: true,
        resolveSupport: { properties: ["edit"] },
      },
    },
  },
  editorExtension: [menu, keymap.of([{ key: "Mod-.", run: showFixes }])],
};

export function showFixes(view: EditorView): boolean {
  listFixes(view).catch(reportFailure);
  return true;
}

/** For the toolbar, which may be pressed before the cursor has been anywhere. A selection, or a cursor on a problem, stays. */
export function showNearestFixes(view: EditorView): void {
  const { head: cursor, empty } = view.state.selection.main;
  const places: { from: number; to: number }[] = [];
  forEachDiagnostic(view.state, (_, from, to) => places.push({ from, to }));
  const nearest = places.find(({ to }) => to >= cursor) ?? places[0];
  const isOnProblem = places.some(({ from, to }) => from <= cursor && cursor <= to);
  if (nearest && empty && !isOnProblem) {
    view.dispatch({ selection: { anchor: nearest.from }, scrollIntoView: true });
  }
  showFixes(view);
}

async function listFixes(view: EditorView): Promise<void> {
  const { from, to } = view.state.selection.main;
  const context = { diagnostics: [], only: ["quickfix", "refactor"], triggerKind: INVOKED };
  const parameters = { textDocument, range: toRange(view.state.doc, from, to), context };
  const listed = await ask<lsp.CodeAction[]>(view, "textDocument/codeAction", parameters);
  if (!listed) return;
  const actions = listed.filter(({ disabled }) => !disabled);
  if (actions.length === 0) {
    // A conversion that fails comes as a disabled fix, whose reason has the line.
    const [failed] = listed;
    notify(failed?.disabled ? `${failed.title} is not possible: ${failed.disabled.reason}` : "There is no fix at the cursor.");
  } else {
    view.dispatch({ effects: [setMenu.of(() => drawMenu(view, actions)), closeHoverTooltips] });
  }
}

function drawMenu(view: EditorView, actions: lsp.CodeAction[]): ReturnType<PanelConstructor> {
  const close = (): void => {
    view.focus();
    view.dispatch({ effects: setMenu.of(null) });
  };
  const buttons = actions.map((action) => {
    const button = Object.assign(document.createElement("button"), { role: "menuitem" });
    button.append(withCode(action.title));
    button.addEventListener("click", () => {
      close();
      applyFix(view, action).catch(reportFailure);
    });
    return button;
  });
  const dom = Object.assign(document.createElement("div"), { className: "fixes", role: "menu", ariaLabel: "Quick fixes" });
  dom.append(...buttons);
  // Safari gives a button no focus on a click, which would close the menu before the click arrives.
  dom.addEventListener("mousedown", (event) => event.preventDefault());
  dom.addEventListener("focusout", () => {
    // The editor takes no transaction while it is removing the menu itself.
    setTimeout(() => {
      if (dom.isConnected && !dom.contains(document.activeElement)) view.dispatch({ effects: setMenu.of(null) });
    });
  });
  dom.addEventListener("keydown", (event) => {
    const move = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (move) {
      event.preventDefault();
      buttons.at((buttons.findIndex((button) => button === event.target) + move) % buttons.length)?.focus();
    } else if (event.key === "Escape") {
      close();
    }
  });
  return { dom, mount: () => buttons[0]?.focus() };
}

/** A fix that needs a search comes without its edit. If the search finds none, the server says why. */
async function applyFix(view: EditorView, action: lsp.CodeAction): Promise<void> {
  const resolved = action.edit ? action : await ask<lsp.CodeAction>(view, "codeAction/resolve", action);
  if (resolved?.edit) applyEdit(view, resolved.edit);
}
