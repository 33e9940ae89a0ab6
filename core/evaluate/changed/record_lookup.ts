/** Holds a plan's groups of pages against their records. Nothing runs here. */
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
import type { Plan } from "../plan/plan.ts";
import type { PlannedBlock } from "../plan/planner.ts";
import { type CurrentInputs, isInputVariable, whyToRun } from "./rerun_reason.ts";
import { type GroupKey, type GroupRecord, RecordStore } from "./record_store.ts";

const { hash } = hasher;

/** What is to become of a group. */
export type GroupDecision =
  | { name: "reuse"; record: GroupRecord }
  | { name: "trace" | "untraced"; reason: string }
  /** None of its blocks is one that always runs. */
  | { name: "own" };

/** Whether `--changed` decides about it. Others keep their policy. */
export const isDecidedByChanged = ({ policy, markupOnly }: PlannedBlock): boolean =>
  policy.when === "always" || markupOnly;

export const nameOfGroup = (group: readonly Page[]): string => group.map(({ path }) => path).join("\n");

function whyUntraced({ block: { params, session, isSandboxed }, policy }: PlannedBlock): string | undefined {
  if (policy.when === "never") return undefined;
  if (lenientParam(params, "trace") === false) return "trace=false";
  if (isSandboxed) return "it runs in the sandbox, where --changed keeps no record";
  if (params.pdb) return "pdb stops it";
  return session && params.terminal === "tmux"
    ? "its session is in tmux, where lp cannot follow it"
    : undefined;
}

export class RecordLookup {
  readonly records: RecordStore;
  readonly states = new FingerprintReader(hasher);
  readonly currentInputs: CurrentInputs;
  /** Most pages use the same libraries. Once a block runs, any of it may be out of date. */
  #cachedStates?: Map<string, FileFingerprint> = new Map();

  /** @param flags What else can change a result. */
  constructor(readonly project: Project, readonly modes: Modes, readonly flags: unknown) {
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

  /** From now on, each file is looked at whenever it is asked about. */
  stopCachingStates(): void {
    this.#cachedStates = undefined;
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
          this.modes.sourcesOf(task),
        ];
      });
    }));
    return {
      versions: `${manifest.version} ${Deno.version.deno} ${Deno.build.target}`,
      blocks: hash(blocks),
      settings: hash(JSON.stringify([config, defaults, this.flags, Deno.uid(), Deno.umask()])),
      env: Object.fromEntries(
        Object.entries(env).filter(([name]) => isInputVariable(name, blocks)).map((
          [name, value],
        ) => [name, hash(value)]),
      ),
    };
  }

  /** @param flag One that makes the group run. */
  decide(group: readonly Page[], plan: Plan, flag?: string): GroupDecision {
    const tasks = group.flatMap((page) => plan.blocks.get(page)!);
    if (!tasks.some(({ policy, markupOnly }) => policy.when === "always" && !markupOnly)) {
      return { name: "own" };
    }
    const untraced = tasks.map(whyUntraced).find(Boolean);
    if (untraced) return { name: "untraced", reason: untraced };
    if (flag) return { name: "trace", reason: flag };
    const due = tasks.find((task) => !isDecidedByChanged(task) && plan.planner.isDue(task));
    if (due) return { name: "trace", reason: `the block at ${due.page.path}:${due.block.line} has to run` };
    const record = this.records.read(nameOfGroup(group));
    const reason = whyToRun(record, this.keyOf(group, plan), this.currentInputs);
    return reason ? { name: "trace", reason } : { name: "reuse", record: record! };
  }
}
