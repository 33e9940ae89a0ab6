/** The thread that `watchdog.ts` starts. */
import type { Problem } from "../../base/problem.ts";
import { describe } from "../../base/problem.ts";
import { writeAll } from "../../base/write_all.ts";
import { Log } from "../../model/log.ts";
import { sendSignal } from "../../shell/platform/common/signal_and_end_processes.ts";
import { platform } from "../../shell/platform/mod.ts";
import type { Flags } from "./arguments.ts";
import type { WatchdogMessage } from "./watchdog.ts";

/** The main thread counts as blocked after this many milliseconds without a heartbeat. */
const STALL_LIMIT = 1000;

const thread = self as unknown as Worker;
const watched = new Map<number, { place: Omit<Problem, "message">; seconds: number; end: number }>();
let isInterrupted = false;

/** Ends the whole process. `Deno.exit` would end only this thread. */
function exit(code: number): void {
  try {
    const library = Deno.build.os === "darwin" ? "libSystem.dylib" : "libc.so.6";
    Deno.dlopen(library, { _exit: { parameters: ["i32"], result: "void" } }).symbols._exit(code);
  } catch {
    Deno.kill(Deno.pid, "SIGKILL");
  }
}

async function reportAndExit(problem: Problem, tags: number, flags: Flags): Promise<void> {
  try {
    writeAll(Deno.stderr, `error: ${describe(problem)}\n`);
    await platform.endAllTrees(tags);
    const log = new Log();
    log.error(problem);
    const { emitReport } = await import("./emit_report.ts");
    await emitReport(log.report([]), flags, (text) => void writeAll(Deno.stdout, text));
  } finally {
    exit(isInterrupted ? 130 : 1);
  }
}

function watch(heartbeat: Int32Array, tags: number, flags: Flags, owner?: number): void {
  let [beat, since] = [0, performance.now()];
  const timer = setInterval(() => {
    const now = performance.now();
    if (Atomics.load(heartbeat, 0) !== beat) [beat, since] = [Atomics.load(heartbeat, 0), now];
    const late = watched.values().find(({ end }) => end < now - STALL_LIMIT / 2);
    if (owner && !sendSignal(owner, 0)) isInterrupted = true;
    if (now - since < STALL_LIMIT || !(late || isInterrupted)) return;
    clearInterval(timer);
    const { place = { page: "", line: 0 } } = late ?? [...watched.values()].at(-1) ?? {};
    const why = late ? `timed out after ${late.seconds} s (timeout=${late.seconds})` : "interrupted";
    reportAndExit(
      { ...place, message: `${why}. A plugin would not stop, so the run ends here` },
      tags,
      flags,
    );
  }, 100);
}

for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  Deno.addSignalListener(name, () => isInterrupted = true);
}
thread.onmessage = ({ data: message }: MessageEvent<WatchdogMessage>) => {
  if ("heartbeat" in message) return watch(message.heartbeat, message.tags, message.flags, message.owner);
  const { id, place, seconds = 0 } = message;
  if (place) watched.set(id, { place, seconds, end: performance.now() + (seconds || Infinity) * 1000 });
  else watched.delete(id);
};
thread.postMessage("ready");
