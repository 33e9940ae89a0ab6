/** Tries the transcripts that docs already have, in the sandbox, and sorts them. */
import { builtInMode } from "../../model/built_in_modes.ts";
import type { Options } from "../../model/options.ts";
import { reportOf } from "../../model/outcome.ts";
import type { BlockReport } from "../../model/report.ts";
import { findingOn } from "./classify.ts";
import type { Adoption } from "./summary.ts";
import { type TriedPage, tryPages } from "./sandbox_run.ts";
import { markTrue, type Specimen } from "./choose_marks.ts";

export { tellOf } from "./summary.ts";

function specimensOf(tried: TriedPage): Specimen[] {
  let stuck: number | undefined;
  return tried.attempts.filter(({ block }) => block.part.markedBy === "nothing").map((attempt) => {
    const finding = findingOn(attempt, tried.page, stuck);
    if (finding.name === "cannot run") stuck = attempt.block.line;
    return { tried, attempt, finding, needsTerminal: false };
  });
}

/** Gives the wrong shell examples a second chance, on a terminal. */
async function tryOnTerminal(specimens: readonly Specimen[], options: Options): Promise<void> {
  const wrong = specimens.filter(({ finding, attempt }) =>
    finding.name === "wrong" && builtInMode(attempt.block.mode)?.isShell
  );
  if (!wrong.length || options.signal?.aborted) return;
  const find = (all: readonly Specimen[], file: string, line: number): Specimen | undefined =>
    all.find(({ tried, attempt }) => tried.page.file === file && attempt.block.line === line);
  const { pages } = await tryPages({
    ...options,
    paths: [...new Set(wrong.map(({ tried }) => tried.page.file))],
    getsTerminal: ({ file }, { line }) => !!find(wrong, file, line),
  });
  const again = pages.flatMap(specimensOf);
  for (const specimen of wrong) {
    const { attempt, finding } = find(again, specimen.tried.page.file, specimen.attempt.block.line) ?? {};
    if (finding?.name === "true") Object.assign(specimen, { attempt, finding, needsTerminal: true });
  }
}

function blockReportOf({ tried, attempt, finding, needsTerminal }: Specimen): BlockReport {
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
 * @param writes Whether to mark the true ones.
 * @throws {UsageError} When there is no sandbox to be had, or no page.
 */
export async function adopt(given: Options, writes: boolean): Promise<Adoption> {
  // The README counts too, which is in no docs folder.
  const options = { ...given, paths: given.paths?.length ? given.paths : ["."] };
  const { pages, log } = await tryPages({ ...options, transcripts: true });
  const specimens = pages.flatMap(specimensOf);
  await tryOnTerminal(specimens, { ...options, transcripts: true });
  if (writes) await markTrue(specimens, { ...options, transcripts: false });
  for (const { tried, attempt, leftOut } of specimens) {
    if (leftOut) {
      log.note({ page: tried.page.path, line: attempt.block.line, message: `Not marked: ${leftOut}` });
    }
  }
  return { report: log.report(specimens.map(blockReportOf)), specimens, writes };
}
