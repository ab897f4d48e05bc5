// The panel alone in a page of 630 pixels, talking to the real server.
import { spawn } from "node:child_process";
import { join } from "node:path";

import { binary, library, PATIENCE, root } from "./browser.mjs";

const SCRIPT = `
  import { Panel } from "./panel";
  import "./panel.css";
  window.panel = new Panel(document.body, {
    request: window.request,
    reveal: (place) => (window.revealed = place),
    highlight: (range) => (window.highlighted = range),
    copy: async (text) => (window.copied = text),
  });`;

const bundled = await library("esbuild").build({
  stdin: { contents: SCRIPT, resolveDir: join(root, "editors/panel") },
  loader: { ".html": "text" },
  bundle: true,
  write: false,
  outdir: "unused",
});
const [script, style] = bundled.outputFiles.map((file) => file.text);

/** `edit` replaces the grammar, and `close` ends the page and its server. */
export async function openPanel(browser, grammar, colorScheme = "light") {
  const page = await browser.newPage({ colorScheme, viewport: { width: 630, height: 720 } });
  page.setDefaultTimeout(PATIENCE);
  const rpc = library("vscode-languageserver-protocol/node");
  const child = spawn(binary, ["lsp"], { stdio: ["pipe", "pipe", "inherit"] });
  const server = rpc.createMessageConnection(child.stdout, child.stdin);
  const textDocument = { uri: "file:///grammar.ll1" };
  let version = 1;
  server.listen();
  await server.sendRequest("initialize", { capabilities: {} });
  await server.sendNotification("initialized", {});

  await page.exposeFunction("request", (method, parameters) => server.sendRequest(method, { ...parameters, textDocument }));
  await page.setContent(`<!DOCTYPE html><style>${style} body { height: 100vh; font-size: 13px; }</style><body></body>`);
  await page.addScriptTag({ content: script });
  const published = server.onNotification("textDocument/publishDiagnostics", () => {
    // The test may have ended.
    page.evaluate(() => window.panel.update()).catch(() => {});
  });
  await server.sendNotification("textDocument/didOpen", { textDocument: { ...textDocument, languageId: "ll1", version, text: grammar } });
  await page.evaluate(() => window.panel.open());
  await page.locator(".verdict").waitFor();

  return {
    page,
    edit(text) {
      return server.sendNotification("textDocument/didChange", { textDocument: { ...textDocument, version: ++version }, contentChanges: [{ text }] });
    },
    async close() {
      published.dispose();
      await page.close();
      server.dispose();
      child.kill();
    },
  };
}
