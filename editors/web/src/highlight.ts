// Marks the production that a step of the parser applies.
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

import type { Range } from "../../panel/host";
import { toOffset } from "./document";

const replace = StateEffect.define<DecorationSet>();

export const highlighted = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export function highlight(view: EditorView, range: Range | null, shouldScroll: boolean): void {
  const [from, to] = range ? [toOffset(view.state.doc, range.start), toOffset(view.state.doc, range.end)] : [0, 0];
  if (from === to && view.state.field(highlighted).size === 0) return;
  view.dispatch({ effects: replace.of(Decoration.set(from < to ? Decoration.mark({ class: "production" }).range(from, to) : [])) });

  // The editor's own `scrollIntoView` would also scroll a phone's page away from the panel.
  const [{ top, bottom }, box] = [view.lineBlockAt(from), view.scrollDOM];
  if (range && shouldScroll && (top < box.scrollTop || bottom > box.scrollTop + box.clientHeight)) {
    box.scrollTop = top - box.clientHeight / 2;
  }
}
