// The Save menu: the grammar itself, and the files that the server makes from it.
import { find } from "../../panel/dom";
import type { Panel } from "../../panel/panel";
import { textDocument } from "./connection";
import { ask } from "./document";
import { download } from "./files";
import { notify, onClick, whileWorking } from "./notice";
import type { Workspace } from "./workspace";

export function setUpSaveMenu(workspace: Workspace, panel: Panel): void {
  const menu = find(document, "#save-menu", HTMLElement);

  /** The server names a parser's file, as a language can have rules for that. */
  async function saveAnswer(what: string, method: string, parameters: object, name = ""): Promise<void> {
    const request = ask<{ content: string; fileName?: string; notes?: string[] }>(workspace.view, method, { ...parameters, textDocument });
    const answer = await whileWorking(`Making ${what}…`, request);
    if (answer) save(answer.fileName ?? name, answer.content, answer.notes);
    else notify(`The grammar has changed, so ${what} was not saved.`);
  }

  onClick(find(menu, "#save-grammar", HTMLButtonElement), () => save(`${workspace.stem}.ll1`, workspace.text));
  onClick(find(menu, "#save-report", HTMLButtonElement), () => saveAnswer("the report", "ll1/render", { view: "page" }, `${workspace.stem}.html`));
  for (const button of menu.querySelectorAll<HTMLButtonElement>("#solution button")) {
    onClick(button, () => {
      const parameters = { view: "solution", format: button.value, input: panel.input };
      return saveAnswer("the worked solution", "ll1/render", parameters, `${workspace.stem}-solution.${button.dataset.ending ?? ""}`);
    });
  }
  for (const button of menu.querySelectorAll<HTMLButtonElement>("#parser button")) {
    onClick(button, () => saveAnswer("the parser", "ll1/generate", { language: button.value }));
  }
}

function save(name: string, text: string, notes: string[] = []): void {
  download(name, text);
  notify([`Saved as ${name}.`, ...notes.map((note) => `Note: ${note}.`)].join(" "));
}
