import type { Diagnostic } from "../base/problem.ts";
import type { Block } from "./block.ts";
import type { Log } from "./log.ts";
import type { Page } from "./page.ts";
import type { Picture } from "./picture.ts";
import type { Project } from "./project.ts";
import type { BlockReport, StatementReport, Status } from "./report.ts";
import {
  emptyResult,
  type MaskedResult,
  outputOf,
  type PageHook,
  readableOf,
  statementsOf,
} from "./result.ts";
import type { Verdict } from "./transcript.ts";
import { type Binding, isOfVariable } from "./varying_values.ts";

/** A file that a block writes among the pages' sources, such as a picture. */
export interface SideFile {
  /** The absolute path. */
  path: string;
  content: string | Uint8Array;
}

/** What happened to a block in one run. */
export interface Outcome {
  block: Block;
  status: Status;
  reason: string;
  /** Whether the block did not run because its `requires` or `if` is not met. */
  isUnmet?: boolean;
  result?: MaskedResult;
  failure?: Diagnostic;
  /** One verdict for each expected output that was compared with the result. */
  verdicts?: Verdict[];
  /** The samples that it has bound. */
  bindings?: Binding[];
  picture?: Picture;
  hooks?: PageHook[];
  /** The side files that were not written, because the run only checks them. */
  sideFiles?: SideFile[];
  /** The absolute paths of the files that its result depends on, besides those of `deps`. */
  inputs?: string[];
  ms: number;
}

/** A page with the outcomes of its blocks, in order. */
export interface EvaluatedPage {
  page: Page;
  outcomes: Outcome[];
  /** Whether the page has no error and none of its blocks failed or was cut off by a failure. */
  ok: boolean;
}

function reportOfVerdict(verdict?: Verdict): Partial<StatementReport> {
  if (!verdict) return {};
  const { line, expected, matches, error, diff, isUnchecked } = verdict;
  return { line, expected, ...!isUnchecked && { matches }, ...error && { error }, ...diff && { diff } };
}

/** An outcome as the report gives it. */
export function reportOf(
  page: Page,
  { block, status, reason, isUnmet, result = emptyResult(), failure, verdicts = [], bindings = [], ms }:
    Outcome,
): BlockReport {
  const judged = new Map(verdicts.map((verdict) => [verdict.statement, verdict]));
  const statements = statementsOf(result, block.body).flatMap((each, i) =>
    each.kind === "comment" && !judged.has(i)
      ? []
      : { cmd: each.cmd, output: readableOf(each), exit: each.exit, ...reportOfVerdict(judged.get(i)) }
  );
  const samples = bindings.filter((each) => each.sample !== each.value && !isOfVariable(each))
    .map(({ line, sample, value, isSecret }) => ({ line, sample, ...!isSecret && { value } }));
  return {
    page: page.path,
    line: block.line,
    mode: block.mode,
    status,
    reason,
    ...isUnmet && { unmet: true },
    statements,
    output: outputOf(result),
    ...failure && { error: failure.message, errorLine: failure.line },
    ...samples.length && { samples },
    ms: Math.round(ms),
  };
}

/** The pages of a run with their outcomes. A site, an update and a report are all made from it. */
export interface Evaluation {
  project: Project;
  /** In navigation order. */
  pages: EvaluatedPage[];
  log: Log;
}

/** The words that start the part of a failure's message which quotes a background command. */
export const BACKGROUND_OUTPUT = "Meanwhile, the background command at line";

/** Joins the errors of these verdicts into one diagnostic, at the line of the first. */
export function failureOfVerdicts(verdicts: readonly Verdict[]): Diagnostic | undefined {
  const wrong = verdicts.filter(({ error }) => error);
  const texts = wrong.map(({ line, expectedOutput: claim, error, diff }, i) =>
    `${i && line === claim.line ? `line ${line}: ` : ""}${error}${diff ? `\n${diff}` : ""}`
  );
  return wrong.length ? { line: wrong[0].line, message: texts.join("\n") } : undefined;
}
