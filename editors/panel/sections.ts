// The tabs of problems, sets, table and diagrams, and the filter that narrows them to some rules.
import { bringIntoView, find } from "./dom";
import type { Host } from "./host";
import { LazyList } from "./lazy-list";

/** The server's answer to `ll1/panel` for the part "outline". A rule or a problem is known by its place here. */
export interface Outline {
  frame: string;
  rules: string[];
  start: string | null;
  problems: { rule: number | null; conflict: number | null }[];
  /** The first rule whose rows of the table have a conflict. */
  firstConflict: number | null;
}

/** A cell of the parse table. `rule` can be an EBNF group, whose row is listed with its owner's. */
export interface Cell {
  owner: number;
  rule: number;
  token: number;
}

/** The usual height of an item in each section, in pixels. */
const ITEM_HEIGHTS = { problems: 100, sets: 40, table: 70, diagrams: 120 };

export type Name = keyof typeof ITEM_HEIGHTS;

interface Section {
  name: Name;
  tab: HTMLButtonElement;
  list: LazyList;
  /** Says why the list is empty. */
  note: HTMLElement;
}

export class Sections {
  private readonly sections: Record<Name, Section>;
  private readonly filter: HTMLInputElement;
  private outline: Outline = { frame: "", rules: [], start: null, problems: [], firstConflict: null };
  /** Until the user picks a tab, the problems show if there are any, and otherwise the table. */
  private chosen: Name | undefined;
  private litCell: Cell | undefined;
  /** The table goes to its first conflict once, and then stays where the user puts it. */
  private hasShownConflict = false;
  selected: Name = "table";

  constructor(
    private readonly root: HTMLElement,
    private readonly host: Host,
  ) {
    this.sections = {
      problems: this.section("problems"),
      sets: this.section("sets"),
      table: this.section("table"),
      diagrams: this.section("diagrams"),
    };
    this.filter = find(root, "#filter", HTMLInputElement);
    this.filter.addEventListener("input", () => {
      this.list();
      for (const { list } of Object.values(this.sections)) list.box.scrollTop = 0;
    });
    find(root, "[role=tablist]", HTMLElement).addEventListener("keydown", (event) => this.onTabKey(event));
    new ResizeObserver(() => this.fitTable()).observe(this.sections.table.list.box);
  }

  show(outline: Outline, part: (name: string) => HTMLElement): void {
    this.outline = outline;
    for (const { name, list } of Object.values(this.sections)) {
      list.setContainer(part(name));
    }
    this.select(this.chosen ?? (outline.problems.length > 0 ? "problems" : "table"));
    this.list();
    if (outline.firstConflict === null) this.hasShownConflict = false;
  }

  /** For another grammar. */
  reset(): void {
    this.filter.value = "";
    this.chosen = undefined;
    this.hasShownConflict = false;
    for (const { list } of Object.values(this.sections)) list.box.scrollTo(0, 0);
  }

  choose(name: Name): void {
    this.chosen = name;
    this.select(name);
  }

  /** Marks the cell that the parser looks at, and scrolls to it. */
  async light(cell: Cell | undefined): Promise<void> {
    this.litCell = cell;
    const { list } = this.sections.table;
    if (cell && !list.box.hidden) {
      await this.prepare(list, cell.owner);
    }
    const lit = this.markCell();
    if (lit) bringIntoView(list.box, lit);
  }

  /** Follows one of the report's own links: `#rule-3`, `#problem-0` or `#problems`. */
  async follow(address: string): Promise<void> {
    const [kind, number] = address.split("-");
    const isRule = kind === "#rule";
    const { name, list } = isRule ? this.sections.diagrams : this.sections.problems;
    this.choose(name);
    const item = isRule ? Number(number) : this.outline.problems.findIndex(({ conflict }) => conflict === Number(number));
    if (item >= 0) {
      await this.prepare(list, item);
    }
    const target = list.box.querySelector<HTMLElement>(address) ?? list.box;
    target.querySelector("details")?.setAttribute("open", "");
    target.querySelector("a")?.focus({ preventScroll: true });
    if (target !== list.box) bringIntoView(list.box, target);
  }

  private section(name: Name): Section {
    const box = find(this.root, `#${name}`, HTMLElement);
    const tab = find(this.root, `#${name}-tab`, HTMLButtonElement);
    tab.addEventListener("click", () => {
      this.choose(name);
      void (this.litCell ? this.light(this.litCell) : this.showConflict());
    });
    // A failure of the server's shows where the verdict is, as the outline fails too.
    const load = (items: number[]) => this.host.request("ll1/panel", { part: name, items }).catch(() => null) as Promise<string | null>;
    const onDrawn = (): void => {
      if (name !== "table") return;
      this.fitTable();
      this.markCell();
    };
    const list = new LazyList(box, { itemHeight: ITEM_HEIGHTS[name], load, onDrawn });
    return { name, tab, list, note: find(box, ".note", HTMLElement) };
  }

