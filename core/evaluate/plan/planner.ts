import { type Block, sharedStateKey } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";
import type { BlockSetup } from "../../model/block_setup_parameters.ts";
import type { Baseline, CacheEntry } from "../cache/file_format.ts";
import type { Policy } from "./eval_policy.ts";
import { linkedGroupsOf, type SampleLinks } from "./blocks_linked_by_values.ts";

/** A block, with everything that decides whether it runs. */
export interface PlannedBlock {
  page: Page;
  block: Block;
  key: string;
  setup: BlockSetup;
  /** The path of the first page of its lane. */
  lane: string;
  policy: Policy;
  /** Whether its mode only turns the body into markup, and so is rendered under every policy. */
  markupOnly: boolean;
  samples?: SampleLinks;
  /** Its cached result. */
  entry?: CacheEntry;
}

export interface Decision {
  action: "run" | "reuse" | "skip";
  reason: string;
  /** The earlier blocks of its session that came from the cache, and must now run first, in a new session. */
  replay?: PlannedBlock[];
  /** Whether an open session of the block's name must be ended first. */
  restart?: boolean;
}

/** What the planner needs to know about files and caches. The planner itself reads nothing. */
export interface PlannerFacts {
  /** Names an input that has changed since the cached result was made. Undefined if none has. */
  changedInput(planned: PlannedBlock, entry: CacheEntry): string | undefined;
  baselineOf(page: Page): Baseline;
  hash(text: string): string;
}

/** The blocks that share one session, from its start to its end. */
interface SessionSpan {
  plannedBlocks: PlannedBlock[];
  /** Whether all of its blocks run, from its start. Undefined until its first block has been decided. */
  replaying?: boolean;
}

/** Stands for the history of a result that was made without the earlier blocks of its session. */
const INCOMPLETE = "incomplete";

/**
 * Whether the block runs whenever its page changes. That includes an `auto` block in a scratch folder: the folder is
 * new at every run, so its files can only come from the other blocks of the page.
 */
const isPageWide = ({ policy: { when }, setup }: PlannedBlock): boolean =>
  when === "on_page_change" || (when === "auto" && setup.scratch !== undefined);

/** Whether the block runs whenever a page of its lane changes, since those pages share the scratch folder. */
const isLaneWide = (planned: PlannedBlock): boolean =>
  planned.setup.scratch !== undefined && isPageWide(planned);

const isNeverReused = ({ policy: { when }, markupOnly, entry }: PlannedBlock): boolean =>
  !markupOnly && when !== "never" && (when === "always" || !!entry?.rerun);

/**
 * Decides, block by block, whether to run, reuse or skip. Each is decided when its turn comes, since an earlier
 * block may have rewritten its inputs.
 */
export class Planner {
  readonly #spans = new Map<PlannedBlock, SessionSpan>();
  readonly #previous = new Map<PlannedBlock, PlannedBlock>();
  readonly #pages: Map<Page, PlannedBlock[]>;
  readonly #pageChanges = new Map<Page, string | undefined>();
  /** The pages that use each lane's scratch folder. */
  readonly #sharers = new Map<string, Set<Page>>();
  /** Maps a block in a scratch folder to a later block in the same folder that always runs, whatever is cached. */
  readonly #laterUncached = new Map<PlannedBlock, PlannedBlock>();
  readonly #changedSharers = new Map<string, Page | undefined>();
  /** For each session block that ran, a hash of everything that its session has seen, itself included. */
  readonly #histories = new Map<PlannedBlock, string>();
  /** For a block that shares a sample with others: all of them, in order. */
  readonly #linked: Map<PlannedBlock, PlannedBlock[]>;
  readonly #dueLinked = new Map<PlannedBlock[], PlannedBlock | undefined>();
  readonly #hasRun = new Set<PlannedBlock>();

