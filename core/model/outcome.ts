import type { Remark } from "../base/problem.ts";
import { plainText } from "../base/text/controls.ts";
import type { Block } from "./block.ts";
import type { Log } from "./log.ts";
import type { Page } from "./page.ts";
import type { Project } from "./project.ts";
import type { BlockReport, Status } from "./report.ts";
import { outputOf, type PageHook, type RawResult, statementsOf } from "./result.ts";

/** What became of a block in one run. */
export interface Outcome {
  block: Block;
  status: Status;
  reason: string;
  result?: RawResult;
  failure?: Remark;
  hooks?: PageHook[];
  /** Absolute paths of the files that its result depends on, `deps` aside. */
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

/** An outcome as the report gives it. */
export function reportOf(
  page: Page,
  { block, status, reason, result = {}, failure, ms }: Outcome,
): BlockReport {
  const statements = statementsOf(result, block.body).filter(({ kind }) => kind !== "comment")
    .map(({ cmd, output, exit }) => ({ cmd, output: plainText(output), exit }));
  return {
    page: page.path,
    line: block.line,
    mode: block.mode,
    status,
    reason,
    statements,
    output: outputOf(result),
    ...failure && { error: failure.message, errorLine: failure.line },
    ms: Math.round(ms),
  };
}

/** What a target gets. */
export interface Evaluation {
  project: Project;
  /** In navigation order. */
  pages: EvaluatedPage[];
  log: Log;
}
