// The tab that holds the panel. It follows the grammar that was last in front.
import * as vscode from "vscode";

import { messageOf, type Method, type Place, type Range } from "../../panel/host";
import { fileName } from "./files";
import type { FromPage, ToPage } from "./messages";
import { isGrammar, type Server } from "./server";

/** The grammar in the editor that has the focus, or the panel's own if the panel has it. */
export function grammarInFront(): vscode.TextDocument | undefined {
  const document = ReportPanel.focusedGrammar ?? vscode.window.activeTextEditor?.document;
  return document && isGrammar(document) && !document.isClosed ? document : undefined;
}

export class ReportPanel {
  private static current: ReportPanel | undefined;
  private static readonly focusChanged = new vscode.EventEmitter<void>();
  static readonly onDidChangeFocus = ReportPanel.focusChanged.event;

  static get focusedGrammar(): vscode.TextDocument | undefined {
    return ReportPanel.current?.view.active ? ReportPanel.current.document : undefined;
  }

  static show(context: vscode.ExtensionContext, server: Server, document: vscode.TextDocument): void {
    if (ReportPanel.current) {
      ReportPanel.current.view.reveal(undefined, true);
      ReportPanel.current.follow(document);
      return;
    }
    const files = vscode.Uri.joinPath(context.extensionUri, "dist");
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [files] };
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const view = vscode.window.createWebviewPanel("ll1.report", title(document), place, options);
    ReportPanel.current = new ReportPanel(view, server, document);
    view.webview.html = page(view.webview, files);
  }

  /** The production that the lit step applies. */
  private readonly lit = vscode.window.createTextEditorDecorationType({ backgroundColor: new vscode.ThemeColor("editor.stackFrameHighlightBackground") });

  private constructor(
    private readonly view: vscode.WebviewPanel,
    private readonly server: Server,
    private document: vscode.TextDocument,
  ) {
    const listeners = [
      this.lit,
      view.webview.onDidReceiveMessage((message: FromPage) => this.receive(message)),
      view.onDidChangeViewState(() => {
        ReportPanel.focusChanged.fire();
        this.update();
      }),
      server.onDidChange((uri) => {
        if (!uri || uri.toString() === this.document.uri.toString()) this.update();
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor && isGrammar(editor.document)) this.follow(editor.document);
      }),
    ];
    view.onDidDispose(() => {
      vscode.Disposable.from(...listeners).dispose();
      ReportPanel.current = undefined;
      ReportPanel.focusChanged.fire();
    });
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.kind) {
      case "request":
        return this.answer(message.id, message.method, message.parameters);
      case "reveal":
        return this.reveal(message.place);
      case "copy":
        return vscode.env.clipboard.writeText(message.text);
      case "highlight":
        this.highlight(message.range, message.shouldScroll);
    }
  }

  private highlight(range: Range | null, shouldScroll: boolean): void {
    const lit = range && new vscode.Range(range.start.line, range.start.character, range.end.line, range.end.character);
    for (const editor of vscode.window.visibleTextEditors) {
      const isShown = lit !== null && editor.document === this.document;
      editor.setDecorations(this.lit, isShown ? [lit] : []);
      if (isShown && shouldScroll) editor.revealRange(lit, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }

  private follow(document: vscode.TextDocument): void {
    if (document !== this.document) {
      this.document = document;
      this.view.title = title(document);
      this.post({ kind: "open" });
    }
  }

  private update(): void {
    if (this.view.visible) this.post({ kind: "update" });
  }

  private post(message: ToPage): void {
    if (ReportPanel.current === this) {
      void this.view.webview.postMessage(message);
    }
  }

  private async answer(id: number, method: Method, parameters: object): Promise<void> {
    try {
      if (this.document.isClosed) throw new Error("There is no report: the grammar has been closed.");
      if (!this.server.isRunning) throw new Error("There is no report: the server is not running.");
      this.post({ kind: "answer", id, result: await this.server.askAbout(this.document, method, parameters) });
    } catch (error) {
      this.post({ kind: "failure", id, reason: messageOf(error) });
    }
  }

  private async reveal({ line, character }: Place): Promise<void> {
    const editor = vscode.window.visibleTextEditors.find((editor) => editor.document === this.document);
    const selection = new vscode.Range(line, character, line, character);
    await vscode.window.showTextDocument(this.document.uri, { viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One, selection });
  }
}

function title(document: vscode.TextDocument): string {
  return `Report: ${fileName(document.uri)}`;
}

function page(webview: vscode.Webview, files: vscode.Uri): string {
  const address = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(files, name)).toString();
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}">
<link rel="stylesheet" href="${address("style.css")}">
</head>
<body><script src="${address("webview.js")}"></script></body>
</html>`;
}