  /** A grid that is wider than the panel gets the productions' numbers in its cells. */
  private fitTable(): void {
    const { box } = this.sections.table.list;
    const grid = box.querySelector(".grid");
    if (!grid || box.hidden) return;
    const { scrollTop, scrollLeft } = box;
    grid.classList.remove("numbered", "scrolling");
    grid.classList.toggle("numbered", box.scrollWidth > box.clientWidth);
    // If it is still too wide, the legends stay in view beside the rules' names.
    const names = grid.querySelector("thead td")?.getBoundingClientRect().width ?? 0;
    box.style.setProperty("--names-width", `${names}px`);
    box.style.setProperty("--cells-width", `${box.clientWidth - names}px`);
    grid.classList.toggle("scrolling", box.scrollWidth > box.clientWidth);
    box.scrollTo(scrollLeft, scrollTop);
  }

  private async showConflict(): Promise<void> {
    const { list } = this.sections.table;
    const rule = this.outline.firstConflict;
    if (rule === null || this.hasShownConflict || list.box.hidden || !list.has(rule)) return;
    this.hasShownConflict = true;
    await list.prepare(rule);
    this.fitTable();
    const cell = list.box.querySelector(".clash");
    if (cell) bringIntoView(list.box, cell);
    list.release();
  }

  private select(selected: Name): void {
    this.selected = selected;
    this.root.dataset.section = selected;
    for (const { name, tab, list } of Object.values(this.sections)) {
      list.box.hidden = name !== selected;
      tab.setAttribute("aria-selected", String(name === selected));
      tab.tabIndex = name === selected ? 0 : -1;
    }
  }

  private onTabKey(event: KeyboardEvent): void {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (move) {
      const tabs = Object.values(this.sections).map((section) => section.tab);
      const next = tabs.at((tabs.findIndex((tab) => tab === event.target) + move) % tabs.length);
      next?.focus();
      next?.click();
    }
  }

  /** Gives each section the items that pass the filter. */
  private list(): void {
    const { rules, problems } = this.outline;
    const matching = rulesMatching(rules, this.filter.value);
    const isFiltered = this.filter.value.trim() !== "";
    const isMatch = new Set<number | null>(matching);
    const matchingProblems = problems.flatMap(({ rule }, index) => (!isFiltered || isMatch.has(rule) ? [index] : []));
    this.sections.problems.tab.textContent = problems.length > 0 ? `Problems (${matchingProblems.length})` : "Problems";
    for (const { name, list, note } of Object.values(this.sections)) {
      const items = name === "problems" ? matchingProblems : matching;
      list.setItems(items);
      list.box.classList.toggle("empty", items.length === 0);
      note.textContent = `No ${name === "problems" ? "problems" : "rules"}${isFiltered ? " match the filter" : ""}.`;
    }
  }

  /** Draws an item, and drops the filter if that hides it. */
  private prepare(list: LazyList, item: number): Promise<void> {
    if (!list.has(item) && this.filter.value !== "") {
      this.filter.value = "";
      this.list();
    }
    return list.prepare(item);
  }

  /** Where the table lists only its filled cells, an empty one is marked by its rule. */
  private markCell(): Element | null {
    const { box } = this.sections.table.list;
    box.querySelector(".lit")?.classList.remove("lit");
    if (!this.litCell) return null;
    const row = `tr[data-rule="${this.litCell.rule}"]`;
    // A list has a row for the `synch` entries, which shows only in panic mode.
    const shown = this.root.classList.contains("recovering") ? "" : ":not(.list .synch)";
    const cell = box.querySelector(`${row} > [data-tokens~="${this.litCell.token}"]${shown}`) ?? box.querySelector(`${row} > th`);
    cell?.classList.add("lit");
    return cell;
  }
}

/** The rules whose names hold one of the filter's words, in any case. A rule of just that name comes first. */
function rulesMatching(names: string[], filter: string): number[] {
  const words = filter.toLowerCase().trim().split(/\s+/);
  const exact: number[] = [];
  const others: number[] = [];
  names.forEach((name, rule) => {
    const lower = name.toLowerCase();
    if (words.includes(lower)) {
      exact.push(rule);
    } else if (words.some((word) => lower.includes(word))) {
      others.push(rule);
    }
  });
  return [...exact, ...others];
}
