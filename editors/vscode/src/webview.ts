// The script of the panel's page. It reaches the server through the extension.
import { Panel } from "../../panel/panel";
import type { FromPage, ToPage } from "./messages";

const extension = acquireVsCodeApi();
const waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
let requests = 0;

function send(message: FromPage): void {
  extension.postMessage(message);
}

const panel = new Panel(document.body, {
  request: (method, parameters) =>
    new Promise((resolve, reject) => {
      const id = ++requests;
      waiting.set(id, { resolve, reject });
      send({ kind: "request", id, method, parameters });
    }),
  reveal: (place) => send({ kind: "reveal", place }),
  highlight: (range, shouldScroll) => send({ kind: "highlight", range, shouldScroll }),
  copy(text) {
    send({ kind: "copy", text });
    return Promise.resolve();
  },
});

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  switch (data.kind) {
    case "open":
      panel.open();
      break;
    case "update":
      panel.update();
      break;
    case "answer":
      waiting.get(data.id)?.resolve(data.result);
      waiting.delete(data.id);
      break;
    case "failure":
      waiting.get(data.id)?.reject(new Error(data.reason));
      waiting.delete(data.id);
  }
});

panel.open();
