// The input box, and the steps that the parser takes on it.
import { bringIntoView, find, parts } from "./dom";
import { type Host, messageOf, parseRange } from "./host";
import type { Outline, Sections } from "./sections";

/** The input box grows with its text up to this many lines, and then scrolls. */
const INPUT_LINES = 5;

/** What the server is asked to parse. */
export interface Parsed {
  input: string;
  start: string | undefined;
  recover: boolean;
}

export class Stepper {
  private readonly input: HTMLTextAreaElement;
  private readonly start: HTMLSelectElement;
  private readonly recover: HTMLInputElement;
  private readonly buttons: { back: HTMLButtonElement; forward: HTMLButtonElement };
  private readonly result: HTMLElement;
  private readonly steps: HTMLElement;
  private readonly trees: HTMLElement;

  /** All but the start symbol, which is always the first choice. */
  private rules: string[] = [];
  /** The row of the steps that is lit. With none, the whole tree shows. */
  private step: number | undefined;
  /** The input or its start rule has changed since a trace was last shown. */
  private isNewInput = false;
  /** An empty box means no input, until the user steps through it. */
  private isEmptyMeant = false;
  private shownHtml = "";
  /** Counts the changes to what is parsed. */
  private changes = 0;
  private isParsing = false;

  constructor(
    private readonly root: HTMLElement,
    private readonly host: Host,
    private readonly sections: Sections,
  ) {
    this.input = find(root, "#input", HTMLTextAreaElement);
    this.start = find(root, "#start", HTMLSelectElement);
    this.recover = find(root, "#recover", HTMLInputElement);
    this.buttons = { back: find(root, "#back", HTMLButtonElement), forward: find(root, "#forward", HTMLButtonElement) };
    this.result = find(root, "#result", HTMLElement);
    this.steps = find(root, "#steps", HTMLElement);
    this.trees = find(root, "#trees", HTMLElement);

    this.input.addEventListener("input", () => {
      this.isEmptyMeant = false;
      this.onInput();
    });
    this.recover.addEventListener("change", () => this.onInput());
    this.start.addEventListener("change", () => this.onInput());
    // A grammar can have thousands of rules, so they are listed only for someone who is about to choose.
    this.start.addEventListener("focus", () => this.listRules(this.rules));
    this.start.addEventListener("pointerdown", () => this.listRules(this.rules));
    this.buttons.back.addEventListener("click", () => this.move(-1));
    this.buttons.forward.addEventListener("click", () => this.move(1));
    this.input.addEventListener("keydown", (event) => {
      if (event.altKey || !this.input.value.includes("\n")) this.onArrow(event);
    });
    this.result.addEventListener("click", ({ target }) => {
      const fix = target instanceof Element ? target.closest<HTMLButtonElement>(".fix") : null;
      if (fix) this.applyFix(fix);
    });
    this.steps.addEventListener("keydown", (event) => this.onArrow(event));
    this.steps.addEventListener("click", ({ target }) => {
      const row = target instanceof Element ? target.closest<HTMLTableRowElement>("tbody tr") : null;
      if (row) this.goTo(row.sectionRowIndex, true);
    });
  }

  /** For a new version of the grammar. The start rule stays chosen while there is a rule of its name. */
  async refresh({ rules, start }: Outline): Promise<void> {
    this.rules = rules.filter((name) => name !== start);
    find(this.start, "option", HTMLOptionElement).text = start ?? "start";
    const chosen = this.rules.filter((name) => name === this.start.value);
    this.listRules(document.activeElement === this.start ? this.rules : chosen);
    await this.parse();
  }

  /** For another grammar. */
  reset(): void {
    this.input.value = this.start.value = "";
    this.isEmptyMeant = this.recover.checked = false;
    this.onInput();
  }

  get parsed(): Parsed | undefined {
    const input = this.input.value;
    return input === "" && !this.isEmptyMeant ? undefined : { input, start: this.start.value || undefined, recover: this.recover.checked };
  }

  private listRules(names: string[]): void {
    const chosen = this.start.value;
    const listed = [...this.start.options].slice(1);
    if (listed.length !== names.length || listed.some((option, index) => option.value !== names[index])) {
      this.start.length = 1;
      for (const name of names) this.start.add(new Option(name, name, false, name === chosen));
    }
  }

  private onInput(): void {
    this.input.rows = Math.min(this.input.value.split("\n").length, INPUT_LINES);
    this.root.classList.toggle("recovering", this.recover.checked);
    this.isNewInput = true;
    void this.parse();
  }

  /** A fix that is still shown while a newer input is parsed would land in the wrong place. */
  private applyFix({ value, dataset }: HTMLButtonElement): void {
    if (this.isNewInput) return;
    this.input.setRangeText(value, Number(dataset.start), Number(dataset.end), "end");
    this.input.focus();
    this.onInput();
  }

  private onArrow(event: KeyboardEvent): void {
    const distance = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (distance) {
      event.preventDefault();
      this.move(distance);
    }
  }

