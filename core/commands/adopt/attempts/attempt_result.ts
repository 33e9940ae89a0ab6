/** What one trial has shown about one example. */
import type { Project } from "../../../model/project.ts";
import type { Candidate, CandidatePage } from "../find/read_candidates.ts";
import { decide, type ExampleConclusion } from "../judge/classify_example.ts";
import type { ExampleEvidence, Trouble } from "../judge/evidence_types.ts";
import { gatherEvidence } from "../judge/gather_evidence.ts";
import type { Trial } from "../trial/trial.ts";

export interface Attempt {
  candidate: Candidate;
  trial: Trial;
  evidence: ExampleEvidence;
  conclusion: ExampleConclusion;
  /** Whether it holds only without some of the blocks above it. Default: false. */
  isAlone?: boolean;
}

/** A page with the best attempt at each of its examples. */
export interface TriedPage extends CandidatePage {
  /** The bytes of its file, from before it was read. Only `--write` needs them. */
  bytes?: Uint8Array;
  attempts: Attempt[];
}

/** @param second The same scene once more, with another time zone, home folder and user. */
export function attemptOf(candidate: Candidate, trial: Trial, project: Project, second?: Trial): Attempt {
  const evidence = gatherEvidence(candidate, trial, project, second);
  return { candidate, trial, evidence, conclusion: decide(evidence) };
}

export const troublesOf = ({ evidence }: Attempt): Trouble[] =>
  evidence.commands.flatMap(({ trouble }) => trouble ?? []);

export const holds = (attempt: Attempt): boolean => !attempt.evidence.notRun && !troublesOf(attempt).length;

/** Whether more of an example's commands have got as far as a result, or as many and more of them hold. */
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
