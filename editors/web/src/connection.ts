// The connection to the server, which runs in workers of this page.
import { LSPClient, type LSPClientExtension, type Transport } from "@codemirror/lsp-client";
import type { Extension } from "@codemirror/state";
import DOMPurify from "dompurify";
import type * as lsp from "vscode-languageserver-protocol";

import { messageOf } from "../../panel/host";
import { browserThread } from "../../wasm/browser";
import { startServer } from "../../wasm/server";

/** The page has one document. */
export const textDocument = { uri: "file:///grammar.ll1" };

/** The server ends its searches by itself, but on a slow machine that can take far more than the client's 3 seconds. */
const TIMEOUT_MS = 120_000;

/** A hover needs no more. The server escapes the user's text, but a shared link is a stranger's, so this is checked too. */
const HOVER_TAGS = ["p", "br", "hr", "ul", "li", "pre", "code", "strong", "em"];

export interface Listeners {
  /** Returns whether the edit was applied. */
  onEdit(edit: lsp.WorkspaceEdit): boolean;
  onMessage(text: string): void;
}

let failure: string | undefined;

export function whyNotConnected(): string {
  return failure ?? "The checker is still loading.";
}

/** Resolves once the server has answered. */
export async function connect(extensions: (Extension | LSPClientExtension)[], listeners: Listeners): Promise<LSPClient> {
  const client = new LSPClient({
    extensions: [...extensions, { clientCapabilities: { workspace: { applyEdit: true } } }],
    initializationOptions: { hover: { links: false } },
    timeout: TIMEOUT_MS,
    sanitizeHTML: (html) => DOMPurify.sanitize(html, { ALLOWED_TAGS: HOVER_TAGS, ALLOWED_ATTR: [] }),
    notificationHandlers: {
      "window/showMessage": (_, { message }: lsp.ShowMessageParams) => {
        listeners.onMessage(message);
        return true;
      },
    },
  });
  try {
    client.connect(transport(await loadServer(), listeners));
    await client.initializing.catch((cause: unknown) => {
      throw new Error("the browser could not run ll1.wasm and worker.js", { cause });
    });
    return client;
  } catch (cause) {
    failure = `The checker has not started: ${messageOf(cause)}. You can still edit, share and save the grammar.`;
    throw new Error(failure, { cause });
  }
}

async function loadServer(): Promise<Uint8Array> {
  if (location.protocol === "file:") {
    throw new Error("a browser does not run it from a file, so this folder must be on a web server");
  }
  const response = await fetch("ll1.wasm");
  if (!response.ok) {
    throw new Error(`ll1.wasm could not be loaded (status ${response.status})`);
  }
  return new Uint8Array(await response.arrayBuffer());
}

/** The client refuses every request of the server's, so the one that we need is answered here. */
function transport(wasm: Uint8Array, listeners: Listeners): Transport {
  const handlers = new Set<(message: string) => void>();
  const server = startServer({
    wasm,
    startThread: browserThread("worker.js"),
    log: (line) => console.warn(line),
    receive(text) {
      const { id, method, params } = JSON.parse(text) as lsp.RequestMessage;
      if (method === "workspace/applyEdit") {
        const applied = listeners.onEdit((params as lsp.ApplyWorkspaceEditParams).edit);
        server.send(JSON.stringify({ jsonrpc: "2.0", id, result: { applied } }));
      } else {
        handlers.forEach((handler) => handler(text));
      }
    },
  });
  return {
    send: (message) => server.send(message),
    subscribe: (handler) => handlers.add(handler),
    unsubscribe: (handler) => handlers.delete(handler),
  };
}
