/** Starts a program, and finds out what it and all its children use. It needs no root, and sees static binaries too. */
import type { Footprint, NetworkUse } from "../../model/footprint.ts";
import { platform } from "../platform/mod.ts";
import type { Child, ChildOptions } from "../rpc/child.ts";
import type { FromSpawner, ListenerSetup, ToSpawner, TraceOptions } from "./thread_messages.ts";

/** Tracing is not possible here. The message says why. */
export class TracingUnavailable extends Error {}

export interface TracedChild extends Child, AsyncDisposable {
  /** Gives what has been found since the last call, and nothing at the first. */
  take(): Promise<Footprint | NetworkUse | undefined>;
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

/** @throws {TracingUnavailable} Then nothing has been started. */
export async function startTraced(
  options: ChildOptions,
  traceOptions: TraceOptions,
  onError: (text: string) => void,
): Promise<TracedChild> {
  checkSystem();
  const [spawner, listener] = [threadOf("./spawner_thread.ts"), threadOf("./listener_thread.ts")];
  const order = (message: ToSpawner): void => spawner.postMessage(message);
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
  const asking: ((result?: Footprint | NetworkUse) => void)[] = [];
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
    else if ("said" in data) onError(data.said);
    else if ("exit" in data) exited.resolve(data.exit);
    else if ("refusal" in data) started.reject(new TracingUnavailable(data.refusal));
    else started.resolve();
  };
  listener.onmessage = ({ data }) => {
    if ("result" in data) return asking.shift()?.(data.result);
    if (data.hasEnded) return onEnd();
    isListening = true;
    listener.postMessage(setup);
    order({ start: options, setup });
  };
  const dispose = async (): Promise<void> => {
    if (isListening && !hasEnded) order({ act: "end" }), await ended.promise;
    for (const thread of [spawner, listener]) thread.terminate();
  };
  await started.promise.catch(async (error) => {
    await dispose();
    throw error;
  });
  return {
    output,
    exited: exited.promise,
    send: (send) => order({ send }),
    closeInput: () => order({ act: "closeInput" }),
    kill: () => order({ act: "kill" }),
    take: () =>
      new Promise((resolve) => hasEnded ? resolve(undefined) : (asking.push(resolve), order({ act: "ask" }))),
    [Symbol.asyncDispose]: dispose,
  };
}
