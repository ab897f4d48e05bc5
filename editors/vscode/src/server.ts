// The connection to the language server.
import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";

import { findBinary } from "./binary";

export interface Status {
  ok: boolean;
  verdict: string;
  notation: string;
  contents: string;
}

export interface Rendered {
  content: string;
  style?: string;
}

export function isGrammar(document: vscode.TextDocument): boolean {
  return document.languageId === "ll1";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export class Server {
  private client: LanguageClient | undefined;
  private restarting: Promise<void> = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel("LL(1) Grammars");
  private readonly changed = new vscode.EventEmitter<vscode.Uri | undefined>();

  /** Fires with a document whose analysis is new, or with nothing when the server has started or stopped. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(this.log, this.changed);
  }

  /** Restarts wait for one another, so that two servers never run at once. */
  restart(): Promise<void> {
    this.restarting = this.restarting.then(async () => {
      await this.stop();
      await this.start().catch((error: unknown) => void this.reportFailure(error));
      this.changed.fire(undefined);
    });
    return this.restarting;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // A server that has already died cannot be stopped, and need not be.
    await client?.dispose().catch(() => undefined);
  }

  private async start(): Promise<void> {
    this.client = new LanguageClient(
      "ll1",
      "LL(1) Grammars",
      { command: findBinary(this.context), args: ["lsp"] },
      {
        documentSelector: [{ language: "ll1" }],
        initializationOptions: vscode.workspace.getConfiguration("ll1"),
        outputChannel: this.log,
        middleware: {
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, diagnostics);
            this.changed.fire(uri);
          },
        },
      },
    );
    await this.client.start();
  }

  private async reportFailure(error: unknown): Promise<void> {
    if (await vscode.window.showErrorMessage(messageOf(error), "Open Settings")) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "ll1.server.path");
    }
  }

  get isRunning(): boolean {
    return this.client?.state === State.Running;
  }

  /** The document's address as the server knows it. */
  address(document: vscode.TextDocument): string | undefined {
    return this.client?.code2ProtocolConverter.asUri(document.uri);
  }

  status(document: vscode.TextDocument): Promise<Status | null> {
    return this.request("ll1/status", document, {});
  }

  render(document: vscode.TextDocument, view: "page" | "reportHtml" | "traceHtml", input = ""): Promise<Rendered | null> {
    return this.request("ll1/render", document, { view, input });
  }

  private async request<T>(method: string, document: vscode.TextDocument, fields: object): Promise<T | null> {
    const textDocument = { uri: this.address(document) };
    return this.client && this.isRunning ? this.client.sendRequest<T | null>(method, { textDocument, ...fields }) : null;
  }
}
