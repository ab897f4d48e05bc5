// The connection to the language server.
import * as vscode from "vscode";
import { type BaseLanguageClient, type LanguageClientOptions, State } from "vscode-languageclient";

import { messageOf } from "../../panel/host";
import { listFiles, readFiles } from "./sample-files";

export const ID = "ll1";
export const SAMPLE_LANGUAGE = "ll1-sample";
export const NAME = "LL(1) Grammars";

/** Makes the client for whichever server can run here. */
export type Connect = (options: LanguageClientOptions) => BaseLanguageClient;

export function isGrammar(document: vscode.TextDocument): boolean {
  return document.languageId === "ll1";
}

/** The files that a grammar names as its samples. */
interface FoundSamples {
  uri: string;
  samples: string[];
}

export class Server {
  private client: BaseLanguageClient | undefined;
  private restarting: Promise<void> = Promise.resolve();
  readonly log = vscode.window.createOutputChannel(NAME);
  private readonly changed = new vscode.EventEmitter<vscode.Uri | undefined>();

  /** Fires with a document whose analysis is new, or with nothing when the server has started or stopped. */
  readonly onDidChange = this.changed.event;

  private readonly foundSamples = new vscode.EventEmitter<FoundSamples>();
  readonly onDidFindSamples = this.foundSamples.event;

  constructor(
    context: vscode.ExtensionContext,
    private readonly connect: Connect,
  ) {
    context.subscriptions.push(this.log, this.changed, this.foundSamples);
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
    this.client = this.connect({
      documentSelector: [{ language: "ll1" }, { language: SAMPLE_LANGUAGE }],
      initializationOptions: { ...vscode.workspace.getConfiguration("ll1"), untrusted: !vscode.workspace.isTrusted },
      outputChannel: this.log,
      middleware: {
        handleDiagnostics: (uri, diagnostics, next) => {
          next(uri, diagnostics);
          this.changed.fire(uri);
        },
      },
    });
    this.client.onNotification("ll1/samples", (found: FoundSamples) => this.foundSamples.fire(found));
    this.client.onRequest("ll1/listFiles", listFiles);
    this.client.onRequest("ll1/readFiles", readFiles);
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

  notify(method: string, parameters: object): void {
    if (this.isRunning) void this.client?.sendNotification(method, parameters);
  }

  /** The answer is null if the server is not running. */
  async request<T>(method: string, parameters: object, token?: vscode.CancellationToken): Promise<T | null> {
    if (!this.client || !this.isRunning) return null;
    // An undefined token would be sent as a second parameter.
    return token ? this.client.sendRequest(method, parameters, token) : this.client.sendRequest(method, parameters);
  }

  /** The answer is also null if the document changes in the meantime. */
  askAbout<T>(document: vscode.TextDocument, method: string, parameters: object = {}, token?: vscode.CancellationToken): Promise<T | null> {
    return this.request(method, { ...parameters, textDocument: { uri: this.address(document) } }, token);
  }

  /** Asks under a notification with a Cancel button. The answer is null only if the user cancels. */
  async askWithProgress<T>(title: string, document: vscode.TextDocument, method: string, parameters: object): Promise<T | null> {
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    return vscode.window.withProgress(options, async (_, token) => {
      try {
        const answer = await this.askAbout<T>(document, method, parameters, token);
        if (answer === null) throw new Error("The grammar changed in the meantime; try again.");
        return answer;
      } catch (error) {
        if (token.isCancellationRequested) return null;
        throw error;
      }
    });
  }
}
