// The web page: an editor, the panel beside it, and a toolbar.
import { redo, undo } from "@codemirror/commands";
import { findReferencesKeymap, formatKeymap, jumpToDefinitionKeymap, serverCompletion } from "@codemirror/lsp-client";
import { StateEffect, type Text } from "@codemirror/state";
import { keymap } from "@codemirror/view";

import { find } from "../../panel/dom";
import { messageOf } from "../../panel/host";
import { Panel } from "../../panel/panel";
import { connect, textDocument, whyNotConnected } from "./connection";
import { decorations } from "./decorations";
import { diagnostics } from "./diagnostics";
import { applyEdit, ask, toOffset } from "./document";
import { download } from "./files";
import { fixes, showNearestFixes } from "./fixes";
import { highlight } from "./highlight";
import { linkTo } from "./link";
import { notify, onClick, reportFailure, whileWorking, withdraw } from "./notice";
import { setUpOpenMenu } from "./open-menu";
import { renameKey } from "./rename";
import { setUpSaveMenu } from "./save-menu";
import { Workspace } from "./workspace";

const workspace = new Workspace(find(document, "#editor", HTMLElement), () => panel.open());
const { view } = workspace;

const panel = new Panel(find(document, "#panel", HTMLElement), {
  request: (method, parameters) => ask(view, method, { ...parameters, textDocument }),
  reveal(place) {
    view.dispatch({ selection: { anchor: toOffset(view.state.doc, place) }, scrollIntoView: true });
    view.focus();
  },
  highlight: (range, shouldScroll) => highlight(view, range, shouldScroll),
  async copy(text) {
    try {
      await navigator.clipboard.writeText(text);
    } catch (cause) {
      // A page that is not served over HTTPS has no clipboard.
      download("copy.txt", text);
      throw new Error("the browser allows no clipboard here, so it is saved as copy.txt", { cause });
    }
  },
});

/** The text that a repair was last asked for. Its edit fits no other. */
let repaired: Text | undefined;

async function repair(): Promise<void> {
  repaired = view.state.doc;
  await whileWorking("Looking for a repair…", ask(view, "workspace/executeCommand", { command: "ll1.fix", arguments: [textDocument.uri] }));
}

async function share(): Promise<void> {
  const link = linkTo(workspace.text);
  history.replaceState(null, "", link);
  try {
    await navigator.clipboard.writeText(link);
    notify("A link to this grammar is copied.");
  } catch {
    // A page that is not served over HTTPS has no clipboard.
    notify("The address of this page now holds the grammar: copy it to share it.");
  }
}

function followAddress(): void {
  try {
    workspace.followAddress();
  } catch (error) {
    reportFailure(error);
  }
}

/** A button keeps the focus after a click, so the keys for undo also work wherever no text is being typed. */
function undoFromAnywhere(event: KeyboardEvent): void {
  const isTyping = event.target instanceof Element && event.target.closest("input, textarea, .cm-content") !== null;
  if (isTyping || event.altKey || !(event.ctrlKey || event.metaKey)) return;
  const command = { z: event.shiftKey ? redo : undo, y: redo }[event.key.toLowerCase()];
  if (command?.(view)) event.preventDefault();
}

function setUpToolbar(): void {
  setUpOpenMenu(workspace);
  setUpSaveMenu(workspace, panel);
  const actions = { share, repair, undo: () => undo(view), redo: () => redo(view), "quick-fix": () => showNearestFixes(view) };
  for (const [id, action] of Object.entries(actions)) {
    onClick(find(document, `#${id}`, HTMLButtonElement), action);
  }
  document.addEventListener("keydown", undoFromAnywhere);
}

async function startServer(): Promise<void> {
  panel.showMessage(whyNotConnected());
  const features = [
    serverCompletion({ override: true }),
    [keymap.of([...formatKeymap, ...jumpToDefinitionKeymap, ...findReferencesKeymap]), renameKey],
    diagnostics(() => panel.update()),
    decorations,
    fixes,
  ];
  const client = await connect(features, {
    onMessage: notify,
    onEdit(edit) {
      const fits = view.state.doc === repaired;
      if (fits) applyEdit(view, edit);
      return fits;
    },
  });
  view.dispatch({ effects: StateEffect.appendConfig.of(client.plugin(textDocument.uri, "ll1")) });
  withdraw(whyNotConnected());
}

setUpToolbar();
followAddress();
window.addEventListener("hashchange", followAddress);
startServer().catch((error: unknown) => {
  panel.showMessage(messageOf(error));
  reportFailure(error);
});
