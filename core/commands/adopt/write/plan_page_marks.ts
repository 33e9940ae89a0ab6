/**
 * Chooses which blocks of a page to mark: its true examples, whose results matched the page, and the steps that they
 * need. Each gets the parameters of its "scene", which is the set of blocks and parameters with which the example
 * passed. No rule can tell whether an example is harmless outside the sandbox, so every marked block stays sandboxed.
 */
import { lenientParam } from "../../../model/parameters.ts";
import { listOf, type Params, type Value } from "../../../model/value.ts";
import type { Candidate } from "../find/read_candidates.ts";
import type { Attempt, TriedPage } from "../attempts/attempt_result.ts";
import { withNeededBlocks } from "../trial/example_dependencies.ts";
import type { BlockRun } from "../trial/trial_and_scene_types.ts";
import type { PageMarks } from "./insert_marks.ts";

/** The parameters that may be set for the whole page, each with its default value. */
const SHAREABLE: Params = { project: false, cwd: ".", tty: false, vary: false };

const single = (value: Value): Value => Array.isArray(value) && value.length === 1 ? value[0] : value;

export class PagePlan {
  /** Why a true example, or a step, gets no mark. */
  readonly leftOut = new Map<Candidate, string>();
  /** The value of `scratch`, for a page whose files would conflict with those of another page. */
  scratch?: true | ".";
  /** The blocks that failed with parameters inherited from the page or an earlier block, and now state their own. */
  readonly #pinned = new Set<Candidate>();
  /** For each true example, the runs of the blocks that it needs, and its own. */
  readonly #needs: Map<Attempt, BlockRun[]>;

  constructor(readonly tried: TriedPage) {
    const trueOnes = tried.attempts.filter(({ conclusion }) => conclusion.finding === "true");
    this.#needs = new Map(
      trueOnes.map((each) => [each, withNeededBlocks(each.trial.runs, new Set([each.candidate]))]),
    );
  }

  /** The true examples that are still to be marked. */
  get examples(): Attempt[] {
    return [...this.#needs.keys()].filter(({ candidate }) => !this.leftOut.has(candidate));
  }

  /** The runs of the blocks that are to be marked. */
  get runs(): BlockRun[] {
    return this.examples.flatMap((attempt) => this.#runsFor(attempt));
  }

  /**
   * Whether one `lp:page` line can set parameters for the whole page. It can if the page has no marked blocks and no
   * sandbox setting.
   */
  get takesPageLine(): boolean {
    return !this.tried.hasOwnMarks;
  }

  #runsFor(attempt: Attempt): BlockRun[] {
    return this.#needs.get(attempt)!.filter(({ candidate, outcome }) =>
      candidate.code && candidate.role !== "marked" && outcome?.status === "ran" &&
      !this.leftOut.has(candidate)
    );
  }

  /** Returns the parameters that each block had in its scene. For a true example, its own scene takes precedence. */
  #sceneParams(): Map<Candidate, Params> {
    const found = new Map<Candidate, Params>();
    for (const attempt of this.examples) {
      const { shared, blocks } = attempt.trial.scene;
      for (const { candidate } of this.#runsFor(attempt)) {
        const [known, params] = [found.get(candidate), { ...shared, ...blocks.get(candidate) }];
        const creates = [
          ...new Set([known?.creates, params.creates].flatMap((names) => listOf(names))),
        ] as Value[];
        const isolation = candidate === attempt.candidate && attempt.isAlone && this.#pinned.has(candidate);
        found.set(candidate, {
          ...known ?? params,
          ...creates.length && { creates },
          ...isolation && { isolate: true },
        });
      }
    }
    return found;
  }

  marks(): PageMarks {
    const inScene = this.#sceneParams();
    const common: Params = this.scratch ? { scratch: this.scratch } : {};
    for (const key of this.takesPageLine ? Object.keys(SHAREABLE) : []) {
      const byValue = Map.groupBy(inScene.values(), (params) => JSON.stringify(params[key]));
      const most = byValue.values().find(({ length }) => 2 * length > inScene.size)?.[0][key];
      if (most !== undefined) common[key] = single(most);
    }
    const hasCwd = inScene.values().some(({ cwd }) => cwd);
    const ownParams = (candidate: Candidate, params: Params): Params => {
      // `vary` would weaken the check of a block that does not need it.
      const spelledOut = Object.entries(SHAREABLE).filter(([key]) =>
        this.#pinned.has(candidate)
          ? key in common || (key === "cwd" && hasCwd)
          : key === "vary" && key in common
      );
      const own = Object.entries({ ...Object.fromEntries(spelledOut), ...params })
        .map(([key, value]): [string, Value] => [key, single(value)])
        .filter(([key, value]) =>
          JSON.stringify(value) !== JSON.stringify(common[key]) ||
          (key === "cwd" && this.#pinned.has(candidate))
        );
      const isCovered = this.takesPageLine || lenientParam(candidate.block.pageParams, "sandbox");
      const inherited = this.takesPageLine ? {} : { ...!isCovered && { sandbox: true }, ...common };
      return { ...inherited, ...candidate.mark, ...Object.fromEntries(own) };
    };
    return {
      pageLine: this.takesPageLine ? { sandbox: true, ...common } : undefined,
      blocks: new Map(
        Array.from(inScene, ([candidate, params]) => [candidate, ownParams(candidate, params)]),
      ),
    };
  }

  /** Changes the plan, after these blocks have failed with their marks. Each gets one more chance before it is left out. */
  repair(failures: ReadonlyMap<Candidate, string>): void {
    if (this.scratch === true) return void (this.scratch = ".");
    const before = this.marks().blocks;
    const fresh = [...failures.keys()].filter((candidate) => !this.#pinned.has(candidate));
    for (const candidate of fresh) this.#pinned.add(candidate);
    const after = this.marks().blocks;
    if (fresh.some((each) => JSON.stringify(before.get(each)) !== JSON.stringify(after.get(each)))) return;
    for (const [candidate, reason] of failures) this.leftOut.set(candidate, reason);
  }
}
