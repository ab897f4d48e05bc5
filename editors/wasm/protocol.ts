// What passes between the host, a worker and the module.
// `server/src/lsp/wasm.rs` declares the same commands, and `runtime/wasm.rs` beside it the same effects.

export type Command =
  | { receive: string }
  | "idle"
  | { wake: number }
  | { finish: { id: number; outcome: string | null } }
  | "save"
  | { restore: string }
  | { run: string };

/** A piece of slow work. A worker that has run a job on the same revision still has its analysis. */
export interface Job {
  id: number;
  revision: number;
  work: string;
}

export type Effect =
  | { type: "send"; message: string }
  | ({ type: "start" } & Job)
  | { type: "stop"; id: number }
  | { type: "timer"; id: number; milliseconds: number }
  | { type: "saved"; saved: string }
  | { type: "ran"; outcome: string }
  | { type: "log"; text: string };

/** A worker gets the module first, and then batches of commands. */
export type ToWorker = { wasm: Uint8Array } | Command[];

/** A worker keeps its own timers. After `crashed` it is of no more use. */
export type FromWorker = Exclude<Effect, { type: "timer" }> | { type: "crashed"; cause: string };

/** A worker, as Node and browsers both have it. */
export interface Thread {
  post(data: unknown): void;
  terminate(): void;
}

export type StartThread = (receive: (data: unknown) => void, fail: (error: unknown) => void) => Thread;
