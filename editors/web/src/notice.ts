// The line beside the toolbar that says what has just happened, and the server's messages wherever they show.
import { find } from "../../panel/dom";
import { messageOf } from "../../panel/host";

export function notify(text: string): void {
  find(document, "#notice", HTMLElement).replaceChildren(text && withCode(text));
}

export function reportFailure(error: unknown): void {
  notify(messageOf(error));
}

/** Takes the notice away, unless something else has been said since. */
export function withdraw(text: string): void {
  if (find(document, "#notice", HTMLElement).textContent === text) notify("");
}

/** Shows `text` until the work ends. */
export async function whileWorking<T>(text: string, work: Promise<T>): Promise<T> {
  notify(text);
  try {
    return await work;
  } finally {
    withdraw(text);
  }
}

/** A click closes the button's menu and runs the action, whose failure is then shown. */
export function onClick(button: HTMLButtonElement, action: () => unknown): void {
  button.addEventListener("click", () => {
    button.closest<HTMLElement>("[popover]")?.hidePopover();
    new Promise((resolve) => resolve(action())).catch(reportFailure);
  });
}

/** The server puts symbols between backticks. If a symbol has one itself, the message is shown as it is. */
export function withCode(message: string): HTMLElement {
  const pieces = message.split("`");
  const isPaired = pieces.length % 2 === 1 && !message.includes("``");
  const code = (textContent: string): HTMLElement => Object.assign(document.createElement("code"), { textContent });
  const span = document.createElement("span");
  span.append(...(isPaired ? pieces.map((piece, index) => (index % 2 === 0 ? piece : code(piece))) : [message]));
  return span;
}
