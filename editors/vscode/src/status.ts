// The status bar's item: the verdict, and how the file was read.
import * as vscode from "vscode";

import { isGrammar, type Server } from "./server";

export function showStatus(context: vscode.ExtensionContext, server: Server): void {
  const item = vscode.window.createStatusBarItem("ll1.status", vscode.StatusBarAlignment.Left);
  item.name = "LL(1) Verdict";
  let latest = 0;

  async function update(): Promise<void> {
    const turn = ++latest;
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isGrammar(document)) {
      item.hide();
      return;
    }
    const status = await server.status(document).catch(() => null);
    if (turn !== latest) {
      return;
    }
    if (status) {
      item.text = `$(${status.ok ? "pass" : "error"}) ${status.verdict} · ${status.notation.replaceAll("`", "")}`;
      item.tooltip = `Read as ${status.notation}: ${status.contents}. Click for the report.`;
      item.command = "ll1.showPanel";
    } else {
      item.text = server.isRunning ? "$(loading~spin) ll1" : "$(warning) ll1 is not running";
      item.tooltip = "Click to restart the server.";
      item.command = "ll1.restartServer";
    }
    item.show();
  }

  const refresh = (): void => void update();
  context.subscriptions.push(item, server.onDidChange(refresh), vscode.window.onDidChangeActiveTextEditor(refresh));
}
