// The side panel. It shows what the server renders, for the grammar that was last in front.
import { randomBytes } from "node:crypto";

import * as vscode from "vscode";

import type { FromPage, ToPage } from "./messages";
import { isGrammar, messageOf, type Server } from "./server";

/** A report of a large grammar is megabytes, so it waits for a pause in typing. */
const PAUSE_MS = 150;

export class Panel {
  private static current: Panel | undefined;

  private input = "";
  private timer: NodeJS.Timeout | undefined;
  /** Numbers the requests for a trace, as a slow answer must not replace a newer one. */
  private traces = 0;

  static show(context: vscode.ExtensionContext, server: Server, document: vscode.TextDocument): void {
    if (!Panel.current) {
      const roots = ["dist", "media"].map((folder) => vscode.Uri.joinPath(context.extensionUri, folder));
      const options = { enableScripts: true, enableFindWidget: true, retainContextWhenHidden: true, localResourceRoots: roots };
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      const view = vscode.window.createWebviewPanel("ll1.report", "Report", place, options);
      view.webview.html = page(view.webview, context.extensionUri);
      Panel.current = new Panel(view, server, document);
    }
    Panel.current.view.reveal(undefined, true);
    Panel.current.follow(document);
  }

  private constructor(
    private readonly view: vscode.WebviewPanel,
    private readonly server: Server,
    private document: vscode.TextDocument,
  ) {
    const listeners = [
      view.webview.onDidReceiveMessage((message: FromPage) => this.receive(message)),
      view.onDidChangeViewState(() => {
        this.schedule();
      }),
      server.onDidChange((uri) => {
        if (!uri || uri.toString() === this.document.uri.toString()) this.schedule();
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor && isGrammar(editor.document) && editor.document !== this.document) this.follow(editor.document);
      }),
    ];
    view.onDidDispose(() => {
      clearTimeout(this.timer);
      vscode.Disposable.from(...listeners).dispose();
      Panel.current = undefined;
    });
  }

  private follow(document: vscode.TextDocument): void {
    this.document = document;
    this.view.title = `Report: ${document.uri.path.split("/").pop() ?? ""}`;
    this.schedule();
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (this.view.visible) {
      this.timer = setTimeout(() => void this.refresh(), PAUSE_MS);
    }
  }

  private async refresh(): Promise<void> {
    const document = this.document;
    const report = await this.server.render(document, "reportHtml").catch(() => null);
    if (report && document === this.document) {
      this.post({ kind: "report", html: report.content, style: report.style ?? "" });
      await this.trace();
    }
  }

  private async trace(): Promise<void> {
    const turn = ++this.traces;
    const message = await this.server.render(this.document, "traceHtml", this.input).then(
      (trace): ToPage | null => trace && { kind: "trace", html: trace.content },
      (error: unknown): ToPage => ({ kind: "no-trace", reason: messageOf(error) }),
    );
    if (message && turn === this.traces) {
      this.post(message);
    }
  }

  private post(message: ToPage): void {
    if (Panel.current === this) {
      void this.view.webview.postMessage(message);
    }
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.kind) {
      case "ready":
        this.schedule();
        break;
      case "input":
        this.input = message.text;
        await this.trace();
        break;
      case "reveal": {
        const editor = vscode.window.visibleTextEditors.find((editor) => editor.document === this.document);
        const selection = new vscode.Range(message.line, message.character, message.line, message.character);
        await vscode.window.showTextDocument(this.document.uri, { viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One, selection });
      }
    }
  }
}

function page(webview: vscode.Webview, extension: vscode.Uri): string {
  const nonce = randomBytes(16).toString("base64");
  const address = (...path: string[]): string => webview.asWebviewUri(vscode.Uri.joinPath(extension, ...path)).toString();
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
<style id="report-style" nonce="${nonce}"></style>
<link rel="stylesheet" nonce="${nonce}" href="${address("media", "panel.css")}">
</head>
<body>
<main>
<div id="controls">
<input id="input" type="text" aria-label="Input to parse" placeholder="Type an input to parse it" spellcheck="false">
<button id="back" aria-label="Step back" title="Step back (Up in the input box)" disabled>◀</button>
<button id="forward" aria-label="Step forward" title="Step forward (Down in the input box)" disabled>▶</button>
</div>
<div id="trace"></div>
<div id="report"></div>
</main>
<script nonce="${nonce}" src="${address("dist", "webview.js")}"></script>
</body>
</html>`;
}
