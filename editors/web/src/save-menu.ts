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

  async function saveRendered(what: string, parameters: object, name: string): Promise<void> {
    const request = ask<{ content: string }>(workspace.view, "ll1/render", { ...parameters, textDocument });
    const rendered = await whileWorking(`Making ${what}…`, request);
    if (rendered) save(name, rendered.content);
    else notify(`The grammar has changed, so ${what} was not saved.`);
  }

  onClick(find(menu, "#save-grammar", HTMLButtonElement), () => save(`${workspace.stem}.ll1`, workspace.text));
  onClick(find(menu, "#save-report", HTMLButtonElement), () => saveRendered("the report", { view: "page" }, `${workspace.stem}.html`));
  for (const button of menu.querySelectorAll<HTMLButtonElement>("#solution button")) {
    onClick(button, () => {
      const parameters = { view: "solution", format: button.value, input: panel.input };
      return saveRendered("the worked solution", parameters, `${workspace.stem}-solution.${button.dataset.ending ?? ""}`);
    });
  }
}

function save(name: string, text: string): void {
  download(name, text);
  notify(`Saved as ${name}.`);
}