  /**
   * @param blocks In the order in which they run.
   * @param replaysSessions Whether a session that spans pages runs as a whole or not at all.
   */
  constructor(
    plannedBlocks: readonly PlannedBlock[],
    readonly evidence: PlannerFacts,
    readonly replaysSessions = false,
  ) {
    this.#pages = Map.groupBy(plannedBlocks, ({ page }) => page);
    this.#linked = linkedGroupsOf(plannedBlocks.filter(({ markupOnly }) => !markupOnly));
    const uncachedByLane = new Map<string, PlannedBlock>();
    for (const planned of plannedBlocks.filter(({ setup }) => setup.scratch !== undefined).reverse()) {
      const later = uncachedByLane.get(planned.lane);
      if (later) this.#laterUncached.set(planned, later);
      if (isNeverReused(planned)) uncachedByLane.set(planned.lane, planned);
    }
    const open = new Map<string, SessionSpan>();
    for (const planned of plannedBlocks) {
      if (planned.setup.scratch !== undefined) {
        this.#sharers.set(
          planned.lane,
          (this.#sharers.get(planned.lane) ?? new Set<Page>()).add(planned.page),
        );
      }
      const [session, { params }] = [sharedStateKey(planned.block, planned.page.path), planned.block];
      if (!session || planned.markupOnly) continue;
      const span = !params.new_session && open.get(session) || { plannedBlocks: [] };
      if (span.plannedBlocks.length) this.#previous.set(planned, span.plannedBlocks.at(-1)!);
      span.plannedBlocks.push(planned);
      this.#spans.set(planned, span);
      if (params.kill_session) open.delete(session);
      else open.set(session, span);
    }
  }

  /** A hash of a block's expected lines. If lp typed some of them to a program, or waited for them, the result depends on them. */
  dialogOf({ block }: PlannedBlock): string {
    return this.evidence.hash(
      JSON.stringify(block.transcript?.examples.map(({ lines }) => lines) ?? block.shown?.lines ?? []),
    );
  }

  /** Why the block's cached result cannot be used. Undefined if it can. */
  staleness(planned: PlannedBlock): string | undefined {
    const { entry } = planned;
    if (!entry) return "it has no cached result";
    if (entry.dialog && entry.dialog !== this.dialogOf(planned)) {
      return "what the page types to a program may have changed";
    }
    if (entry.samples !== planned.samples?.hash) return "its samples or placeholders have changed";
    return entry.rerun ? "its result cannot be cached" : this.evidence.changedInput(planned, entry);
  }

