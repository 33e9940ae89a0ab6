/**
 * Converts the outcomes of a run to findings: the ranges that the editor underlines, and the edits that correct them.
 */
import { type Diagnostic, InputError } from "../../base/problem.ts";
import { type Range, rangeInLine, type TextEdit } from "../../base/range.ts";
import { rangeOfSubject } from "../../base/text/locate_diagnostic_in_line.ts";
import { type EvaluatedPage, failureOfVerdicts, type Outcome, reportOf } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { Correction, Verdict } from "../../model/transcript.ts";
import { failureDetailsOf } from "../../write/report/format_failures_and_summaries.ts";
import { changesOf, editsOf, type PageChanges } from "../../write/target/page_update_edits.ts";
import { assertCommandsFound } from "../update.ts";
import type { Severity } from "./check_buffer.ts";
import type { RunFinding } from "./track_findings_across_edits.ts";

type Mark = RunFinding["marks"][number];

/** The most characters of a message. An editor shows it in a small window. */
const MAX_MESSAGE = 4000;

/** @param lines Further lines that the finding is about. */
function findingOf(severity: Severity, marks: Mark[], lines: number[], fix?: TextEdit[]): RunFinding {
  const ranges = [...marks, ...fix ?? []].map(({ range }) => range);
  const all = [...lines, ...ranges.flatMap(({ start, end }) => [start.line, end.line])];
  const shorten = (text: string): string =>
    text.length > MAX_MESSAGE ? `${text.slice(0, MAX_MESSAGE).toWellFormed()}…` : text;
  return {
    severity,
    marks: marks.map(({ range, message }) => ({ range, message: shorten(message) })),
    fix,
    first: all.reduce((a, b) => Math.min(a, b)),
    last: all.reduce((a, b) => Math.max(a, b)),
  };
}

/** Converts a diagnostic of one line to a finding. A finding about the whole page is dropped at the next edit. */
export function findingOfDiagnostic(
  severity: Severity,
  { line, message }: Diagnostic,
  lines: readonly string[],
): RunFinding {
  const range = rangeOfSubject(line || 1, lines[(line || 1) - 1] ?? "", line ? message : "");
  return findingOf(severity, [{ range, message }], line ? [] : [lines.length]);
}

/** The runs of expected lines that a correction replaces, by their indexes, each with the lines that it puts there. */
function hunksOf(correction: Correction, count: number): { from: number; to: number; added: string[] }[] {
  const hunks = [];
  let [from, added] = [0, [] as string[]];
  for (const line of [...correction, count]) {
    if (typeof line === "string") added.push(line);
    else if (line >= from) {
      if (line > from || added.length) hunks.push({ from, to: line, added });
      [from, added] = [line + 1, []];
    }
  }
  return hunks;
}

function marksOf(
  { expectedOutput: expected, correction, line, diff }: Verdict,
  lines: readonly string[],
): Mark[] {
  const wholeLine = (line: number): Range => rangeInLine(line, lines[line - 1] ?? "");
  const rangeOf = (index: number): Range =>
    index < 0
      ? wholeLine(line)
      : expected.lineRanges?.[index] ?? wholeLine(expected.range!.start.line + index);
  const hunks = expected.range ? hunksOf(correction!, expected.lines.length) : [];
  if (!hunks.length) {
    return [{ range: wholeLine(line), message: `The output differs from the page:\n${diff}` }];
  }
  return hunks.flatMap(({ from, to, added }) => {
    const text = `${added.length > 1 ? "\n" : " "}${added.join("\n") || "an empty line"}`;
    if (from === to) return { range: rangeOf(from - 1), message: `The actual output goes on with:${text}` };
    const message = added.length ? `The actual output is:${text}` : "The actual output does not have this";
    return { range: { start: rangeOf(from).start, end: rangeOf(to - 1).end }, message };
  });
}

/** What `lp update` would change for one block, or its reason to refuse. */
async function changesFor(
  evaluated: EvaluatedPage,
  written: Page,
): Promise<PageChanges & { refusal?: string }> {
  try {
    const found = await changesOf(evaluated, written);
    await assertCommandsFound(evaluated, written, found.changes.filter((c) => c.listing || c.wrongRegion));
    return found;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { changes: [], pictures: new Map(), refusal: error.message };
  }
}

async function findingsOfBlock(page: Page, outcome: Outcome, written: Page): Promise<RunFinding[]> {
  const { block, failure, verdicts = [] } = outcome;
  const { lines } = written;
  const hasRegion = block.part.regionEnd > block.part.end && !failure;
  if (!failure && !hasRegion && !verdicts.some(({ correction }) => correction)) return [];
  const { changes, pictures, refusal } = await changesFor({ page, outcomes: [outcome], ok: true }, written);
  const corrections = changes.filter(({ listing }) => listing);
  const findings = verdicts.flatMap((verdict) => {
    const { line, correction, expectedOutput: { range, lines: expected } } = verdict;
    const about = [line, ...range && expected.length ? [range.end.line] : []];
    if (!correction) {
      const error = failureOfVerdicts([verdict]);
      const place = verdict.diff && range && expected.length
        ? range
        : rangeInLine(line, lines[line - 1] ?? "");
      return error ? findingOf("error", [{ range: place, message: error.message }], about) : [];
    }
    const change = corrections.shift();
    const remark = refusal ?? (change?.exit ? `The command failed, with exit code ${change.exit}` : "");
    const marks = marksOf(verdict, lines)
      .map(({ range, message }) => ({ range, message: remark ? `${message}\n${remark}` : message }));
    return findingOf("error", marks, about, change && editsOf([change], lines));
  });
  if (failure && failure.line !== failureOfVerdicts(verdicts)?.line) {
    const range = rangeInLine(failure.line, lines[failure.line - 1] ?? "");
    const { details } = failureDetailsOf(reportOf(page, outcome)).at(-1)!;
    findings.push(
      findingOf("error", [{ range, message: `${failure.message}\n${details}`.trimEnd() }], [block.line]),
    );
  }
  for (const change of hasRegion ? changes : []) {
    if (!change.wrongRegion) continue;
    // Only `lp update` can write the files that a region links to, or ask whether the author's own text may go.
    const fix = pictures.size || change.prose ? undefined : editsOf([change], lines);
    const advice = fix ? "" : ` "lp update ${page.path}" writes it anew.`;
    const message = `This is not the block's output.${advice} It printed:\n${reportOf(page, outcome).output}`;
    const range = rangeInLine(change.wrongRegion, lines[change.wrongRegion - 1] ?? "");
    findings.push(findingOf("warning", [{ range, message }], [block.line], fix));
  }
  return findings;
}

/** @param written The page as the buffer has it, without snippets and replacements. */
export async function findingsOf({ page, outcomes }: EvaluatedPage, written: Page): Promise<RunFinding[]> {
  return (await Promise.all(outcomes.map((outcome) => findingsOfBlock(page, outcome, written)))).flat();
}
