// The commands that show a sample's tree, and the alternatives that no sample uses.
import * as vscode from "vscode";
import type { Diagnostic, Range } from "vscode-languageclient";

import { fileName } from "./files";
import type { Server } from "./server";

const SCHEME = "ll1-tree";

/** A deeper node is indented no further, so that a long chain does not make the text quadratic. */
const MAX_INDENT = 60;

interface TreeNode {
  depth: number;
  label: string;
  range: Range;
}

const toRange = ({ start, end }: Range): vscode.Range => new vscode.Range(start.line, start.character, end.line, end.character);

/** A read-only document beside the sample, one node a line. It follows the edits and the cursor. */
export class SampleTree implements vscode.TextDocumentContentProvider {
  private sample: vscode.TextDocument | undefined;
  private nodes: TreeNode[] = [];
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly highlight = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
  });

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    context.subscriptions.push(
      this.changed,
      this.highlight,
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      vscode.window.onDidChangeTextEditorSelection(() => this.followCursor()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => document.uri.scheme === SCHEME && this.followCursor()),
      // The sample's diagnostics are published after each edit of it, or of its grammar.
      server.onDidChange((uri) => {
        if (this.sample && uri?.toString() === this.sample.uri.toString() && this.editor()) void this.refresh(this.sample);
      }),
    );
  }

  provideTextDocumentContent(): string {
    return this.nodes.map(({ depth, label }) => "  ".repeat(Math.min(depth, MAX_INDENT)) + label).join("\n");
  }

  async show(): Promise<void> {
    const sample = vscode.window.activeTextEditor?.document;
    if (!sample || !(await this.refresh(sample))) {
      throw new Error("This file has no tree: no grammar that has a parser names it with %accept-file.");
    }
    await vscode.window.showTextDocument(address(sample), { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
    this.followCursor();
  }

  private async refresh(sample: vscode.TextDocument): Promise<boolean> {
    const nodes = await this.server.askAbout<TreeNode[]>(sample, "ll1/sampleTree");
    if (nodes) {
      [this.sample, this.nodes] = [sample, nodes];
      this.changed.fire(address(sample));
    }
    return nodes !== null;
  }

  private editor(): vscode.TextEditor | undefined {
    return vscode.window.visibleTextEditors.find(({ document }) => document.uri.scheme === SCHEME);
  }

  private followCursor(): void {
    const [tree, editor] = [this.editor(), vscode.window.activeTextEditor];
    if (!tree || !editor || editor.document !== this.sample) return;
    // In preorder, the last node around the cursor is the innermost.
    const line = this.nodes.findLastIndex(({ range }) => toRange(range).contains(editor.selection.active));
    const lines = line < 0 ? [] : [new vscode.Range(line, 0, line, 0)];
    tree.setDecorations(this.highlight, lines);
    if (lines[0]) tree.revealRange(lines[0], vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }
}

function address(sample: vscode.TextDocument): vscode.Uri {
  return vscode.Uri.from({ scheme: SCHEME, path: `/${fileName(sample.uri)} (tree)` });
}

/** Returns the command. Its marks stay until the grammar is edited. */
export function coverageCommand(context: vscode.ExtensionContext, server: Server): (grammar: vscode.TextDocument) => Promise<void> {
  const marks = vscode.languages.createDiagnosticCollection("ll1-coverage");
  context.subscriptions.push(
    marks,
    vscode.workspace.onDidChangeTextDocument(({ document }) => marks.delete(document.uri)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => marks.delete(uri)),
  );
  return async (grammar) => {
    const unused = await server.askWithProgress<Diagnostic[]>("Running the samples", grammar, "ll1/coverage", {});
    if (!unused) return;
    marks.set(grammar.uri, unused.map(({ range, message }) => new vscode.Diagnostic(toRange(range), message, vscode.DiagnosticSeverity.Information)));
    if (unused.length === 0) {
      void vscode.window.showInformationMessage("The samples use every alternative.");
    } else {
      await vscode.commands.executeCommand("workbench.actions.view.problems");
    }
  };
}