  #findPageChange(page: Page): string | undefined {
    const plannedBlocks = this.#pages.get(page) ?? [];
    const { layout, behind } = this.evidence.baselineOf(page);
    const runnable = plannedBlocks.filter(({ policy, markupOnly }) => policy.when !== "never" && !markupOnly);
    const stale = runnable.find((planned) => {
      // `lp update` caches no result of an `always` block. The stored list of keys tells whether such a block is new.
      const isJudgedByLayout = layout && !planned.entry && planned.policy.when === "always";
      return !isJudgedByLayout && !planned.entry?.rerun && this.staleness(planned);
    });
    if (stale) return `the block at line ${stale.block.line} changed`;
    if (layout && layout.join() !== plannedBlocks.map(({ key }) => key).join()) {
      return "the page's blocks changed";
    }
    const keysBehind = new Set(behind);
    const late = runnable.find((planned) =>
      keysBehind.has(planned.key) && (isPageWide(planned) || planned.policy.when === "always")
    );
    return late && `the block at line ${late.block.line} has not run since the page changed`;
  }

  /** Why `on_page_change` would run the page. The first answer is kept, so call this before any of its blocks runs. */
  pageChange(page: Page): string | undefined {
    if (!this.#pageChanges.has(page)) this.#pageChanges.set(page, this.#findPageChange(page));
    return this.#pageChanges.get(page);
  }

  /** Why all pages that share a scratch folder must run. The first answer is kept. */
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

  /** Why the block would run if it were in no session. Undefined if it would not. */
  #ownReason(planned: PlannedBlock): string | undefined {
    const [reason, linked] = [this.#reasonAlone(planned), this.#linked.get(planned)];
    if (!linked || planned.policy.when === "never") return reason;
    const due = this.#dueLinked.getOrInsertComputed(
      linked,
      () => linked.find((each) => this.#reasonAlone(each)),
    );
    return reason ?? (due && `it shares a sample with the block at line ${due.block.line}, which runs`);
  }

  /** Why the block would run if it also shared no sample. */
  #reasonAlone(planned: PlannedBlock): string | undefined {
    const { when, because, isForced } = planned.policy;
    if (when === "never") return undefined;
    if (when === "always" || isForced) return because;
    const later = this.#laterUncached.get(planned);
    const forLater = later &&
      `the block at ${later.page.path}:${later.block.line} runs in the same scratch folder`;
    const ofLane = isLaneWide(planned) ? this.#laneChange(planned.lane) ?? forLater : undefined;
    return this.staleness(planned) ?? (isPageWide(planned) ? this.pageChange(planned.page) : undefined) ??
      ofLane;
  }

  /** Whether the block's own policy makes it run. */
  isDue(planned: PlannedBlock): boolean {
    return this.#ownReason(planned) !== undefined;
  }

  #extend(history: string | undefined, { key, entry }: PlannedBlock): string {
    return history === INCOMPLETE
      ? history
      : this.evidence.hash(JSON.stringify([history, key, entry?.deps, entry?.inputs]));
  }

  /** Whether the session must run from its start, for example because an `auto` block could give a new result. */
  #mustReplay({ plannedBlocks }: SessionSpan): boolean {
    const spansPages = plannedBlocks[0].page !== plannedBlocks.at(-1)!.page;
    // A session ends with its sandbox, and a server starts a new sandbox for each rebuild.
    const isWhole = spansPages &&
      (this.replaysSessions || plannedBlocks[0].block.isSandboxed || plannedBlocks.some(isLaneWide));
    if (isWhole && plannedBlocks.some((planned) => this.isDue(planned))) return true;
    if (!plannedBlocks.some(({ policy }) => policy.when === "auto")) return false;
    let history: string | undefined;
    return plannedBlocks.some((planned) => {
      if (planned.policy.when === "never") return false;
      const differs = planned.policy.when === "auto" && !planned.entry?.inherited &&
        planned.entry?.history !== history;
      history = this.#extend(history, planned);
      return differs || this.#ownReason(planned) !== undefined;
    });
  }

  decide(planned: PlannedBlock): Decision {
    const decision = this.#decideAlone(planned);
    if (decision.action !== "run") return decision;
    // A block can become due after the blocks that bind its samples have come from the cache.
    const replay = new Set(decision.replay);
    for (const runs of [planned, ...replay]) {
      const linked = this.#linked.get(runs) ?? [];
      for (const earlier of linked.slice(0, linked.indexOf(runs))) {
        if (!this.#hasRun.has(earlier) && earlier.policy.when !== "never") replay.add(earlier);
      }
    }
    if (replay.size === (decision.replay?.length ?? 0)) return decision;
    const order = [...this.#pages.values()].flat();
    return { ...decision, replay: order.filter((each) => replay.has(each)) };
  }

  #decideAlone(planned: PlannedBlock): Decision {
    const { policy, entry } = planned;
    // The page is compared at its first block, while its cache entries are still the old ones.
    const ofPage = this.#pages.get(planned.page)!;
    if (ofPage[0] === planned && ofPage.some(isPageWide)) this.pageChange(planned.page);
    if (planned.markupOnly) return { action: "run", reason: "it only turns its body into markup" };
    const span = this.#spans.get(planned);
    let restart = false;
    if (span && span.replaying === undefined) restart = span.replaying = this.#mustReplay(span);
    if (policy.when === "never") {
      return { action: entry?.result ? "reuse" : "skip", reason: policy.because, restart };
    }
    const reason = this.#ownReason(planned);
    if (span?.replaying) return { action: "run", reason: reason ?? "its session is replayed", restart };
    if (!reason) return { action: "reuse", reason: "its cached result is valid" };
    if (!span || policy.when !== "auto") return { action: "run", reason };
    span.replaying = true;
    const earlier = span.plannedBlocks.slice(0, span.plannedBlocks.indexOf(planned));
    return {
      action: "run",
      reason,
      restart: true,
      replay: earlier.filter(({ policy }) => policy.when !== "never"),
    };
  }

  /** The nearest earlier block of the same session whose policy is not `never`. */
  #predecessor(planned: PlannedBlock): PlannedBlock | undefined {
    let previous = this.#previous.get(planned);
    while (previous?.policy.when === "never") previous = this.#previous.get(previous);
    return previous;
  }

  /** A hash of what the block's session has run before it. It is stored with the block's result. */
  historyBefore(planned: PlannedBlock): string | undefined {
    const previous = this.#predecessor(planned);
    return previous && (this.#histories.get(previous) ?? INCOMPLETE);
  }

  /** The previous block of the same session, if that did not run, so that the session lacks its state. */
  missingState(planned: PlannedBlock): PlannedBlock | undefined {
    const previous = this.#predecessor(planned);
    return previous && !this.#histories.has(previous) ? previous : undefined;
  }

  /** Records that a block has run. The caller must first set the block's `entry` to the new one. */
  ran(planned: PlannedBlock): void {
    this.#hasRun.add(planned);
    if (this.#spans.has(planned)) {
      this.#histories.set(planned, this.#extend(this.historyBefore(planned), planned));
    }
  }
}
