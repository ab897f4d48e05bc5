// The commands, and all else that is the same on a desktop and in a browser.
import * as vscode from "vscode";

import { messageOf } from "../../panel/host";
import { compareWithFile, compareWithSaved } from "./compare";
import { exportReport, exportSolution, generateParser, importGrammar } from "./files";
import { grammarInFront, ReportPanel } from "./panel";
import { coverageCommand, SampleTree } from "./sample-views";
import { serveSamples } from "./samples";
import { type Connect, Server } from "./server";
import { showStatus } from "./status";

let running: Server | undefined;

export async function start(context: vscode.ExtensionContext, connect: Connect): Promise<void> {
  const server = new Server(context, connect);
  running = server;

  function serverCommand(name: string, run: () => unknown): vscode.Disposable {
    return vscode.commands.registerCommand(name, async () => {
      try {
        if (!server.isRunning) throw new Error('The server is not running; try "LL(1): Restart the Server".');
        await run();
      } catch (error) {
        // VS Code would put "Command … resulted in an error" before the reason.
        void vscode.window.showErrorMessage(messageOf(error));
      }
    });
  }

  function grammarCommand(name: string, run: (document: vscode.TextDocument) => unknown): vscode.Disposable {
    return serverCommand(name, () => {
      const document = grammarInFront();
      return document ? run(document) : vscode.window.showInformationMessage("Open a .ll1 grammar first.");
    });
  }

  showStatus(context, server);
  serveSamples(context, server);
  const tree = new SampleTree(context, server);
  context.subscriptions.push(
    grammarCommand("ll1.showPanel", (document) => ReportPanel.show(context, server, document)),
    grammarCommand("ll1.makeLL1", (document) => vscode.commands.executeCommand("ll1.fix", server.address(document))),
    grammarCommand("ll1.exportReport", (document) => exportReport(server, document)),
    grammarCommand("ll1.exportSolution", (document) => exportSolution(server, document)),
    grammarCommand("ll1.generate", (document) => generateParser(server, document)),
    grammarCommand("ll1.compareWithSaved", (document) => compareWithSaved(server, document)),
    grammarCommand("ll1.compareWithFile", (document) => compareWithFile(server, document)),
    grammarCommand("ll1.showCoverage", coverageCommand(context, server)),
    serverCommand("ll1.showTree", () => tree.show()),
    serverCommand("ll1.import", () => importGrammar(server)),
    vscode.commands.registerCommand("ll1.restartServer", () => server.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      // The client passes the same change on first, and would show an error if it were stopped in the middle.
      if (change.affectsConfiguration("ll1.server")) setTimeout(() => void server.restart(), 0);
    }),
  );
  await server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}
