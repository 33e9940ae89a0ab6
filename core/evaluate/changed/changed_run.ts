/** One evaluation under `--changed`: it reuses or traces each group of pages when its turn comes, and keeps records. */
import { messageOf } from "../../base/problem.ts";
import type { Footprint } from "../../model/footprint.ts";
import type { Outcome } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { Plan } from "../plan/plan.ts";
import type { PlannedBlock } from "../plan/planner.ts";
import type { Executor } from "../run/executor.ts";
import type { ReuseDecision, RunHistory } from "../run/run_options.ts";
import { type Course, isGoverned, nameOfGroup, type Recall } from "./record_lookup.ts";
import type { GroupRecord, Memo, Outline } from "./record_store.ts";
import type { Lease, TracerOptions, Tracers } from "./traced_workers.ts";

const UNCHANGED = "nothing that its page uses has changed";

/** A group whose first page has begun. */
interface Turn {
  pages: readonly Page[];
  course: Course;
  outline?: Outline;
  lease?: Promise<Lease | undefined>;
  memos: Record<string, Memo[]>;
  hasPassed: boolean;
  /** Whether a file that a block keeps has been compared, and not written. */
  isDry?: boolean;
  footprint?: Footprint;
}

/** The files that some pages depend on. */
export interface Dependence extends Pick<Footprint, "inputs" | "left"> {
  pages: readonly Page[];
}

function memoOf(task: PlannedBlock, { status, reason, isUnmet }: Outcome): Memo {
  return isUnmet ? { unmet: reason } : status === "ran" ? { entry: task.entry! } : null;
}

export class ChangedRun implements RunHistory, AsyncDisposable {
  readonly #groups = new Map<Page, Page[]>();
  readonly #turns = new Map<Page[], Turn>();
  readonly #lingering: Turn[] = [];
  #tracers?: Promise<Tracers>;

  constructor(
    readonly plan: Plan,
    readonly recall: Recall,
    readonly local: Executor,
    readonly options: TracerOptions & { isForced: boolean },
  ) {
    for (const group of plan.groups) {
      const planned = group.filter((page) => plan.blocks.has(page));
      for (const page of planned) this.#groups.set(page, planned);
    }
  }

  #turnOf(page: Page): Turn {
    const pages = this.#groups.get(page)!;
    let turn = this.#turns.get(pages);
    if (turn) return turn;
    const isBroken = pages.some((page) => this.plan.broken.has(page) || page.virtual);
    const isKept = this.options.keepScratch &&
      pages.some((page) => this.plan.blocks.get(page)!.some(({ setup }) => setup.scratch !== undefined));
    const flag = this.options.isForced ? "--force" : isKept ? "--keep-scratch" : undefined;
    const course: Course = isBroken ? { name: "own" } : this.recall.courseOf(pages, this.plan, flag);
    this.#turns.set(pages, turn = { pages, course, memos: {}, hasPassed: true });
    if (course.name !== "reuse" && pages.some(({ blocks }) => blocks.length)) this.recall.distrustGlances();
    if (course.name === "trace") {
      turn.outline = this.recall.outlineOf(pages, this.plan);
      this.#tracers ??= import("./traced_workers.ts").then(({ Tracers }) => new Tracers(this.options));
      turn.lease = this.#tracers.then((tracers) => tracers.lease());
    }
    return turn;
  }

  readonly executorFor = async (page: Page): Promise<Executor> =>
    (await this.#turnOf(page).lease)?.executor ?? this.local;

  reuseDecisionFor(task: PlannedBlock): ReuseDecision | undefined {
    const { course } = this.#turnOf(task.page);
    if (course.name !== "reuse") {
      return course.name !== "own" && isGoverned(task) && !task.markupOnly
        ? { runs: course.reason }
        : undefined;
    }
    const memo = course.record.memos[task.page.path][this.plan.blocks.get(task.page)!.indexOf(task)];
    if (memo && "unmet" in memo) return memo;
    return memo && isGoverned(task) ? { reuses: memo.entry, reason: UNCHANGED } : {
      reuses: task.entry,
      reason: task.policy.when === "never" ? task.policy.because : "its cached result is valid",
    };
  }

  async pageEnded(page: Page, outcomes: readonly Outcome[], hasPassed: boolean): Promise<void> {
    const turn = this.#turnOf(page);
    const tasks = this.plan.blocks.get(page)!;
    turn.hasPassed &&= hasPassed;
    turn.isDry ||= outcomes.some(({ sideFiles: companions }) => companions?.length);
    turn.memos[page.path] = tasks.map((task, i) => memoOf(task, outcomes[i]));
    if (turn.pages.some(({ path }) => !turn.memos[path])) return;
    const all = turn.pages.flatMap((page) => this.plan.blocks.get(page)!);
    const lease = await turn.lease;
    // What such a process does later is this group's doing too.
    if (await lease?.hasBackground()) this.#lingering.push(turn);
    else turn.footprint = await lease?.end(all.some((task) => !this.recall.modes.isBuiltIn(task)));
  }

  #recordOf(turn: Turn): GroupRecord | undefined {
    const { footprint, outline, memos, hasPassed } = turn;
    if (!footprint || !hasPassed || this.options.signal.aborted) return undefined;
    const { inputs, left, servers } = footprint;
    const isServing = this.#turns.values().some((other) =>
      other !== turn && other.footprint?.visited.some((name) => servers.includes(name))
    );
    const isFleeting = Object.values(memos).flat().some((memo) =>
      memo && "entry" in memo && memo.entry.rerun
    );
    const doubt = footprint.doubt ??
      (isServing
        ? "another page uses its server"
        : isFleeting
        ? "one of its results cannot be cached"
        : turn.isDry
        ? "its last run only compared the files that it keeps"
        : undefined);
    return { ...outline!, inputs, left, doubt, memos };
  }

  /** Writes the records of the groups that ran, and removes those of the groups that failed. */
  async save(): Promise<void> {
    for (const turn of this.#lingering.splice(0)) turn.footprint = await (await turn.lease)!.end(true);
    const { records } = this.recall;
    try {
      for (const turn of this.#turns.values()) {
        if (turn.course.name === "trace" || !turn.hasPassed) {
          records.write(nameOfGroup(turn.pages), this.#recordOf(turn));
        }
      }
      if (this.#tracers) records.sweep();
    } catch (error) {
      this.options.say("note", {
        page: "",
        line: 0,
        message: `Cannot keep the record for --changed: ${messageOf(error)}`,
      });
    }
  }

  /** For each group, as far as that is known. */
  dependences(): Dependence[] {
    return [...this.#turns.values()].flatMap(({ pages, course, footprint }) => {
      const known = course.name === "reuse" ? course.record : footprint;
      return known ? { pages, inputs: known.inputs, left: known.left } : [];
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await (await this.#tracers)?.[Symbol.asyncDispose]();
  }
}
