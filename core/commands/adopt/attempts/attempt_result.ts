/**
 * An "attempt" is what one trial has shown about one example. A "trial" is one run of some blocks of a page, and its
 * "scene" lists those blocks and their parameters. An example "holds" if its result matches the page.
 */
import type { Project } from "../../../model/project.ts";
import type { Candidate, CandidatePage } from "../find/read_candidates.ts";
import { decide, type ExampleConclusion } from "../judge/classify_example.ts";
import type { ExampleEvidence, Trouble } from "../judge/evidence_types.ts";
import { gatherEvidence } from "../judge/gather_evidence.ts";
import type { Trial } from "../trial/trial_and_scene_types.ts";

export interface Attempt {
  candidate: Candidate;
  trial: Trial;
  evidence: ExampleEvidence;
  conclusion: ExampleConclusion;
  /** Whether the example holds only when some of the blocks above it are left out. Default: false. */
  isAlone?: boolean;
}

/** A page with the best attempt at each of its examples. */
export interface TriedPage extends CandidatePage {
  /** The bytes of its file, from before it was read. Only `--write` needs them. */
  bytes?: Uint8Array;
  attempts: Attempt[];
}

/** @param second A second trial of the same scene, with another time zone, home folder and user. */
export function attemptOf(candidate: Candidate, trial: Trial, project: Project, second?: Trial): Attempt {
  const evidence = gatherEvidence(candidate, trial, project, second);
  return { candidate, trial, evidence, conclusion: decide(evidence) };
}

export const troublesOf = ({ evidence }: Attempt): Trouble[] =>
  evidence.commands.flatMap(({ trouble }) => trouble ?? []);

export const holds = (attempt: Attempt): boolean => !attempt.evidence.notRun && !troublesOf(attempt).length;

/**
 * Whether `one` is the better attempt: more of its commands produced a result, or equally many did and more of them
 * hold.
 */
export function isBetter(one: Attempt, other: Attempt): boolean {
  const countOf = (attempt: Attempt, test: (trouble?: Trouble) => boolean): number =>
    attempt.evidence.commands.filter(({ trouble }) => test(trouble)).length;
  const tests = [
    (trouble?: Trouble) => !trouble?.lack && !trouble?.failedStep,
    (trouble?: Trouble) => !trouble,
    (trouble?: Trouble) => !trouble?.lack && trouble?.error === undefined,
  ];
  return (tests.map((test) => countOf(one, test) - countOf(other, test)).find(Boolean) ?? 0) > 0;
}
