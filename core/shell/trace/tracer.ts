/**
 * Starts a program, and records the files and servers that it and all its children use. This needs no root, and works
 * for static binaries too.
 *
 * A seccomp filter applies to the thread that installs it and to that thread's children. So a spawner thread installs
 * the filter and starts the program, and a listener thread handles the system calls. lp's main thread is not traced.
 */
import type { Activity, Footprint } from "../../model/traced_inputs.ts";
import { platform } from "../platform/mod.ts";
import type { Child, ChildOptions } from "../rpc/start_child_process.ts";
import type { FromSpawner, ListenerSetup, ToSpawner, TraceOptions } from "./thread_messages.ts";

/** Tracing is not possible here. The message says why. */
export class TracingUnavailable extends Error {}

export interface TracedChild extends Child, AsyncDisposable {
  /**
   * Returns what has been recorded since the last call. The first call starts the recording and returns undefined.
   */
  take(): Promise<Footprint | Activity | undefined>;
}

function checkSystem(): void {
  if (Deno.build.os !== "linux") throw new TracingUnavailable("it needs Linux");
  // Deno hides /proc from a program that lacks any permission, and lp then uses the portable platform.
  if (!platform.canTrace) {
    throw new TracingUnavailable("it needs Deno's -A to read /proc, and no LP_PLATFORM=portable");
  }
  const [major, minor] = Deno.osRelease().split(".").map((part) => parseInt(part));
  if (major < 5 || (major === 5 && minor < 5)) throw new TracingUnavailable("it needs Linux 5.5");
}

const threadOf = (name: string): Worker => new Worker(import.meta.resolve(name), { type: "module" });

/** @throws {TracingUnavailable} If tracing is not possible. The program has not been started then. */
export async function startTraced(
  options: ChildOptions,
  traceOptions: TraceOptions,
  onError: (text: string) => void,
): Promise<TracedChild> {
  checkSystem();
  const [spawner, listener] = [threadOf("./spawner_thread.ts"), threadOf("./listener_thread.ts")];
  const request = (message: ToSpawner): void => spawner.postMessage(message);
  const setup: ListenerSetup = {
    options: traceOptions,
    listener: new Int32Array(new SharedArrayBuffer(4)),
    controlPath: `/proc/lp-${crypto.randomUUID()}`,
  };
  const [started, exited, ended] = [
    Promise.withResolvers<void>(),
    Promise.withResolvers<number>(),
    Promise.withResolvers<void>(),
  ];
  const asking: ((result?: Footprint | Activity) => void)[] = [];
  let [isListening, hasEnded] = [false, false];
  const onEnd = (): void => {
    hasEnded = true;
    ended.resolve();
    for (const answer of asking.splice(0)) answer();
  };
  let stream!: ReadableStreamDefaultController<Uint8Array>;
  let isOpen = true;
  const output = new ReadableStream<Uint8Array>({
    start: (given) => void (stream = given),
    cancel: () => void (isOpen = false),
  });
  spawner.onerror = listener.onerror = (event) => {
    event.preventDefault();
    started.reject(new TracingUnavailable(event.message));
    onEnd();
  };
  spawner.onmessage = ({ data }: MessageEvent<FromSpawner>) => {
    if ("output" in data) isOpen && stream.enqueue(data.output);
    else if ("stderr" in data) onError(data.stderr);
    else if ("exit" in data) exited.resolve(data.exit);
    else if ("refusal" in data) started.reject(new TracingUnavailable(data.refusal));
    else started.resolve();
  };
  listener.onmessage = ({ data }) => {
    if ("result" in data) return asking.shift()?.(data.result);
    if (data.hasEnded) return onEnd();
    isListening = true;
    listener.postMessage(setup);
    request({ start: options, setup });
  };
  const dispose = async (): Promise<void> => {
    if (isListening && !hasEnded) request({ action: "end" }), await ended.promise;
    for (const thread of [spawner, listener]) thread.terminate();
  };
  await started.promise.catch(async (error) => {
    await dispose();
    throw error;
  });
  return {
    output,
    exited: exited.promise,
    send: (send) => request({ send }),
    closeInput: () => request({ action: "closeInput" }),
    kill: () => request({ action: "kill" }),
    take: () =>
      new Promise((resolve) =>
        hasEnded ? resolve(undefined) : (asking.push(resolve), request({ action: "ask" }))
      ),
    [Symbol.asyncDispose]: dispose,
  };
}
