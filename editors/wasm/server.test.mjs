// The server in WebAssembly, beside the native one: `tests/editors/run wasm`. LL1_BINARY names another native server.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { build } from "esbuild";
import { StreamMessageReader, StreamMessageWriter } from "vscode-languageserver-protocol/node.js";

import { buildServer } from "./build.mjs";

const root = join(import.meta.dirname, "../..");
const folder = mkdtempSync(join(tmpdir(), "ll1-wasm-"));
after(() => rmSync(folder, { recursive: true }));
await buildServer(folder);

/** @param {string} name of a TypeScript file here, which Node 20 cannot import as it is */
async function load(name) {
  const outfile = join(folder, `${name}.mjs`);
  await build({ entryPoints: [join(import.meta.dirname, name)], outfile, bundle: true, platform: "node", format: "esm" });
  return import(pathToFileURL(outfile).href);
}
const { startServer } = /** @type {typeof import("./server")} */ (await load("server.ts"));
const { nodeThread } = /** @type {typeof import("./node")} */ (await load("node.ts"));

const uri = "untitled:grammar.ll1";
const textDocument = { uri };
const { capabilities } = JSON.parse(readFileSync(join(root, "tests/clients/vscode-1.139.json"), "utf8"));
capabilities.textDocument.publishDiagnostics.versionSupport = true;

/** Only a hang takes this long. */
const PATIENCE = 120_000;

/** A search for its repair uses up the whole budget. */
const HARD = Array.from(
  { length: 400 },
  (_, at) => `r${at} -> p${at} | q${at} | z r${at + 1}\np${at} -> a p${at} a | b\nq${at} -> a q${at} | c\n`,
).join("");

/** @typedef {{ id?: number, method?: string, params?: any, result?: any, error?: any }} Message */

class Client extends EventEmitter {
  /** @type {Message[]} what has come and has not been asked for */
  inbox = [];
  lastId = 0;
  version = 0;

  /** @param {(message: Message & { jsonrpc: string }) => void} write */
  constructor(write) {
    super();
    this.write = write;
  }

  /** @param {Message} message */
  receive(message) {
    this.inbox.push(message);
    this.emit("message");
  }

  /** @param {(message: Message) => boolean} isWanted */
  async wait(isWanted) {
    while (!this.inbox.some(isWanted)) await once(this, "message", { signal: AbortSignal.timeout(PATIENCE) });
    return /** @type {Message} */ (this.inbox.splice(this.inbox.findIndex(isWanted), 1)[0]);
  }

  /** @type {(method: string, params: object) => void} */
  notify = (method, params) => this.write({ jsonrpc: "2.0", method, params });

  /** @type {(method: string, params: object) => Promise<Message>} */
  request = (method, params) => {
    const id = ++this.lastId;
    this.write({ jsonrpc: "2.0", id, method, params });
    return this.wait((message) => message.id === id && !message.method);
  };

  async initialize() {
    await this.request("initialize", { capabilities });
    this.notify("initialized", {});
    return this;
  }

  /** @param {string} text */
  open(text) {
    this.notify("textDocument/didOpen", { textDocument: { uri, languageId: "ll1", version: ++this.version, text } });
  }

  /** @type {(line: number, character: number, text: string) => void} */
  insert = (line, character, text) => {
    const contentChanges = [{ range: { start: { line, character }, end: { line, character } }, text }];
    this.notify("textDocument/didChange", { textDocument: { uri, version: ++this.version }, contentChanges });
  };

  /** @returns {Promise<{ code: string, message: string, range: object }[]>} the next ones of the newest version */
  async diagnostics() {
    const isCurrent = (/** @type {Message} */ { method, params }) =>
      method === "textDocument/publishDiagnostics" && params.version === this.version;
    return (await this.wait(isCurrent)).params.diagnostics;
  }

  /** @type {(line: number, character: number) => Promise<string>} */
  hover = async (line, character) =>
    (await this.request("textDocument/hover", { textDocument, position: { line, character } })).result.contents.value;

  fix() {
    return this.request("workspace/executeCommand", { command: "ll1.fix", arguments: [uri] });
  }
}

/** @param {import("node:test").TestContext} context */
function startNative(context) {
  const child = spawn(process.env.LL1_BINARY ?? join(root, "target/release/ll1"), ["lsp"]);
  context.after(() => child.kill());
  const writer = new StreamMessageWriter(child.stdin);
  const client = new Client((message) => void writer.write(message));
  new StreamMessageReader(child.stdout).listen((message) => client.receive(/** @type {Message} */ (message)));
  return client.initialize();
}

/** @param {import("node:test").TestContext} context */
async function startWasm(context) {
  /** @type {import("./server").Thread[]} the first is the one that answers messages */
  const threads = [];
  const events = new EventEmitter();
  const server = startServer({
    wasm: readFileSync(join(folder, "ll1.wasm")),
    startThread(receive, fail) {
      const thread = nodeThread(join(folder, "worker.node.js"))(receive, (error) => {
        fail(error);
        events.emit("ended", thread);
      });
      threads.push(thread);
      events.emit("started", thread);
      return thread;
    },
    receive: (message) => client.receive(JSON.parse(message)),
    log: (line) => events.emit("log", line),
  });
  context.after(() => server.stop());
  const client = new Client((message) => server.send(JSON.stringify(message)));
  return { client: await client.initialize(), threads, events };
}

