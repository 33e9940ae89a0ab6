/** The thread that `watchdog.ts` starts. */
import type { Problem } from "../../base/problem.ts";
import { describe } from "../../base/problem.ts";
import { writeAll } from "../../base/write_all.ts";
import { Log } from "../../model/log.ts";
import { endAllTagged } from "../../shell/platform/linux/process_tree.ts";
import type { Flags } from "./arguments.ts";
import type { Order } from "./watchdog.ts";

/** Milliseconds without a sign of life after which lp's thread counts as held. */
const PATIENCE = 1000;

const thread = self as unknown as Worker;
const watched = new Map<number, { place: Omit<Problem, "message">; seconds: number; end: number }>();
let isInterrupted = false;

/** In a thread, `Deno.exit` would end only that. */
function exit(code: number): void {
  try {
    const library = Deno.build.os === "darwin" ? "libSystem.dylib" : "libc.so.6";
    Deno.dlopen(library, { _exit: { parameters: ["i32"], result: "void" } }).symbols._exit(code);
  } catch {
    Deno.kill(Deno.pid, "SIGKILL");
  }
}

async function giveUp(problem: Problem, tags: number, flags: Flags): Promise<void> {
  try {
    writeAll(Deno.stderr, `error: ${describe(problem)}\n`);
    await endAllTagged(tags);
    const log = new Log();
    log.error(problem);
    const { giveReport } = await import("./emit_report.ts");
    await giveReport(log.report([]), flags, (text) => void writeAll(Deno.stdout, text));
  } finally {
    exit(isInterrupted ? 130 : 1);
  }
}

function watch(pulse: Int32Array, tags: number, flags: Flags): void {
  let [beat, since] = [0, performance.now()];
  const timer = setInterval(() => {
    const now = performance.now();
    if (Atomics.load(pulse, 0) !== beat) [beat, since] = [Atomics.load(pulse, 0), now];
    const late = watched.values().find(({ end }) => end < now - PATIENCE / 2);
    if (now - since < PATIENCE || !(late || isInterrupted)) return;
    clearInterval(timer);
    const { place = { page: "", line: 0 } } = late ?? [...watched.values()].at(-1) ?? {};
    const why = late ? `timed out after ${late.seconds} s (timeout=${late.seconds})` : "interrupted";
    giveUp({ ...place, message: `${why}. A plugin would not stop, so the run ends here` }, tags, flags);
  }, 100);
}

for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  Deno.addSignalListener(name, () => isInterrupted = true);
}
thread.onmessage = ({ data: order }: MessageEvent<Order>) => {
  if ("pulse" in order) return watch(order.pulse, order.tags, order.flags);
  const { id, place, seconds = 0 } = order;
  if (place) watched.set(id, { place, seconds, end: performance.now() + (seconds || Infinity) * 1000 });
  else watched.delete(id);
};
thread.postMessage("ready");
