// The inside of a worker: one instance of the module, and its timers.
import type { Command, Effect, FromWorker, ToWorker } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  reserve_command(length: number): number;
  run_command(): void;
}

/** Returns the function that takes whatever is posted to the worker. */
export function serveInWorker(post: (data: FromWorker) => void): (data: unknown) => void {
  let module: Exports | undefined;
  let idleTimer: ReturnType<typeof setTimeout> | undefined;

  function instantiate(wasm: Uint8Array): Exports {
    const effect = (address: number, length: number): void => {
      // Addresses are unsigned, and JavaScript reads those above 2 GB as negative.
      const bytes = new Uint8Array(exports.memory.buffer, address >>> 0, length);
      perform(JSON.parse(new TextDecoder().decode(bytes)) as Effect);
    };
    const instance = new WebAssembly.Instance(new WebAssembly.Module(wasm as BufferSource), { host: { effect } });
    const exports = instance.exports as unknown as Exports;
    return exports;
  }

  function perform(effect: Effect): void {
    if (effect.type === "timer") {
      runLater({ wake: effect.id }, effect.milliseconds);
    } else {
      post(effect);
    }
  }

  function run(command: Command): void {
    if (!module) return;
    const bytes = new TextEncoder().encode(JSON.stringify(command));
    const address = module.reserve_command(bytes.length) >>> 0;
    new Uint8Array(module.memory.buffer, address, bytes.length).set(bytes);
    module.run_command();
  }

  function runLater(command: Command, milliseconds: number): ReturnType<typeof setTimeout> {
    return setTimeout(() => guard(() => run(command)), milliseconds);
  }

  /** A trap leaves the module's memory in any state, so the instance is never entered again. */
  function guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      module = undefined;
      post({ type: "crashed", cause: String(error) });
    }
  }

  return (data) =>
    guard(() => {
      const posted = data as ToWorker;
      if (!Array.isArray(posted)) {
        module = instantiate(posted.wasm);
        return;
      }
      posted.forEach(run);
      // The edits that are already waiting come first, so that a burst is analysed once.
      clearTimeout(idleTimer);
      idleTimer = runLater("idle", 0);
    });
}
