import { type Block, sharedStateKey } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";
import type { BlockSetup } from "../../model/block_setup.ts";
import type { Baseline, Entry } from "../cache/file_format.ts";
import type { Policy } from "./eval_policy.ts";

/** A block, with all that decides whether it runs. */
export interface Task {
  page: Page;
  block: Block;
  key: string;
  setup: BlockSetup;
  /** The path of the first page of its lane. */
  lane: string;
  policy: Policy;
  /** Whether its mode only turns the body into markup, and so always renders. */
  markupOnly: boolean;
  /** Its cached result. */
  entry?: Entry;
}

export interface Decision {
  action: "run" | "reuse" | "skip";
  reason: string;
  /** The earlier blocks of its session that came from the cache, and must run after all, in a new session. */
  replay?: Task[];
  /** Whether its session is to start afresh, should one of that name be open. */
  restart?: boolean;
}

/** What the planner needs to know of the world. */
export interface Evidence {
  /** Says which input differs from what the task's cached result was made with, if one does. */
  changedInput(task: Task, entry: Entry): string | undefined;
  baselineOf(page: Page): Baseline;
  hash(text: string): string;
}

/** The blocks that share one session, from its start to its end. */
interface Stretch {
  tasks: Task[];
  /** Whether it is being run from its start. */
  replaying?: boolean;
}

/** Stands for the history of a result that was made without the earlier blocks of its session. */
const INCOMPLETE = "incomplete";

/** A scratch folder is new at every run, so what a block finds there can only come from the others on its page. */
const isPageWide = ({ policy: { when }, setup }: Task): boolean =>
  when === "on_page_change" || (when === "auto" && setup.scratch !== undefined);

/** The same goes for the pages of a lane, which share that folder. */
const isLaneWide = (task: Task): boolean => task.setup.scratch !== undefined && isPageWide(task);

const isNeverReused = ({ policy: { when }, markupOnly, entry }: Task): boolean =>
  !markupOnly && when !== "never" && (when === "always" || !!entry?.rerun);

/**
 * Decides, block by block, whether to run, reuse or skip. Each is decided when its turn comes, since an earlier
 * block may have rewritten its inputs.
 */
export class Planner {
  readonly #stretches = new Map<Task, Stretch>();
  readonly #previous = new Map<Task, Task>();
  readonly #pages: Map<Page, Task[]>;
  readonly #pageChanges = new Map<Page, string | undefined>();
  /** By lane, the pages that use its scratch folder. */
  readonly #sharers = new Map<string, Set<Page>>();
  /** For a block in a scratch folder: a later block in that folder which runs whatever the cache holds. */
  readonly #laterUncached = new Map<Task, Task>();
  readonly #changedSharers = new Map<string, Page | undefined>();
  /** For each session block that ran, a hash of everything that its session has seen, itself included. */
  readonly #histories = new Map<Task, string>();

  /**
   * @param tasks In the order in which they run.
   * @param replays Whether a session that spans pages runs as a whole or not at all.
   */
  constructor(tasks: readonly Task[], readonly evidence: Evidence, readonly replays = false) {
    this.#pages = Map.groupBy(tasks, ({ page }) => page);
    const uncachedByLane = new Map<string, Task>();
    for (const task of tasks.filter(({ setup }) => setup.scratch !== undefined).reverse()) {
      const later = uncachedByLane.get(task.lane);
      if (later) this.#laterUncached.set(task, later);
      if (isNeverReused(task)) uncachedByLane.set(task.lane, task);
    }
    const open = new Map<string, Stretch>();
    for (const task of tasks) {
      if (task.setup.scratch !== undefined) {
        this.#sharers.set(task.lane, (this.#sharers.get(task.lane) ?? new Set<Page>()).add(task.page));
      }
      const [session, { params }] = [sharedStateKey(task.block, task.page.path), task.block];
      if (!session || task.markupOnly) continue;
      const stretch = !params.new_session && open.get(session) || { tasks: [] };
      if (stretch.tasks.length) this.#previous.set(task, stretch.tasks.at(-1)!);
      stretch.tasks.push(task);
      this.#stretches.set(task, stretch);
      if (params.kill_session) open.delete(session);
      else open.set(session, stretch);
    }
  }

  /** A hash of a transcript's shown lines. Where they were typed to a program, its result depends on them. */
  dialogOf({ block }: Task): string {
    return this.evidence.hash(JSON.stringify(block.transcript?.examples.map(({ lines }) => lines) ?? []));
  }

  /** Why the task's cached result cannot be used. */
  staleness(task: Task): string | undefined {
    const { entry } = task;
    if (!entry) return "it has no cached result";
    if (entry.dialog && entry.dialog !== this.dialogOf(task)) {
      return "what the page types to a program may have changed";
    }
    return entry.rerun ? "its result cannot be cached" : this.evidence.changedInput(task, entry);
  }

