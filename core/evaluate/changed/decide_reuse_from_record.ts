/**
 * Compares each group of pages with its record, to decide whether `--changed` reuses or runs it. Nothing runs here.
 */
import manifest from "../../../deno.json" with { type: "json" };
import { relative } from "../../base/files/posix_path.ts";
import { isInside, realPath } from "../../base/files/fs.ts";
import { type FileFingerprint, FingerprintReader } from "../../base/files/file_fingerprint.ts";
import * as hasher from "../../base/xxhash.ts";
import type { Page } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Project } from "../../model/project.ts";
import { keysOf } from "../cache/keys.ts";
import type { Modes } from "../modes/load_mode.ts";
import type { Plan } from "../plan/prepare_plan.ts";
import type { PlannedBlock } from "../plan/planner.ts";
import type { GroupSandboxes } from "./group_sandbox.ts";
import { type CurrentInputs, isInputVariable, whyToRun } from "./rerun_reason.ts";
import { type GroupKey, type GroupRecord, RecordStore } from "./record_store.ts";

const { hash } = hasher;

/** Whether a group is reused, runs traced, or runs without tracing. */
export type GroupDecision =
  | { name: "reuse"; record: GroupRecord }
  | { name: "trace" | "untraced"; reason: string }
  /** No block of the group has the policy `always`, so each block follows its own policy. */
  | { name: "own" };

/** Whether `--changed` decides if this block runs. Other blocks keep their own policy. */
export const isDecidedByChanged = ({ policy, markupOnly }: PlannedBlock): boolean =>
  policy.when === "always" || markupOnly;

function whyUntraced({ block: { params, session }, policy }: PlannedBlock): string | undefined {
  if (policy.when === "never") return undefined;
  if (lenientParam(params, "trace") === false) return "trace=false";
  if (params.pdb) return "pdb stops it";
  return session && params.terminal === "tmux"
    ? "its session is in tmux, where lp cannot follow it"
    : undefined;
}

export class RecordLookup {
  readonly records: RecordStore;
  readonly states = new FingerprintReader(hasher);
  readonly currentInputs: CurrentInputs;
  /**
   * File states by path, cached because most pages use the same libraries. The cache is dropped once any block runs.
   */
  #cachedStates?: Map<string, FileFingerprint> = new Map();

  /**
   * @param flags The command-line settings that can change a result.
   * @param sandboxes Undefined if no page needs a sandbox.
   */
  constructor(
    readonly project: Project,
    readonly modes: Modes,
    readonly flags: unknown,
    readonly sandboxes?: GroupSandboxes,
  ) {
    const root = realPath(project.root);
    this.records = new RecordStore(project, hash);
    this.currentInputs = {
      nameOf: (path) => isInside(root, path) ? relative(root, path) || "." : path,
      stateOf: (path, earlier) => {
        const isPlain = earlier.names === undefined && earlier.tree === undefined;
        const state = isPlain && this.#cachedStates?.get(path) || this.states.refresh(path, earlier);
        if (isPlain) this.#cachedStates?.set(path, state);
        return state;
      },
    };
  }

  /** Makes every later lookup read the file system again. */
  stopCachingStates(): void {
    this.#cachedStates = undefined;
  }

  /** The name of a group's record. A run under `--sandbox` has its own records, so that it does not replace the others. */
  nameOf(group: readonly Page[]): string {
    return [...this.project.sandbox ? ["--sandbox"] : [], ...group.map(({ path }) => path)].join("\n");
  }

  /** Whether a group has blocks that run in the sandbox, and blocks that run outside it. */
  sidesOf(group: readonly Page[]): { hasInside: boolean; hasOutside: boolean } {
    const inside = group.flatMap(({ blocks }) =>
      blocks.map(({ isSandboxed }) => !!(this.project.sandbox || isSandboxed))
    );
    return { hasInside: inside.includes(true), hasOutside: inside.includes(false) };
  }

  keyOf(group: readonly Page[], plan: Plan): GroupKey {
    const { config, defaults, env } = this.project;
    const blocks = JSON.stringify(group.map((page) => {
      const keys = keysOf(page.blocks, hash);
      return plan.blocks.get(page)!.map((task, i) => {
        const { block: { params, transcript, lang, body, session }, policy, setup } = task;
        const typed = (session || params.tty) && transcript?.examples.map(({ lines }) => lines);
        return [
          keys[i],
          page.docsPath,
          body,
          lang,
          params,
          policy.when,
          setup,
          typed,
          ...task.samples ? [task.samples.hash] : [],
          this.modes.sourcesOf(task),
        ];
      });
    }));
    return {
      versions: `${manifest.version} ${Deno.version.deno} ${Deno.build.target}`,
      blocks: hash(blocks),
      settings: hash(JSON.stringify([config, defaults, this.flags, Deno.uid(), Deno.umask()])),
      sandbox: this.sidesOf(group).hasInside ? hash(this.sandboxes!.description) : undefined,
      env: Object.fromEntries(
        Object.entries(env).filter(([name]) => isInputVariable(name, blocks)).map((
          [name, value],
        ) => [name, hash(value)]),
      ),
    };
  }

  /**
   * Decides what happens to a group.
   *
   * @param flag The name of a flag that forces the group to run, if one was given.
   */
  decide(group: readonly Page[], plan: Plan, flag?: string): GroupDecision {
    const tasks = group.flatMap((page) => plan.blocks.get(page)!);
    if (!tasks.some(({ policy, markupOnly }) => policy.when === "always" && !markupOnly)) {
      return { name: "own" };
    }
    const untraced = tasks.map(whyUntraced).find(Boolean) ??
      (this.sidesOf(group).hasInside ? this.sandboxes!.whyUntraced : undefined);
    if (untraced) return { name: "untraced", reason: untraced };
    if (flag) return { name: "trace", reason: flag };
    const due = tasks.find((task) => !isDecidedByChanged(task) && plan.planner.isDue(task));
    if (due) return { name: "trace", reason: `the block at ${due.page.path}:${due.block.line} has to run` };
    const record = this.records.read(this.nameOf(group));
    const reason = whyToRun(record, this.keyOf(group, plan), this.currentInputs);
    return reason ? { name: "trace", reason } : { name: "reuse", record: record! };
  }
}
