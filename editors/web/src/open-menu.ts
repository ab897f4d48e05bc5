// The Open menu: a new grammar, a file, the user's own grammars and the examples.
import { find } from "../../panel/dom";
import { readFile } from "./files";
import { removeGrammar, type Saved, savedGrammars } from "./library";
import { onClick, reportFailure } from "./notice";
import { examples, type Workspace } from "./workspace";

/** The characters of a grammar that are searched for a line to call it by, and those that are kept of that line. */
const SEARCHED = 10_000;
const TITLE = 60;

export function setUpOpenMenu(workspace: Workspace): void {
  const menu = find(document, "#open-menu", HTMLElement);
  const opener = (content: (Node | string)[], text: string): HTMLButtonElement => {
    const button = document.createElement("button");
    button.append(...content);
    onClick(button, () => workspace.open(text));
    return button;
  };
  find(menu, "#examples", HTMLElement).append(...Object.entries(examples).map(([name, text]) => opener([name], text)));

  // Another tab may have changed the list.
  menu.addEventListener("beforetoggle", ({ newState }) => {
    if (newState !== "open") return;
    const rows = savedGrammars().map((saved) => {
      const row = document.createElement("li");
      row.append(opener(describe(saved), saved.text), remover(saved, row));
      return row;
    });
    find(menu, "#saved", HTMLElement).replaceChildren(...rows);
  });

  onClick(find(menu, "#new", HTMLButtonElement), () => {
    workspace.open("");
    workspace.view.focus();
  });

  const picker = find(menu, "#file", HTMLInputElement);
  onClick(find(menu, "#open-file", HTMLButtonElement), () => picker.click());
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    // Otherwise the same file could not be picked twice.
    picker.value = "";
    if (!file) return;
    readFile(file)
      .then((text) => workspace.open(text, file.name))
      .catch(reportFailure);
  });
}

/** Its file's name, or its first line that is no comment and no directive. */
function title({ name, text }: Saved): string {
  const start = text.slice(0, SEARCHED).trim();
  const line = start.split("\n").find((line) => /^\s*(?!\/[/*]|[%#*])\S/.test(line));
  return (name ?? line ?? start).replace(/\s+/g, " ").slice(0, TITLE);
}

function describe(saved: Saved): HTMLElement[] {
  const when = new Date(saved.edited).toLocaleString(undefined, { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
  return [
    Object.assign(document.createElement("span"), { className: "symbols", textContent: title(saved) }),
    Object.assign(document.createElement("time"), { textContent: when }),
  ];
}

function remover(saved: Saved, row: HTMLElement): HTMLButtonElement {
  const label = `Remove ${title(saved)}`;
  const button = Object.assign(document.createElement("button"), { className: "remove", textContent: "✕", ariaLabel: label, title: "Remove" });
  button.addEventListener("click", () => {
    if (!confirm(`${label} from this browser for good?`)) return;
    removeGrammar(saved.key);
    row.remove();
  });
  return button;
}
