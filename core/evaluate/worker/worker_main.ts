/** The main module of a worker. It runs the project's code for another lp, which has sandboxed it or traces it. */
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { messageOf } from "../../base/problem.ts";
import type { Job } from "../../model/block_job.ts";
import { Log } from "../../model/log.ts";
import type { Watchdog } from "../../model/options.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import type { PageHook } from "../../model/result.ts";
import type { ReplaceContext, ReplacementTable } from "../../read/replace/replacement_table_types.ts";
import { connectToParent } from "../../shell/rpc/connect_to_parent.ts";
import { platform } from "../../shell/platform/mod.ts";
import type { InputHasher } from "../cache/input_hashes.ts";
import type { Hashes, JobOptions } from "../run/executor.ts";
import { LocalExecutor } from "../run/local_executor.ts";
import { Runtime } from "../run/long_lived_resources.ts";
import { receivedJob, type SentExecution, type SentJob } from "./worker_messages.ts";

export interface WorkerInit {
  project: Project;
  keepScratch: boolean;
  /** Whether a remote plugin's first use is written to `lp.lock`. */
  pins: boolean;
  /** Whether the worker's files can differ from those of the lp that started it, as in the sandbox. */
  hasOwnFiles: boolean;
  /** Whether sessions must stay out of tmux, whose server would be the user's own. Default: false. */
  avoidsTmux?: boolean;
}

const { exit } = Deno;
const [interruption, secondInterruption] = [new AbortController(), new AbortController()];
const pages = new Map<string, Page>();
const hasBackground = platform.backgroundCheck();
const hooks: PageHook[] = [];
let init: WorkerInit;
let executor: LocalExecutor | undefined;
let table: ReplacementTable | undefined;

const channel = connectToParent(async () => {
  interruption.abort();
  secondInterruption.abort();
  await Promise.allSettled([executor?.runtime[Symbol.asyncDispose](), table?.[Symbol.asyncDispose]?.()]);
  exit(0);
});

Deno.exit = globalThis.close = (code = 0) => {
  throw new Error(`it called exit(${code})`);
};
const onStray = (event: Event, cause: unknown): void => {
  event.preventDefault();
  channel.notify("say", "error", {
    page: "",
    line: 0,
    message: `Uncaught outside any block: ${messageOf(cause)}`,
  });
};
addEventListener("unhandledrejection", (event) => onStray(event, event.reason));
addEventListener("error", (event) => onStray(event, event.error));

const watchdog: Watchdog = (_, seconds) => {
  const id = crypto.randomUUID();
  channel.notify("watch", id, seconds);
  return Promise.resolve({ [Symbol.dispose]: () => channel.notify("watch", id) });
};

function jobOf(job: SentJob): Job {
  if (init.avoidsTmux && job.block.params.terminal) job.block.params.terminal = "pty";
  return receivedJob(job, pages.get(job.page)!);
}

const signalFor = ({ setup }: SentJob): AbortSignal =>
  (setup.cleanup ? secondInterruption : interruption).signal;

/**
 * All pages share one import of this module, which has a top-level `await`. Deno 2.9 panics if two imports wait for such
 * a module, and the code after one of them imports another.
 */
let hashing: Promise<typeof import("../../base/xxhash.ts")> | undefined;

async function inputsFor({ block }: Job): Promise<InputHasher> {
  const inputs = new (await import("../cache/input_hashes.ts")).InputHasher(
    init.project,
    (await (hashing ??= import("../../base/xxhash.ts"))).hash,
  );
  await inputs.prepare([block]);
  return inputs;
}

function setVariables(env: Record<string, string>): void {
  for (const name of Object.keys(init?.project.env ?? {})) if (!(name in env)) Deno.env.delete(name);
  for (const [name, value] of Object.entries(env)) Deno.env.set(name, value);
}

channel.methods = {
  open(given: WorkerInit) {
    setVariables(given.project.env);
    init = given;
    // The first scratch folder makes lp list the system's temporary folder. The tracer must not count that as a
    // page's input.
    if (!given.hasOwnFiles) new ScratchFolder()[Symbol.dispose]();
    const log = new Log((event) => "problem" in event && channel.notify("say", event.type, event.problem));
    const onKept = (page: string, folder: string): void =>
      log.note({ page, line: 0, message: `Its scratch folder stays at ${folder}` });
    const runtime = new Runtime(
      given.project,
      interruption.signal,
      watchdog,
      given.keepScratch ? onKept : undefined,
    );
    runtime.onLateNote = (note) => log.note(note);
    runtime.modes.pins = given.pins;
    executor = new LocalExecutor(given.project, runtime, log);
  },
  withhold(names: string[]) {
    for (const name of names) delete init.project.env[name], Deno.env.delete(name);
  },
  interrupt: () => interruption.abort(),
  begin(page: Page, keys: string[]) {
    pages.set(page.path, page);
    return executor!.begin(page, keys);
  },
  unmetRequirement: (job: SentJob) => executor!.unmetRequirement(jobOf(job), signalFor(job)),
  hasSession: (job: SentJob) => executor!.hasSession(jobOf(job)),
  endSession: (job: SentJob) => executor!.endSession(jobOf(job)),
  async run(sent: SentJob, options: Omit<JobOptions, "signal">): Promise<SentExecution> {
    const job = jobOf(sent);
    const { deps, src, scratch } = job.block.params;
    let inputs = init.hasOwnFiles && (deps || src || scratch) ? await inputsFor(job) : undefined;
    const before = inputs?.depsOf(job);
    const { verdicts: _, ...execution } = await executor!.run(job, { ...options, signal: signalFor(sent) });
    if (init.hasOwnFiles && execution.dependencies.length) inputs ??= await inputsFor(job);
    const hashes = inputs &&
      { deps: before, inputs: inputs.hashesOf([...inputs.namedBy(job), ...execution.dependencies]) };
    return { ...execution, hooks: execution.hooks.map((hook) => hooks.push(hook) - 1), hashes };
  },
  async changedInput(sent: SentJob, hashes: Hashes) {
    const job = jobOf(sent);
    return (await inputsFor(job)).changed(job, { mode: job.block.mode, ...hashes }, []);
  },
  async end(page: string, hasHooks: boolean) {
    // A traced page must read the project's modules itself, or the trace would miss them.
    if (!init.hasOwnFiles) await executor!.runtime.release("pages");
    return executor!.end(pages.get(page)!, hasHooks);
  },
  hasBackground,
  hook: (number: number, html: string) => hooks[number](html),
  inventory: async (folder: string) =>
    (await import("../../base/files/folder_snapshot.ts")).snapshotFolder(folder),
  async table() {
    table = await (await import("../modes/load_replacement_table.ts")).loadTable(init.project, () => {});
    return table?.entries.map(([key, value]) => typeof value === "function" ? [key] : [key, value ?? null]);
  },
  replace: (index: number, context: ReplaceContext) =>
    (table!.entries[index][1] as (context: ReplaceContext) => unknown)(context),
};
channel.notify("ready");
