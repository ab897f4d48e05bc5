// The panel beside a grammar, in VS Code and on the web page. The server writes its HTML; this shows it.
import { setUpCopy } from "./copy";
import { find, parts } from "./dom";
import { type Host, messageOf, parseRange } from "./host";
import skeleton from "./panel.html";
import { Reasons } from "./reasons";
import { type Outline, Sections } from "./sections";
import { Stepper } from "./stepper";

/** While the user types faster than this, the panel waits. */
const PAUSE_MS = 120;

export class Panel {
  private readonly verdict: HTMLElement;
  private readonly sections: Sections;
  private readonly stepper: Stepper;
  private readonly reasons: Reasons;
  private timer: number | undefined;
  /** Numbers the requests, as a slow answer must not replace a newer one. */
  private turn = 0;

  constructor(
    private readonly root: HTMLElement,
    private readonly host: Host,
  ) {
    root.classList.add("panel");
    root.innerHTML = skeleton;
    this.verdict = find(root, "#verdict", HTMLElement);
    this.sections = new Sections(root, host);
    this.stepper = new Stepper(root, host, this.sections);
    this.reasons = new Reasons(root, host);
    setUpCopy(root, host, this.sections, this.stepper);
    root.addEventListener("click", (event) => this.onClick(event));
  }

  /** Shows another grammar at once, and forgets the input and the filter. */
  open(): void {
    this.sections.reset();
    this.stepper.reset();
    void this.refresh();
  }

  /** To be called whenever the grammar's diagnostics are published. */
  update(): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.refresh(), PAUSE_MS);
  }

  /** The input that is being parsed, if there is one. */
  get input(): string | undefined {
    return this.stepper.parsed?.input;
  }

  /** Shows the message alone, until the server next answers. */
  showMessage(message: string): void {
    this.verdict.textContent = message;
    this.root.classList.add("failed");
  }

  private async refresh(): Promise<void> {
    const turn = ++this.turn;
    try {
      const outline = (await this.host.request("ll1/panel", { part: "outline" })) as Outline | null;
      if (outline && turn === this.turn) {
        this.root.classList.remove("failed");
        const part = parts(outline.frame);
        this.verdict.replaceChildren(part("verdict"));
        this.reasons.close();
        this.sections.show(outline, part);
        await this.stepper.refresh(outline);
      }
    } catch (error) {
      if (turn === this.turn) this.showMessage(messageOf(error));
    }
  }

  /** A click anywhere in a cell counts as one on its first entry. */
  private onClick(event: MouseEvent): void {
    const target = event.target instanceof Element ? event.target : undefined;
    const link = target?.closest("a") ?? target?.closest("tr:not(.legend) > *")?.querySelector("a");
    if (!link) return;
    event.preventDefault();
    // VS Code has a handler of its own for links.
    event.stopPropagation();
    if (link.dataset.source) {
      this.host.reveal(parseRange(link.dataset.source).start);
    } else {
      void this.sections.follow(link.getAttribute("href") ?? link.getAttribute("xlink:href") ?? "#problems");
    }
  }
}
