// The buttons that copy the tab in view as Markdown or LaTeX.
import { find } from "./dom";
import { type Host, messageOf } from "./host";
import type { Name, Sections } from "./sections";
import type { Stepper } from "./stepper";

/** The server's view for each tab. Neither format has railroad diagrams, so that tab gives the productions. */
const VIEWS: Record<Name, string> = { problems: "problems", sets: "sets", table: "table", diagrams: "productions" };

const CONFIRMATION_MS = 2000;

export function setUpCopy(root: HTMLElement, host: Host, sections: Sections, stepper: Stepper): void {
  const status = find(root, "#copy [role=status]", HTMLElement);
  const idle = status.textContent;
  let timer: number | undefined;

  /** The table comes with the trace and the tree of the input, as it does on the screen. */
  async function copy(format: string): Promise<void> {
    const parsed = stepper.parsed;
    const views = sections.selected === "table" && parsed ? ["table", "trace"] : [VIEWS[sections.selected]];
    const ask = (view: string) => host.request("ll1/render", { view, format, ...parsed }) as Promise<{ content: string } | null>;
    const answers = await Promise.all(views.map(ask));
    if (answers.includes(null)) throw new Error("the grammar has changed");
    await host.copy(answers.map((answer) => answer?.content).join("\n"));
  }

  for (const button of root.querySelectorAll<HTMLButtonElement>("#copy button")) {
    button.addEventListener("click", () => {
      clearTimeout(timer);
      copy(button.value).then(
        () => {
          status.textContent = "Copied";
          timer = window.setTimeout(() => (status.textContent = idle), CONFIRMATION_MS);
        },
        (error: unknown) => (status.textContent = `Not copied: ${messageOf(error)}`),
      );
    });
  }
}
