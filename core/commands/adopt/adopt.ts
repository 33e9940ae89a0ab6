/** `lp adopt`: runs the unmarked transcripts of existing docs in the sandbox, and classifies them. */
import { builtInMode } from "../../model/built_in_modes.ts";
import type { Options } from "../../model/options.ts";
import { reportOf } from "../../model/outcome.ts";
import type { BlockReport } from "../../model/report.ts";
import { findingOn } from "./classify.ts";
import type { Adoption } from "./summary.ts";
import { type TriedPage, tryPages } from "./sandbox_run.ts";
import { type Candidate, markTrue } from "./choose_marks.ts";

export { printSummary } from "./summary.ts";

function candidatesOf(tried: TriedPage): Candidate[] {
  let stuck: number | undefined;
  return tried.attempts.filter(({ block }) => block.part.markedBy === "nothing").map((attempt) => {
    const finding = findingOn(attempt, tried.page, stuck);
    if (finding.name === "cannot run") stuck = attempt.block.line;
    return { tried, attempt, finding, needsTerminal: false };
  });
}

/** Runs the wrong shell examples again on a terminal, where they may be true. */
async function tryOnTerminal(candidates: readonly Candidate[], options: Options): Promise<void> {
  const wrong = candidates.filter(({ finding, attempt }) =>
    finding.name === "wrong" && builtInMode(attempt.block.mode)?.isShell
  );
  if (!wrong.length || options.signal?.aborted) return;
  const find = (all: readonly Candidate[], file: string, line: number): Candidate | undefined =>
    all.find(({ tried, attempt }) => tried.page.file === file && attempt.block.line === line);
  const { pages } = await tryPages({
    ...options,
    paths: [...new Set(wrong.map(({ tried }) => tried.page.file))],
    getsTerminal: ({ file }, { line }) => !!find(wrong, file, line),
  });
  const again = pages.flatMap(candidatesOf);
  for (const candidate of wrong) {
    const { attempt, finding } = find(again, candidate.tried.page.file, candidate.attempt.block.line) ?? {};
    if (finding?.name === "true") Object.assign(candidate, { attempt, finding, needsTerminal: true });
  }
}

function blockReportOf({ tried, attempt, finding, needsTerminal }: Candidate): BlockReport {
  if (finding.name === "cannot run") {
    return reportOf(tried.page, {
      ...attempt,
      status: "skipped",
      reason: finding.why,
      failure: undefined,
      verdicts: undefined,
    });
  }
  return reportOf(tried.page, {
    ...attempt,
    reason: `it is ${finding.name}${needsTerminal ? " on a terminal" : ""}`,
  });
}

/**
 * @param writes Whether to mark the true examples.
 * @throws {UsageError} When the sandbox cannot start, or there is no page.
 */
export async function adopt(given: Options, writes: boolean): Promise<Adoption> {
  // The default is the current folder, so that the README counts too.
  const options = { ...given, paths: given.paths?.length ? given.paths : ["."] };
  const { pages, log } = await tryPages({ ...options, transcripts: true });
  const candidates = pages.flatMap(candidatesOf);
  await tryOnTerminal(candidates, { ...options, transcripts: true });
  if (writes) await markTrue(candidates, { ...options, transcripts: false });
  for (const { tried, attempt, leftOut } of candidates) {
    if (leftOut) {
      log.note({ page: tried.page.path, line: attempt.block.line, message: `Not marked: ${leftOut}` });
    }
  }
  return { report: log.report(candidates.map(blockReportOf)), candidates, writes };
}