  #findPageChange(page: Page): string | undefined {
    const tasks = this.#pages.get(page) ?? [];
    const { layout, behind } = this.evidence.baselineOf(page);
    const runnable = tasks.filter(({ policy, markupOnly }) => policy.when !== "never" && !markupOnly);
    const stale = runnable.find((task) => {
      // `lp update` keeps no result of an `always` block. The layout tells whether that block is new.
      const isJudgedByLayout = layout && !task.entry && task.policy.when === "always";
      return !isJudgedByLayout && !task.entry?.rerun && this.staleness(task);
    });
    if (stale) return `the block at line ${stale.block.line} changed`;
    if (layout && layout.join() !== tasks.map(({ key }) => key).join()) return "the page's blocks changed";
    const keysBehind = new Set(behind);
    const late = runnable.find((task) =>
      keysBehind.has(task.key) && (isPageWide(task) || task.policy.when === "always")
    );
    return late && `the block at line ${late.block.line} has not run since the page changed`;
  }

  /** Why `on_page_change` would run the page. The first answer stands, so ask before any of its blocks runs. */
  pageChange(page: Page): string | undefined {
    if (!this.#pageChanges.has(page)) this.#pageChanges.set(page, this.#findPageChange(page));
    return this.#pageChanges.get(page);
  }

  /** Why all pages that share a scratch folder run. The first answer stands. */
  #laneChange(lane: string): string | undefined {
    if (!this.#changedSharers.has(lane)) {
      const pages = [...this.#sharers.get(lane)!];
      this.#changedSharers.set(
        lane,
        pages.length > 1 ? pages.find((page) => this.#findPageChange(page)) : undefined,
      );
    }
    const page = this.#changedSharers.get(lane);
    return page && `it shares its scratch folder with ${page.path}, which changed`;
  }

  /** Why the task runs, were it in no session. */
  #ownReason(task: Task): string | undefined {
    const { when, because } = task.policy;
    if (when === "never") return undefined;
    if (when === "always") return because;
    const later = this.#laterUncached.get(task);
    const forLater = later &&
      `the block at ${later.page.path}:${later.block.line} runs in the same scratch folder`;
    const ofLane = isLaneWide(task) ? this.#laneChange(task.lane) ?? forLater : undefined;
    return this.staleness(task) ?? (isPageWide(task) ? this.pageChange(task.page) : undefined) ?? ofLane;
  }

  /** Whether its own policy has the task run. */
  isDue(task: Task): boolean {
    return this.#ownReason(task) !== undefined;
  }

  #extend(history: string | undefined, { key, entry }: Task): string {
    return history === INCOMPLETE
      ? history
      : this.evidence.hash(JSON.stringify([history, key, entry?.deps, entry?.inputs]));
  }

  /** Whether the stretch runs from its start, as when an `auto` block could give another result than its cached one. */
  #mustReplay({ tasks }: Stretch): boolean {
    const spansPages = tasks[0].page !== tasks.at(-1)!.page;
    // No session outlives its sandbox, and each rebuild of a server has a new one.
    const isWhole = spansPages && (this.replays || tasks[0].block.isSandboxed || tasks.some(isLaneWide));
    if (isWhole && tasks.some((task) => this.isDue(task))) return true;
    if (!tasks.some(({ policy }) => policy.when === "auto")) return false;
    let history: string | undefined;
    return tasks.some((task) => {
      if (task.policy.when === "never") return false;
      const differs = task.policy.when === "auto" && !task.entry?.inherited &&
        task.entry?.history !== history;
      history = this.#extend(history, task);
      return differs || this.#ownReason(task) !== undefined;
    });
  }

  decide(task: Task): Decision {
    const { policy, entry } = task;
    // Settled at the page's first block, while its results are still the old ones.
    const ofPage = this.#pages.get(task.page)!;
    if (ofPage[0] === task && ofPage.some(isPageWide)) this.pageChange(task.page);
    if (task.markupOnly) return { action: "run", reason: "it only turns its body into markup" };
    const stretch = this.#stretches.get(task);
    let restart = false;
    if (stretch && stretch.replaying === undefined) restart = stretch.replaying = this.#mustReplay(stretch);
    if (policy.when === "never") {
      return { action: entry?.result ? "reuse" : "skip", reason: policy.because, restart };
    }
    const reason = this.#ownReason(task);
    if (stretch?.replaying) return { action: "run", reason: reason ?? "its session is replayed", restart };
    if (!reason) return { action: "reuse", reason: "its cached result is valid" };
    if (!stretch || policy.when !== "auto") return { action: "run", reason };
    stretch.replaying = true;
    const earlier = stretch.tasks.slice(0, stretch.tasks.indexOf(task));
    return {
      action: "run",
      reason,
      restart: true,
      replay: earlier.filter(({ policy }) => policy.when !== "never"),
    };
  }

  /** The nearest earlier block of the task's session that may run at all. */
  #predecessor(task: Task): Task | undefined {
    let previous = this.#previous.get(task);
    while (previous?.policy.when === "never") previous = this.#previous.get(previous);
    return previous;
  }

  /** What a task's session has seen before it, to be stored with its result. */
  historyBefore(task: Task): string | undefined {
    const previous = this.#predecessor(task);
    return previous && (this.#histories.get(previous) ?? INCOMPLETE);
  }

  /** The earlier block of the task's session whose state is missing, because its result came from the cache. */
  missingState(task: Task): Task | undefined {
    const previous = this.#predecessor(task);
    return previous && !this.#histories.has(previous) ? previous : undefined;
  }

  /** Notes that a task has run. Its `entry` is the new one by now. */
  ran(task: Task): void {
    if (this.#stretches.has(task)) this.#histories.set(task, this.#extend(this.historyBefore(task), task));
  }
}
