// Which grammar is in the editor. Opening another, or pasting one over it, leaves the one before in the user's list.
import type { EditorView, ViewUpdate } from "@codemirror/view";

import { createEditor, replaceText } from "./editor";
import { lastText, migrate, OpenGrammar, savedGrammars } from "./library";
import { forgetLink, linkedGrammar } from "./link";
import { notify, reportFailure } from "./notice";

/** The grammars in `examples/`, by name. The build puts them in. */
declare const EXAMPLES: Record<string, string>;
export const examples = EXAMPLES;

/** It has a conflict and a left recursion, and both can be repaired. */
const FIRST_EXAMPLE = examples.statements ?? "";

export class Workspace {
  readonly view: EditorView;
  private grammar: OpenGrammar;
  /** The change that is under way is no edit of the user's. */
  private isOpening = false;

  /** `onOpened` is called when the editor has got another grammar. */
  constructor(
    parent: HTMLElement,
    private readonly onOpened: () => void,
  ) {
    const text = lastText() ?? FIRST_EXAMPLE;
    migrate();
    this.grammar = new OpenGrammar(text);
    this.view = createEditor(parent, text, (update) => this.onChange(update));
    try {
      this.keep(text);
    } catch {
      // Nothing is lost yet, and the first edit says that the browser stores nothing.
    }
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** The name of the grammar's file, without its ending. */
  get stem(): string {
    return this.grammar.name?.replace(/(?<=.)\.[^.]*$/, "") ?? "grammar";
  }

  /** `name` is that of the file that the text is from. */
  open(text: string, name?: string): void {
    forgetLink();
    this.show(text, name);
    this.keep(this.text);
  }

  /** Shows the grammar in the page's address. With none there, as after Back, it shows the tab's own again. */
  followAddress(): void {
    const linked = linkedGrammar();
    const text = linked ?? lastText() ?? FIRST_EXAMPLE;
    if (text === this.text) return;
    this.show(text);
    if (linked !== undefined && savedGrammars().length > 0) notify("This is the link's grammar. Yours are under Open.");
  }

  private show(text: string, name?: string): void {
    this.isOpening = true;
    replaceText(this.view, text);
    this.isOpening = false;
    // The editor has made the line ends its own.
    this.grammar = new OpenGrammar(this.text, name);
    notify("");
    this.onOpened();
  }

  /** An example is in the menu already. */
  private keep(text: string): void {
    this.grammar.remember();
    if (!Object.values(examples).includes(text)) this.grammar.save();
  }

  private onChange(update: ViewUpdate): void {
    if (this.isOpening) return;
    notify("");
    forgetLink();
    const text = update.state.doc.toString();
    try {
      if (replacesMost(update)) {
        this.grammar = new OpenGrammar(text);
        this.keep(text);
      } else {
        this.grammar.edit(text);
      }
    } catch (error) {
      reportFailure(error);
    }
  }
}

/** A change that takes away more than half of the text at once starts another grammar. One Backspace never does. */
function replacesMost({ changes, startState }: ViewUpdate): boolean {
  let removed = 0;
  changes.iterChangedRanges((from, to) => (removed += to - from));
  return removed > 1 && removed > startState.doc.length / 2;
}