  /** One request runs at a time, so that a burst of keys costs two parses and not one for each. */
  private async parse(): Promise<void> {
    const change = ++this.changes;
    const { parsed } = this;
    if (!parsed) {
      this.showMessage("");
    } else if (!this.isParsing) {
      this.isParsing = true;
      try {
        const trace = (await this.host.request("ll1/render", { view: "traceHtml", ...parsed })) as { content: string } | null;
        if (trace && change === this.changes) this.showTrace(trace.content);
      } catch (error) {
        if (change === this.changes) this.showMessage(messageOf(error));
      }
      this.isParsing = false;
      if (change !== this.changes) await this.parse();
    }
  }

  private showMessage(message: string): void {
    this.shownHtml = "";
    this.result.textContent = message;
    this.steps.replaceChildren();
    this.trees.replaceChildren();
    this.goTo(undefined);
  }

  private showTrace(html: string): void {
    const isFirst = this.shownHtml === "";
    if (html === this.shownHtml && !this.isNewInput) {
      this.lightProduction(false);
      void this.lightCell();
      return;
    }
    const part = parts(html);
    this.result.replaceChildren(part("result"));
    this.steps.replaceChildren(part("steps"));
    this.trees.replaceChildren(part("trees"));
    if (isFirst && this.isNewInput && this.rows?.length) this.sections.choose("table");
    // A rejected input goes to the first step that fails, or else to the last.
    const isRejected = this.result.querySelector(".outcome.bad") !== null;
    const failing = this.steps.querySelector<HTMLTableRowElement>("tr.bad")?.sectionRowIndex ?? Infinity;
    const kept = this.isNewInput ? undefined : this.step;
    this.shownHtml = html;
    this.isNewInput = false;
    this.goTo(kept ?? (isRejected ? failing : undefined));
  }

  private get rows(): HTMLCollectionOf<HTMLTableRowElement> | undefined {
    return this.steps.querySelector("tbody")?.rows;
  }

  /** With no step lit, forward leads to the first and back to the last. */
  private move(distance: number): void {
    if (!this.parsed && distance > 0) {
      this.isEmptyMeant = true;
      this.onInput();
    } else {
      const end = distance > 0 ? 0 : Infinity;
      this.goTo(this.step === undefined ? end : this.step + distance, true);
    }
  }

  /** Only a move that the user asks for scrolls the editor or the page. */
  private goTo(wanted: number | undefined, isAsked = false): void {
    const count = this.rows?.length ?? 0;
    this.step = wanted === undefined || count === 0 ? undefined : Math.max(0, Math.min(wanted, count - 1));
    this.root.classList.toggle("tracing", count > 0);
    // A button that was really disabled would drop the keyboard's focus.
    this.buttons.back.ariaDisabled = String(count === 0 || this.step === 0);
    this.buttons.forward.ariaDisabled = String(this.parsed !== undefined && (count === 0 || this.step === count - 1));

    this.steps.querySelector(".lit")?.classList.remove("lit");
    const row = this.step === undefined ? undefined : this.rows?.[this.step];
    row?.classList.add("lit");
    this.showRow(row, isAsked);
    this.growTree();
    this.lightProduction(isAsked);
    void this.lightCell();
  }

  /** The lit row wraps, so the list grows to hold all of it under its header. */
  private showRow(row: HTMLElement | undefined, isAsked: boolean): void {
    const header = this.steps.querySelector("thead")?.offsetHeight ?? 0;
    this.steps.style.setProperty("--lit-height", `${row ? header + row.offsetHeight + 1 : 0}px`);
    if (!row) {
      this.steps.scrollTop = 0;
      return;
    }
    bringIntoView(this.steps, row);
    // The steps come straight after the panel's head, which would otherwise cover them.
    if (isAsked || document.activeElement === this.input) {
      this.root.scrollTop = 0;
      row.scrollIntoView({ block: "nearest" });
    }
  }

  private lightProduction(shouldScroll: boolean): void {
    const source = this.steps.querySelector<HTMLElement>(".lit")?.dataset.production;
    this.host.highlight(source === undefined ? null : parseRange(source), shouldScroll);
  }

  private lightCell(): Promise<void> {
    const { cellOwner, cellRule, cellToken } = this.steps.querySelector<HTMLElement>(".lit")?.dataset ?? {};
    const cell = { owner: Number(cellOwner), rule: Number(cellRule), token: Number(cellToken) };
    return this.sections.light(cellRule === undefined ? undefined : cell);
  }

  /** A node is dim until it is pushed, and boxed while it is on the stack. */
  private growTree(): void {
    const step = this.step ?? Infinity;
    for (const node of this.trees.querySelectorAll<SVGElement>("[data-from]")) {
      const [from, until] = [Number(node.dataset.from), Number(node.dataset.until)];
      node.classList.toggle("later", step < from);
      node.classList.toggle("stacked", from <= step && step <= until);
      node.classList.toggle("top", from <= step && step === until);
    }
    const focus = this.trees.querySelector(this.step === undefined ? "text" : ".stacked rect");
    if (focus) bringIntoView(this.trees, focus);
  }
}