/** A command that the module does not know makes it panic, as a fault in it would. */
const FATAL = ["no such command"];

/**
 * All that a client can learn about a text.
 * @param {Client} client
 * @param {string} text
 */
async function survey(client, text) {
  // With a sample that fails there are always three rounds of diagnostics, and with one that passes, two.
  client.open(`${text}\n%accept ¿\n`);
  /** @type {unknown[]} */
  const answers = [await client.diagnostics(), await client.diagnostics(), await client.diagnostics()];
  client.open(`${text}\n%reject ¿\n`);
  answers.push(await client.diagnostics(), await client.diagnostics());
  /** @type {(method: string, params?: object) => Promise<any>} */
  const ask = async (method, params) => {
    const { result, error } = await client.request(method, { textDocument, ...params });
    assert.notEqual(error?.code, -32603, method);
    answers.push({ method, params, result, error });
    return result;
  };
  const lines = text.split("\n");
  await ask("textDocument/inlayHint", { range: { start: { line: 0, character: 0 }, end: { line: lines.length, character: 0 } } });
  for (const name of ["documentSymbol", "foldingRange", "formatting", "semanticTokens/full"]) await ask(`textDocument/${name}`);
  await ask("ll1/status");
  await ask("ll1/import", { files: [{ name: "grammar.txt", text }] });
  await ask("ll1/generate", { language: "python" });
  await ask("ll1/compare", { reference: { name: "other.ll1", text: "S -> id" } });
  for (const part of ["outline", "problems", "sets", "table", "diagrams"]) await ask("ll1/panel", { part, items: [0, 1] });
  for (const view of ["sets", "table", "trace", "solution", "page", "reportHtml", "traceHtml"]) await ask("ll1/render", { view, input: "id" });
  for (const [line, content] of lines.entries()) {
    for (const word of content.startsWith("//") ? [] : content.matchAll(/\S+/g)) {
      const position = { line, character: word.index };
      const at = { position, newName: "Q", context: { includeDeclaration: true, triggerKind: 1 } };
      for (const name of ["hover", "definition", "references", "completion", "rename"]) await ask(`textDocument/${name}`, at);
      const actions = await ask("textDocument/codeAction", { range: { start: position, end: position }, context: { diagnostics: [] } });
      for (const action of word.index === 0 ? actions : []) await ask("codeAction/resolve", action);
    }
  }
  return answers;
}

test("its answers equal the native server's, over the examples", async (context) => {
  const [native, { client }] = await Promise.all([startNative(context), startWasm(context)]);
  const names = readdirSync(join(root, "examples")).filter((name) => name.endsWith(".ll1"));
  assert.ok(names.length > 0);
  for (const name of names) {
    const text = readFileSync(join(root, "examples", name), "utf8");
    const [expected, actual] = await Promise.all([survey(native, text), survey(client, text)]);
    expected.forEach((answer, index) => assert.deepEqual(actual[index], answer));
  }
});

test("typing gets its diagnostics during a long search, whose worker is then ended", async (context) => {
  const { client, events } = await startWasm(context);
  client.open(HARD);
  await client.diagnostics();
  let isSearching = true;
  const search = client.fix().finally(() => (isSearching = false));
  assert.match(await client.hover(0, 0), /FIRST/);
  assert.ok(isSearching);
  const ended = once(events, "ended");
  client.insert(0, 0, " ");
  assert.ok((await client.diagnostics()).length > 0);
  assert.equal((await search).result, null);
  await ended;
});

test("a crash loses no text and no settings, and fails only the request under way", async (context) => {
  const { client, threads, events } = await startWasm(context);
  client.notify("workspace/didChangeConfiguration", { settings: { ll1: { hover: { k: 2 } } } });
  client.open("S -> '😀' A t\nA -> a\n");
  let typed = "";
  // Enough edits for the text to be part saved and part in the journal.
  for (const digit of "0123456789".repeat(25)) {
    if (typed.length === 245) threads[0]?.post(FATAL);
    client.insert(0, 13 + typed.length, digit);
    typed += digit;
  }
  const [logged, lost] = [once(events, "log"), client.request("ll1/status", { textDocument })];
  assert.match(String(await logged), /panicked/);
  assert.equal((await lost).error.code, -32603);
  assert.deepEqual(await client.diagnostics(), []);
  assert.match(await client.hover(1, 0), /FIRST2/);
  const completion = await client.request("textDocument/completion", { textDocument, position: { line: 1, character: 5 } });
  assert.ok(JSON.stringify(completion.result).includes(`"t${typed}"`));
});

test("a worker that cannot start is not started for ever, and the next message tries again", async (context) => {
  const { client, threads, events } = await startWasm(context);
  client.open("S -> a\n");
  await client.diagnostics();
  events.once("started", (thread) => queueMicrotask(() => thread.terminate()));
  threads[0]?.terminate();
  while (threads.length < 2) await once(events, "ended");
  await once(events, "ended");
  assert.equal(threads.length, 2);
  assert.match(await client.hover(0, 0), /S -> a/);
});

test("a crash in a job fails that request alone", async (context) => {
  const { client, events } = await startWasm(context);
  client.open("S -> a\n");
  events.once("started", (thread) => thread.terminate());
  const render = () => client.request("ll1/render", { textDocument, view: "sets" });
  assert.equal((await render()).error.code, -32603);
  assert.match((await render()).result.content, /FOLLOW/);
});
