// The editor, its keys, and how it indents.
import { acceptCompletion, autocompletion, completionKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { indentOnInput, indentService } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder, type ViewUpdate } from "@codemirror/view";

import { indentationRules } from "../../vscode/language-configuration.json";
import { highlighted } from "./highlight";
import { hover } from "./hover";

/** The start of a rule, up to its arrow. */
const HEAD = new RegExp(indentationRules.decreaseIndentPattern.pattern, indentationRules.decreaseIndentPattern.flags);

/** A new line keeps the indentation of the last, until it turns out to start a rule. */
const headsAtTheMargin: Extension = [
  indentOnInput(),
  EditorState.languageData.of(() => [{ indentOnInput: HEAD, commentTokens: { line: "//" } }]),
  indentService.of((context, position) => (HEAD.test(context.lineAt(position, 1).text) ? 0 : undefined)),
];

/** Enter ends a line even while completions show, as most words in a grammar are new. Tab takes one, or else moves on. */
const keys = keymap.of([
  ...completionKeymap.filter(({ key }) => key !== "Enter"),
  { key: "Tab", run: acceptCompletion },
  ...defaultKeymap,
  ...historyKeymap,
  ...searchKeymap,
  ...lintKeymap,
]);

export function createEditor(parent: HTMLElement, text: string, onChange: (update: ViewUpdate) => void): EditorView {
  const extensions = [
    lineNumbers(),
    highlightSpecialChars(),
    history(),
    autocompletion({ defaultKeymap: false, icons: false, interactionDelay: 0 }),
    placeholder("Type or paste a grammar, such as  S -> a S b | ε"),
    headsAtTheMargin,
    highlighted,
    hover,
    keys,
    EditorView.contentAttributes.of({ "aria-label": "Grammar" }),
    EditorView.updateListener.of((update) => {
      if (update.docChanged) onChange(update);
    }),
  ];
  return new EditorView({ parent, doc: text, extensions });
}

/** One undo brings the old text back. */
export function replaceText(view: EditorView, text: string): void {
  const changes = { from: 0, to: view.state.doc.length, insert: text };
  view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true, annotations: isolateHistory.of("full") });
}
