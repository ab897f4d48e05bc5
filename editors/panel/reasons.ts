// Says why a member is in a FIRST or FOLLOW set, when it is clicked.
import { bringIntoView, find } from "./dom";
import { type Host, messageOf } from "./host";

export class Reasons {
  private readonly box: HTMLElement;
  private readonly sets: HTMLElement;
  private member: HTMLElement | undefined;

  constructor(
    root: HTMLElement,
    private readonly host: Host,
  ) {
    this.box = find(root, "#why", HTMLElement);
    this.sets = find(root, "#sets", HTMLElement);
    find(this.box, "button", HTMLButtonElement).addEventListener("click", () => {
      this.member?.focus();
      this.close();
    });
    this.sets.addEventListener("click", ({ target }) => {
      if (target instanceof HTMLButtonElement) void this.explain(target);
    });
  }

  close(): void {
    this.member?.classList.remove("lit");
    this.member = undefined;
    this.box.hidden = true;
  }

  /** ε is the member with no token. */
  private async explain(member: HTMLElement): Promise<void> {
    this.member?.classList.remove("lit");
    this.member = member;
    member.classList.add("lit");
    const { token } = member.dataset;
    const rule = Number(member.closest("tr")?.dataset.rule);
    const question = { part: "why", rule, set: member.closest("td")?.dataset.set, token: token === undefined ? null : Number(token) };
    const list = find(this.box, "ol", HTMLElement);
    try {
      const html = (await this.host.request("ll1/panel", question)) as string | null;
      if (html === null || this.member !== member) return;
      list.innerHTML = html;
    } catch (error) {
      list.textContent = messageOf(error);
    }
    this.box.hidden = false;
    bringIntoView(this.sets, member);
  }
}
