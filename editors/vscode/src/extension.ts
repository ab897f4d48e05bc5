import * as vscode from "vscode";

import { Panel } from "./panel";
import { isGrammar, Server } from "./server";
import { showStatus } from "./status";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server(context);
  running = server;

  function grammarCommand(name: string, run: (document: vscode.TextDocument) => unknown): vscode.Disposable {
    return vscode.commands.registerCommand(name, () => {
      const document = vscode.window.activeTextEditor?.document;
      if (!document || !isGrammar(document)) {
        return vscode.window.showInformationMessage("Open a .ll1 grammar first.");
      }
      return server.isRunning ? run(document) : vscode.window.showErrorMessage('The server is not running; try "LL(1): Restart the Server".');
    });
  }

  showStatus(context, server);
  context.subscriptions.push(
    grammarCommand("ll1.showPanel", (document) => {
      Panel.show(context, server, document);
    }),
    grammarCommand("ll1.makeLL1", (document) => vscode.commands.executeCommand("ll1.fix", server.address(document))),
    grammarCommand("ll1.exportReport", (document) => exportReport(server, document)),
    vscode.commands.registerCommand("ll1.restartServer", () => server.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("ll1.server") && server.restart()),
  );
  await server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}

async function exportReport(server: Server, document: vscode.TextDocument): Promise<void> {
  const beside = document.uri.with({ path: `${document.uri.path.replace(/\.ll1$/, "")}.html` });
  const target = await vscode.window.showSaveDialog({ defaultUri: document.isUntitled ? undefined : beside, filters: { HTML: ["html"] } });
  if (!target) {
    return;
  }
  const page = await server.render(document, "page");
  if (!page) {
    throw new Error("The grammar changed while the report was being made; export it again.");
  }
  await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(page.content));
  void vscode.window.showInformationMessage(`The report is saved as ${vscode.workspace.asRelativePath(target)}.`);
}
