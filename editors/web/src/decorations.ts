// The server's colours and hints for the lines in view.
import type { LSPClientExtension } from "@codemirror/lsp-client";
import { LSPPlugin } from "@codemirror/lsp-client";
import { type EditorState, type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, WidgetType } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";

import { textDocument } from "./connection";
import { ask, toOffset, toRange } from "./document";

/** Each has a class in the style sheet. */
const TOKEN_TYPES = ["function", "string", "keyword", "operator", "comment", "number", "regexp"];

/** The protocol gives each token as this many numbers. */
const TOKEN_FIELDS = 5;

/** Gathers the keys of a burst, and the steps of a scroll, into one request. */
const PAUSE_MS = 40;

const replace = StateEffect.define<DecorationSet>();

/** Until the new ones come, the old ones move along with the text. */
const shown = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.compute([field, "selection"], (state) => withoutHintAfterSelection(state.field(field), state)),
});

/** When the user types over a selection, Chromium copies a hint at its end into the line, where it would pass for input. */
function withoutHintAfterSelection(all: DecorationSet, { selection }: EditorState): DecorationSet {
  const { to: end, empty } = selection.main;
  return empty ? all : all.update({ filterFrom: end, filterTo: end, filter: (from, to) => from < to });
}

const refresher = ViewPlugin.define((view) => {
  let timer: number | undefined;
  const schedule = (): void => {
    clearTimeout(timer);
    // A request fails when the server restarts, and the next edit or scroll asks again.
    timer = window.setTimeout(() => void refresh(view).catch(console.warn), PAUSE_MS);
  };
  schedule();
  return {
    update({ docChanged, viewportMoved }) {
      if (docChanged || viewportMoved) schedule();
    },
    destroy: () => clearTimeout(timer),
  };
});

export const decorations: LSPClientExtension = {
  clientCapabilities: {
    textDocument: {
      inlayHint: {},
      semanticTokens: { requests: { range: true }, tokenTypes: TOKEN_TYPES, tokenModifiers: ["declaration"], formats: ["relative"] },
    },
  },
  editorExtension: [shown, refresher],
};

async function refresh(view: EditorView): Promise<void> {
  const text = view.state.doc;
  const parameters = { textDocument, range: toRange(text, view.viewport.from, view.viewport.to) };
  const [tokens, hints] = await Promise.all([
    ask<lsp.SemanticTokens>(view, "textDocument/semanticTokens/range", parameters),
    ask<lsp.InlayHint[]>(view, "textDocument/inlayHint", parameters),
  ]);
  if (tokens && hints && text === view.state.doc) {
    const types = LSPPlugin.get(view)?.client.serverCapabilities?.semanticTokensProvider?.legend.tokenTypes ?? [];
    const widgets = hints.map((hint) => Decoration.widget({ widget: new Hint(hint), side: 1 }).range(toOffset(text, hint.position)));
    view.dispatch({ effects: replace.of(Decoration.set([...colours(text, tokens.data, types), ...widgets], true)) });
  }
}

/** A token's line counts from the last token's, and so does its column if they share a line. */
function colours(text: Text, data: number[], types: string[]): Range<Decoration>[] {
  const marks = [];
  let [line, character] = [0, 0];
  for (let at = 0; at < data.length; at += TOKEN_FIELDS) {
    const [lines = 0, columns = 0, length = 0, type = 0, isHead] = data.slice(at, at + TOKEN_FIELDS);
    line += lines;
    character = lines > 0 ? columns : character + columns;
    const from = toOffset(text, { line, character });
    marks.push(Decoration.mark({ class: `colour-${types[type] ?? ""}${isHead ? " colour-head" : ""}` }).range(from, from + length));
  }
  return marks;
}

class Hint extends WidgetType {
  private readonly label: string;
  private readonly tooltip: string;

  constructor({ label, tooltip = "" }: lsp.InlayHint) {
    super();
    this.label = typeof label === "string" ? label : label.map((part) => part.value).join("");
    this.tooltip = typeof tooltip === "string" ? tooltip : tooltip.value;
  }

  override eq(other: Hint): boolean {
    return other.label === this.label && other.tooltip === this.tooltip;
  }

  /** A click on a hint puts the cursor at the end of its line. */
  override ignoreEvent(): boolean {
    return false;
  }

  /** The style sheet draws the label, so that it can never be read as part of the text. */
  toDOM(): HTMLElement {
    const hint = Object.assign(document.createElement("span"), { className: "hint", title: this.tooltip });
    hint.dataset.label = this.label;
    return hint;
  }
}
