/**
 * Retries an example in other scenes, until it holds or lp has enough evidence for a finding. A "trial" is one run of
 * some blocks of a page, and its "scene" lists those blocks and their parameters. An example "holds" if its result
 * matches the page.
 */
import type { Project } from "../../../model/project.ts";
import type { Value } from "../../../model/value.ts";
import { BUILT_IN_KINDS } from "../../../shell/match/varying_value_kinds.ts";
import { isShellBlock } from "../find/analyze_commands.ts";
import { runOf } from "../judge/gather_evidence.ts";
import { commandRunsOf } from "../trial/pair_commands_with_results.ts";
import type { Scene, Trial } from "../trial/trial_and_scene_types.ts";
import { type Attempt, attemptOf, holds, isBetter, troublesOf } from "./attempt_result.ts";
import {
  SCENE_PROPOSERS,
  type SceneContext,
  smallestScene,
  withOwn,
  withShared,
} from "./propose_other_setups.ts";

export interface TryContext extends SceneContext {
  project: Project;
  /**
   * The environment variables of the second run, which simulates a reader with another time zone, home folder and
   * user.
   */
  anotherReader: Value;
  run(scene: Scene): Promise<Trial>;
}

async function inOtherScenes(first: Attempt, { run, project, ...context }: TryContext): Promise<Attempt> {
  let best = first;
  for (const propose of SCENE_PROPOSERS) {
    for (const { scene, mustHold, isAlone } of propose(best, context)) {
      const next = attemptOf(first.candidate, await run(scene), project);
      if (holds(next)) return { ...next, isAlone };
      if (!mustHold && isBetter(next, best)) best = next;
    }
  }
  return best;
}

/** Returns the kinds of `vary` for which each difference has a value both on the page and in the output. */
function kindsThatDiffer({ trial, candidate }: Attempt): string[] {
  const diffs = runOf(trial, candidate).outcome?.verdicts?.flatMap(({ diff }) => diff ?? []) ?? [];
  const perDiff = diffs.map((diff) => {
    const sides = [/^-.*/gm, /^\+.*/gm].map((sign) =>
      diff.match(sign)?.map((line) => line.slice(1)).join("\n") ?? ""
    );
    return BUILT_IN_KINDS.filter(({ pattern }) => {
      const [shown, actual] = sides.map((side) => side.match(pattern)?.join());
      return shown && actual && shown !== actual;
    }).map(({ name }) => name);
  });
  return perDiff.every(({ length }) => length) ? [...new Set(perDiff.flat())] : [];
}

/**
 * Whether running on a terminal might fix the mismatch. It might if the page shows output and the example lacks
 * nothing.
 */
function mayNeedTerminal(attempt: Attempt): boolean {
  const { block, commands } = attempt.candidate;
  const troubles = troublesOf(attempt);
  return isShellBlock(block) && !block.params.tty && !block.transcript?.traits.runsAllCommands &&
    commands.some(({ statesResult }) => statesResult) &&
    troubles.every(({ lack, failedStep }) => !lack && !failedStep);
}

function hasSameOutput({ trial, candidate }: Attempt, other: Trial): boolean {
  const [ours, theirs] = [trial, other].map((each) => commandRunsOf(runOf(each, candidate)));
  return ours.every(({ output }, i) => theirs[i].stop === undefined && theirs[i].output === output);
}

/** Whether a block that the smallest scene leaves out has changed something that may have affected the example. */
function mayBeDisturbed(attempt: Attempt): boolean {
  const { trial: { runs }, candidate } = attempt;
  const { blocks } = smallestScene(attempt);
  return runs.slice(0, runs.indexOf(runOf(attempt.trial, candidate))).some((run) =>
    !blocks.has(run.candidate) && (!isShellBlock(run.candidate.block) || run.activity?.written.length !== 0)
  );
}

export async function settle(first: Attempt, context: TryContext): Promise<Attempt> {
  if (holds(first) || first.evidence.notRun) return first;
  const { run, project, anotherReader } = context;
  const { candidate } = first;
  const attemptIn = async (scene: Scene): Promise<Attempt> => attemptOf(candidate, await run(scene), project);
  const asAnotherReader = (scene: Scene): Scene => withShared(scene, { env: anotherReader });

  let best = await inOtherScenes(first, context);
  if (holds(best)) return best;

  // Most results depend neither on a terminal nor on the reader's environment, so one run can rule out both.
  let second: Attempt | undefined;
  if (mayNeedTerminal(best)) {
    const scene = withOwn(smallestScene(best), candidate, { tty: true });
    const both = await attemptIn(asAnotherReader(scene));
    if (holds(both)) {
      const without = mayBeDisturbed(best) ? await attemptIn(smallestScene(best)) : best;
      return holds(without) ? { ...without, isAlone: true } : { ...both, trial: { ...both.trial, scene } };
    }
    if (hasSameOutput(best, both.trial)) second = both;
    else if (isBetter(both, best)) best = await attemptIn(scene);
    if (holds(best)) return best;
  }

  const kinds = kindsThatDiffer(best);
  if (best.conclusion.finding !== "wrong" && !kinds.length) return best;
  second ??= await attemptIn(asAnotherReader(smallestScene(best)));
  if (holds(second) && mayBeDisturbed(best)) {
    const undisturbed = await attemptIn(smallestScene(best));
    if (holds(undisturbed)) return { ...undisturbed, isAlone: true };
  }
  best = attemptOf(candidate, best.trial, project, second.trial);

  // A value that is always the same must match as it stands, even if it looks like a time or an id.
  const varies = troublesOf(best).every(({ isStable, varyingSource }) => isStable === false || varyingSource);
  const varied = kinds.length && varies
    ? await attemptIn(withOwn(smallestScene(best), candidate, { vary: kinds }))
    : best;
  return holds(varied) ? varied : best;
}
