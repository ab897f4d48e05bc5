// A long list of which only the part in view is fetched and drawn.
//
// Items differ in height, so the list is cut into chunks. A chunk that comes near the view is drawn, and one that
// leaves it goes back to being a blank of the same height.

/** Few enough that a chunk of large rules is drawn at once, and enough that a screen takes one or two requests. */
const CHUNK_ITEMS = 12;

/** Chunks this near the view are drawn, so that scrolling seldom shows a blank. */
const MARGIN = "400px";

interface Chunk {
  element: HTMLElement;
  items: number[];
  isNear: boolean;
  /** What is drawn, or nothing for a blank. */
  html?: string;
  /** The latest request for its HTML. None if it has to be asked for. */
  drawing?: Promise<void>;
}

export interface ListOptions {
  /** A guess at the height of an item, in pixels. */
  itemHeight: number;
  /** Gives the HTML of the items, or null if it cannot be had now. */
  load(items: number[]): Promise<string | null>;
  onDrawn(): void;
}

export class LazyList {
  private chunks: Chunk[] = [];
  private container: HTMLElement | undefined;
  private emptyContainer = "";
  /** The chunks around the item that was last revealed. They stay drawn, so that the item does not move. */
  private pinned: Chunk[] = [];
  private readonly observer: IntersectionObserver;

  /** `box` is the element that scrolls. */
  constructor(
    readonly box: HTMLElement,
    private readonly options: ListOptions,
  ) {
    this.observer = new IntersectionObserver((entries) => this.onScrolled(entries), { root: box, rootMargin: MARGIN });
  }

  /** Takes the table or block that holds the items. One like the last is passed over, which keeps the scroll position. */
  setContainer(container: HTMLElement): void {
    if (container.outerHTML !== this.emptyContainer) {
      this.emptyContainer = container.outerHTML;
      this.container?.remove();
      this.container = container;
      container.append(...this.chunks.map((chunk) => chunk.element));
      this.box.append(container);
    }
  }

  /** What is in view is fetched again, and stays on the screen until it has come. */
  setItems(items: number[]): void {
    const count = Math.ceil(items.length / CHUNK_ITEMS);
    for (const { element } of this.chunks.splice(count)) {
      this.observer.unobserve(element);
      element.remove();
    }
    for (let index = 0; index < count; index++) {
      const chunk = this.chunks[index] ?? this.addChunk();
      chunk.items = items.slice(index * CHUNK_ITEMS, (index + 1) * CHUNK_ITEMS);
      chunk.drawing = undefined;
      if (chunk.isNear || this.pinned.includes(chunk)) {
        void this.draw(chunk);
      } else if (chunk.html !== undefined || !chunk.element.hasChildNodes()) {
        this.blank(chunk);
      }
    }
  }

  has(item: number): boolean {
    return this.chunks.some((chunk) => chunk.items.includes(item));
  }

  /** Draws an item and its neighbours, wherever the list is scrolled. */
  async prepare(item: number): Promise<void> {
    const index = this.chunks.findIndex((chunk) => chunk.items.includes(item));
    this.pinned = index < 0 ? [] : this.chunks.slice(Math.max(0, index - 1), index + 2);
    await Promise.all(this.pinned.map((chunk) => this.draw(chunk)));
  }

  /** Lets what `prepare` has drawn go again once it is out of view. */
  release(): void {
    this.pinned = [];
  }

  private addChunk(): Chunk {
    const element = document.createElement(this.container instanceof HTMLTableElement ? "tbody" : "div");
    const chunk = { element, items: [], isNear: false };
    this.chunks.push(chunk);
    this.container?.append(element);
    this.observer.observe(element);
    return chunk;
  }

  private onScrolled(entries: IntersectionObserverEntry[]): void {
    const nearness = new Map(entries.map((entry) => [entry.target, entry.isIntersecting]));
    for (const chunk of this.chunks) {
      chunk.isNear = nearness.get(chunk.element) ?? chunk.isNear;
      if (chunk.isNear) {
        void this.draw(chunk);
      } else if (chunk.drawing && !this.isNeeded(chunk)) {
        this.blank(chunk);
      }
    }
  }

  /** A hidden list has no heights to keep, so it is left as it is. */
  private isNeeded(chunk: Chunk): boolean {
    return this.box.hidden || this.pinned.includes(chunk) || chunk.element.contains(document.activeElement);
  }

  private draw(chunk: Chunk): Promise<void> {
    if (!chunk.drawing) {
      const drawing: Promise<void> = this.options.load(chunk.items).then(async (html) => {
        if (chunk.drawing !== drawing) {
          // Whoever waits for this request now waits for the one that has overtaken it.
          await chunk.drawing;
        } else if (html === null) {
          chunk.drawing = undefined;
        } else if (html !== chunk.html) {
          this.fill(chunk, html);
        }
      });
      chunk.drawing = drawing;
    }
    return chunk.drawing;
  }

  private fill(chunk: Chunk, html: string): void {
    const unfolded = [...chunk.element.querySelectorAll("details[open][id]")].map((details) => details.id);
    chunk.element.innerHTML = chunk.html = html;
    for (const id of unfolded) {
      chunk.element.querySelector(`#${id}`)?.setAttribute("open", "");
    }
    this.options.onDrawn();
  }

  private blank(chunk: Chunk): void {
    const measured = chunk.html === undefined ? 0 : chunk.element.offsetHeight;
    const spacer = document.createElement(chunk.element instanceof HTMLTableSectionElement ? "tr" : "div");
    spacer.style.height = `${measured || chunk.items.length * this.options.itemHeight}px`;
    chunk.element.replaceChildren(spacer);
    chunk.html = chunk.drawing = undefined;
  }
}
