// The panel's page: it shows the server's HTML, steps through a trace, and reports clicks.
import type { FromPage, ToPage } from "../messages";

const editor = acquireVsCodeApi();

function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}

const input = element("input", HTMLInputElement);
const back = element("back", HTMLButtonElement);
const forward = element("forward", HTMLButtonElement);
const trace = element("trace", HTMLDivElement);
const report = element("report", HTMLDivElement);

/** The row of the trace that is lit. With none, the whole tree shows. */
let step: number | undefined;
let shownReport = "";

function send(message: FromPage): void {
  editor.postMessage(message);
}

function rows(): HTMLElement[] {
  return [...trace.querySelectorAll<HTMLElement>("tr[data-step]")];
}

/** Scrolls the element's own box, and not the page. */
function bringIntoView(target: Element): void {
  const box = target.closest(".scroll");
  if (box) {
    const [inner, outer] = [target.getBoundingClientRect(), box.getBoundingClientRect()];
    box.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
    if (target instanceof HTMLTableCellElement) box.scrollLeft += inner.left - outer.left - (outer.width - inner.width) / 2;
  }
}

function goTo(wanted: number | undefined): void {
  const all = rows();
  step = wanted === undefined || all.length === 0 ? undefined : Math.max(0, Math.min(wanted, all.length - 1));
  back.disabled = step === undefined || step === 0;
  forward.disabled = all.length === 0 || step === all.length - 1;
  document.querySelectorAll(".lit").forEach((lit) => {
    lit.classList.remove("lit");
  });
  for (const node of trace.querySelectorAll<SVGElement>(".stepped [data-step]")) {
    node.classList.toggle("later", step !== undefined && Number(node.dataset.step) > step);
  }
  const row = step === undefined ? undefined : all[step];
  const { cellRule = "", cellToken = "" } = row?.dataset ?? {};
  const cell = report.querySelector(`tr[data-rule="${cellRule}"] > td[data-tokens~="${cellToken}"]`);
  cell?.closest("details")?.setAttribute("open", "");
  for (const lit of [row, cell]) {
    lit?.classList.add("lit");
    if (lit) bringIntoView(lit);
  }
}

function showReport(html: string): void {
  if (html !== shownReport) {
    const open = [...report.querySelectorAll("details[open][id]")].map((details) => details.id);
    report.innerHTML = shownReport = html;
    open.forEach((id) => document.getElementById(id)?.setAttribute("open", ""));
  }
}

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  if (data.kind === "report") {
    element("report-style", HTMLStyleElement).textContent = data.style;
    showReport(data.html);
  } else if (input.value === "") {
    trace.replaceChildren();
  } else if (data.kind === "trace") {
    trace.innerHTML = data.html;
  } else {
    trace.textContent = data.reason;
  }
  document.body.classList.toggle("tracing", rows().length > 0);
  goTo(step);
});

input.addEventListener("input", () => {
  step = undefined;
  send({ kind: "input", text: input.value });
});
input.addEventListener("keydown", (event) => {
  const button = { ArrowUp: back, ArrowDown: forward, Enter: forward }[event.key];
  if (button) {
    event.preventDefault();
    button.click();
  }
});
back.addEventListener("click", () => {
  goTo((step ?? 0) - 1);
});
forward.addEventListener("click", () => {
  goTo((step ?? -1) + 1);
});

document.addEventListener("click", (event) => {
  const target = event.target instanceof Element ? event.target : null;
  const link = target?.closest("a");
  const source = (link ?? target?.closest("td, th")?.querySelector("a"))?.dataset.source;
  const row = target?.closest<HTMLElement>("tr[data-step]");
  event.stopPropagation();
  if (source) {
    const [line = 0, character = 0] = source.split(":").map(Number);
    send({ kind: "reveal", line, character });
  } else if (link) {
    const address = link.getAttribute("href") ?? link.getAttribute("xlink:href") ?? "#";
    document.getElementById(address.slice(1))?.scrollIntoView();
  } else if (row) {
    goTo(Number(row.dataset.step));
  }
  if (link) event.preventDefault();
});

send({ kind: "ready" });
