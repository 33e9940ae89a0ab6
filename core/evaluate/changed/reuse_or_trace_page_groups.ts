/**
 * One evaluation under `--changed`.
 *
 * Pages that share a session or are linked by `after` form a group. When the first page of a group starts, lp either
 * reuses the group's recorded results or runs the group in a traced worker. Its sandboxed blocks run in a traced
 * sandbox of the group's own. At the end lp saves a record for each traced group.
 */
import { messageOf } from "../../base/problem.ts";
import type { Footprint } from "../../model/traced_inputs.ts";
import type { Outcome } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { Plan } from "../plan/prepare_plan.ts";
import type { PlannedBlock } from "../plan/planner.ts";
import type { Executor } from "../run/executor.ts";
import type { ReuseDecision, RunHistory } from "../run/run_options.ts";
import { type GroupSandbox, mergeFootprints } from "./group_sandbox.ts";
import { type GroupDecision, isDecidedByChanged, type RecordLookup } from "./decide_reuse_from_record.ts";
import type { GroupKey, GroupRecord, SavedResult } from "./record_store.ts";
import type { TracedWorkerOptions, TracedWorkers, WorkerLease } from "./traced_worker_pool.ts";

const UNCHANGED = "nothing that its page uses has changed";

/** The state of a group whose first page has started. */
interface GroupRun {
  pages: readonly Page[];
  decision: GroupDecision;
  key?: GroupKey;
  lease?: Promise<WorkerLease | undefined>;
  sandbox?: GroupSandbox;
  /** Whether a block has a post-page hook, which lp will call in the block's worker. */
  hasHooks?: boolean;
  savedResults: Record<string, SavedResult[]>;
  hasPassed: boolean;
  /** Whether a block's side file was only compared with the disk and not written, as under `update --check`. */
  onlyComparedFiles?: boolean;
  footprint?: Footprint;
}

/** The files that the pages of one group read and left behind. */
export interface GroupInputs extends Pick<Footprint, "inputs" | "left"> {
  pages: readonly Page[];
}

function savedResultOf(task: PlannedBlock, { status, reason, isUnmet }: Outcome): SavedResult {
  return isUnmet ? { unmet: reason } : status === "ran" ? { entry: task.entry! } : null;
}

export class ChangedRun implements RunHistory, AsyncDisposable {
  readonly #groups = new Map<Page, Page[]>();
  readonly #runs = new Map<Page[], GroupRun>();
  readonly #withBackground: GroupRun[] = [];
  #workers?: Promise<TracedWorkers>;

  constructor(
    readonly plan: Plan,
    readonly lookup: RecordLookup,
    readonly local: Executor,
    readonly options: TracedWorkerOptions & { isForced: boolean },
  ) {
    for (const group of plan.groups) {
      const planned = group.filter((page) => plan.blocks.has(page));
      for (const page of planned) this.#groups.set(page, planned);
    }
  }

