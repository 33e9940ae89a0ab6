/**
 * Tries the examples of one page. It first runs them from top to bottom, as a reader would, and then retries each one
 * whose result does not match the page.
 */
import { statOf } from "../../../base/files/fs.ts";
import { join } from "../../../base/files/posix_path.ts";
import type { Project } from "../../../model/project.ts";
import type { Params, Value } from "../../../model/value.ts";
import { type Candidate, type CandidatePage, statesResult } from "../find/read_candidates.ts";
import { namesFile, withNeededBlocks } from "../trial/example_dependencies.ts";
import type { SandboxPool } from "../trial/sandbox_pool.ts";
import type { BlockRun, Scene, Trial } from "../trial/trial_and_scene_types.ts";
import { type Attempt, attemptOf } from "./attempt_result.ts";
import type { ProjectLayout } from "./find_project_programs_and_files.ts";
import { settle } from "./retry_example.ts";
import { settleUnreachable } from "./skip_network_examples.ts";

export interface PageTryOptions {
  project: Project;
  layout: ProjectLayout;
  pool: SandboxPool;
  anotherReader: Value;
  /**
   * Whether there is no sandbox. If so, lp runs only the examples that state a result, and the steps that they need.
   */
  isUnconfined: boolean;
  hasNetwork: boolean;
  /** Called when an example has had its first run, and when it has its finding. */
  onProgress(step: "ran" | "settled"): void;
}

const NOT_NEEDED = "it states no result, so it does not run under --no-sandbox";

/**
 * Leaves out the definitions that no block uses, and the files that would needlessly overwrite a file of the project.
 */
function worthRunning(
  candidates: readonly Candidate[],
  { layout, isUnconfined }: PageTryOptions,
): Set<Candidate> {
  const allowed = candidates.filter(({ refusal }) => !refusal);
  const isWanted = (candidate: Candidate, i: number): boolean => {
    const { role, mark, section } = candidate;
    if (isUnconfined || role === "definitions") return role === "unmarked" && statesResult(candidate);
    if (role !== "file" || !statOf(join(layout.root, String(mark.file)))) return true;
    return allowed.slice(i + 1).some((below) =>
      below.section === section && below.commands.some((command) => namesFile(String(mark.file), command))
    );
  };
  const wanted = new Set(allowed.filter(isWanted));
  if (wanted.size === allowed.length) return wanted;
  return new Set(
    withNeededBlocks(allowed.map((candidate) => ({ candidate })), wanted).map(({ candidate }) => candidate),
  );
}

async function firstTrial({ page, candidates }: CandidatePage, options: PageTryOptions): Promise<Trial> {
  const { layout, pool, isUnconfined, hasNetwork, onProgress } = options;
  const shared: Params = candidates.some((each) => layout.needsProject(each)) ? { project: true } : {};
  const sceneOf = (some: readonly Candidate[]): Scene => ({
    shared,
    blocks: new Map(some.map((each) => [each, {}])),
  });
  const runAlone = async (candidate: Candidate): Promise<BlockRun> =>
    (await pool.run(page, sceneOf([candidate]))).runs[0];

  const wanted = [...worthRunning(candidates, options)];
  const apart = await settleUnreachable(isUnconfined || hasNetwork ? [] : wanted, runAlone);
  const onBlock = ({ role }: Candidate): void => void (role === "unmarked" && onProgress("ran"));
  const [{ runs }, others] = await Promise.all([
    pool.run(page, sceneOf(wanted.filter((each) => !apart.has(each))), { isLong: true, onBlock }),
    Promise.all(apart.values().map((run) => run.finally(() => onProgress("ran")))),
  ]);
  const done = new Map([...runs, ...others].map((run) => [run.candidate, run]));
  const all = candidates.flatMap((candidate): BlockRun[] => {
    if (done.has(candidate) || candidate.role !== "unmarked") return [done.get(candidate) ?? []].flat();
    onProgress("ran");
    return [{ candidate, whyNotRun: candidate.refusal ?? NOT_NEEDED }];
  });
  return { scene: sceneOf(candidates), runs: all };
}

/** Gives the best attempt at each example. */
export async function tryPage(found: CandidatePage, options: PageTryOptions): Promise<Attempt[]> {
  const { project, pool, onProgress } = options;
  const trial = await firstTrial(found, options);
  const context = { ...options, ...found, run: (scene: Scene) => pool.run(found.page, scene) };
  return await Promise.all(
    found.candidates.filter(({ role }) => role === "unmarked").map((candidate) =>
      settle(attemptOf(candidate, trial, project), context).finally(() => onProgress("settled"))
    ),
  );
}