  #runOf(page: Page): GroupRun {
    const pages = this.#groups.get(page)!;
    let run = this.#runs.get(pages);
    if (run) return run;
    const isBroken = pages.some((page) => this.plan.broken.has(page) || page.virtual);
    const isKept = this.options.keepScratch &&
      pages.some((page) => this.plan.blocks.get(page)!.some(({ setup }) => setup.scratch !== undefined));
    const flag = this.options.isForced ? "--force" : isKept ? "--keep-scratch" : undefined;
    const decision: GroupDecision = isBroken ? { name: "own" } : this.lookup.decide(pages, this.plan, flag);
    this.#runs.set(pages, run = { pages, decision: decision, savedResults: {}, hasPassed: true });
    if (decision.name !== "reuse" && pages.some(({ blocks }) => blocks.length)) {
      this.lookup.stopCachingStates();
    }
    if (decision.name !== "trace") return run;
    run.key = this.lookup.keyOf(pages, this.plan);
    const { hasInside, hasOutside } = this.lookup.sidesOf(pages);
    if (hasInside) run.sandbox = this.lookup.sandboxes!.create();
    if (hasOutside) {
      this.#workers ??= import("./traced_worker_pool.ts").then(({ TracedWorkers }) =>
        new TracedWorkers(this.options)
      );
      run.lease = this.#workers.then((workers) => workers.lease());
    }
    return run;
  }

  readonly executorFor = async (page: Page): Promise<Executor> =>
    (await this.#runOf(page).lease)?.executor ?? this.local;

  /** The sandbox of the page's group. Undefined if the group is not traced. */
  readonly sandboxFor = (page: Page): GroupSandbox | undefined => this.#runOf(page).sandbox;

  reuseDecisionFor(task: PlannedBlock): ReuseDecision | undefined {
    const { decision } = this.#runOf(task.page);
    if (decision.name !== "reuse") {
      return decision.name !== "own" && isDecidedByChanged(task) && !task.markupOnly
        ? { runs: decision.reason }
        : undefined;
    }
    const saved =
      decision.record.savedResults[task.page.path][this.plan.blocks.get(task.page)!.indexOf(task)];
    if (saved && "unmet" in saved) return saved;
    return saved && isDecidedByChanged(task) ? { reuses: saved.entry, reason: UNCHANGED } : {
      reuses: task.entry,
      reason: task.policy.when === "never" ? task.policy.because : "its cached result is valid",
    };
  }

  async pageEnded(page: Page, outcomes: readonly Outcome[], hasPassed: boolean): Promise<void> {
    const run = this.#runOf(page);
    const tasks = this.plan.blocks.get(page)!;
    run.hasPassed &&= hasPassed;
    run.onlyComparedFiles ||= outcomes.some(({ sideFiles: companions }) => companions?.length);
    run.hasHooks ||= outcomes.some(({ hooks }) => hooks?.length);
    run.savedResults[page.path] = tasks.map((task, i) => savedResultOf(task, outcomes[i]));
    if (run.pages.some(({ path }) => !run.savedResults[path])) return;
    const all = run.pages.flatMap((page) => this.plan.blocks.get(page)!);
    const lease = await run.lease;
    // Whatever a background process does later also belongs to this group, so keep tracing until the run ends.
    if (await lease?.hasBackground() || await run.sandbox?.mayServeOthers()) this.#withBackground.push(run);
    else await this.#endTracing(run, all.some((task) => !this.lookup.modes.isBuiltIn(task)));
  }

  /** Stores what the group has used, unless the trace of one of its sides was lost. */
  async #endTracing(run: GroupRun, hasLoadedProjectCode: boolean): Promise<void> {
    const footprints: (Footprint | undefined)[] = [];
    if (run.lease) footprints.push(await (await run.lease)?.end(hasLoadedProjectCode));
    if (run.sandbox) footprints.push(await run.sandbox.takeFootprint());
    if (!run.hasHooks) await run.sandbox?.[Symbol.asyncDispose]();
    if (footprints.length && footprints.every((each) => !!each)) {
      run.footprint = footprints.reduce(mergeFootprints);
    }
  }

  #recordOf(run: GroupRun): GroupRecord | undefined {
    const { footprint, key: key, savedResults: savedResults, hasPassed } = run;
    if (!footprint || !hasPassed || this.options.signal.aborted) return undefined;
    const { inputs, left, servers } = footprint;
    const isServing = this.#runs.values().some((other) =>
      other !== run && other.footprint?.visited.some((name) => servers.includes(name))
    );
    const isUncacheable = Object.values(savedResults).flat().some((saved) =>
      saved && "entry" in saved && saved.entry.rerun
    );
    const doubt = footprint.doubt ??
      (isServing
        ? "another page uses its server"
        : isUncacheable
        ? "one of its results cannot be cached"
        : run.onlyComparedFiles
        ? "its last run only compared the files that it keeps"
        : undefined);
    return { ...key!, inputs, left, doubt, savedResults: savedResults };
  }

  /** Writes the records of the groups that ran, and removes those of the groups that failed. */
  async save(): Promise<void> {
    for (const run of this.#withBackground.splice(0)) await this.#endTracing(run, true);
    const { records } = this.lookup;
    try {
      for (const run of this.#runs.values()) {
        if (run.decision.name === "trace" || !run.hasPassed) {
          records.write(this.lookup.nameOf(run.pages), this.#recordOf(run));
        }
      }
      if (this.#runs.values().some(({ key }) => key)) records.sweep();
    } catch (error) {
      this.options.say("note", {
        page: "",
        line: 0,
        message: `Cannot keep the record for --changed: ${messageOf(error)}`,
      });
    }
  }

  /** Whether a group has run in a sandbox of its own without a complete trace. */
  get hasLostSandboxTrace(): boolean {
    return this.#runs.values().some(({ sandbox, footprint }) => sandbox && !footprint);
  }

  /** Returns the inputs of each group that has a record or was traced. */
  groupInputs(): GroupInputs[] {
    return [...this.#runs.values()].flatMap(({ pages, decision: decision, footprint }) => {
      const known = decision.name === "reuse" ? decision.record : footprint;
      return known ? { pages, inputs: known.inputs, left: known.left } : [];
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const parts = [await this.#workers, ...this.#runs.values().map(({ sandbox }) => sandbox)];
    await Promise.all(parts.map((part) => part?.[Symbol.asyncDispose]()));
  }
}
