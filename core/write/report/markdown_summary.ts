/**
 * A report as markdown, for a pull request and for GitHub's step summary. All text from a page or a command stands in
 * code, so none of it can become a link, an image, a mention or HTML.
 */
import type { Problem } from "../../base/problem.ts";
import { withoutControlCharacters } from "../../base/text/control_characters.ts";
import { fence, longerRun } from "../../base/text/escape.ts";
import type { BlockReport, Report } from "../../model/report.ts";
import { FollowUpFailures } from "./follow_up_failures.ts";
import { failureDetailsOf, headlineOf, totalsOf } from "./format_failures_and_summaries.ts";

/** The most characters that one failure may take, so that a long diff leaves room for the others. */
const MAX_SECTION = 6000;
/** The bytes that are kept free for the line that counts what is left out. */
const LAST_LINE = 100;

const sizeOf = (text: string): number => new TextEncoder().encode(text).length;

function codeSpan(text: string): string {
  const line = withoutControlCharacters(text).replaceAll("\n", " ");
  const ticks = longerRun(line, "`", 1);
  return line.includes("`") ? `${ticks} ${line} ${ticks}` : ticks + line + ticks;
}

function section(level: string, { page, line, message }: Problem, lang = "text"): string {
  const place = page && " " + codeSpan(line ? `${page}:${line}` : page);
  const text = message.length > MAX_SECTION ? message.slice(0, MAX_SECTION).toWellFormed() + "\n…" : message;
  return `**${level}**${place}\n\n${fence(withoutControlCharacters(text), lang)}\n\n`;
}

function failureSections(page: string, blocks: readonly BlockReport[]): string[] {
  const followUps = new FollowUpFailures();
  const shown = blocks.flatMap(failureDetailsOf).filter((detail) => !followUps.add(detail));
  const counts = new Map(followUps.counts().map(({ line, message }) => [line, `${message}.\n\n`]));
  return shown.map(({ line, message, details, isDiff }) =>
    section("Error", { page, line, message: `${message}\n${details}`.trimEnd() }, isDiff ? "diff" : "text") +
    (counts.get(line) ?? "")
  );
}

/** @param maxBytes The problems that do not fit are only counted. If not even the heading fits, the result is empty. */
export function markdownSummaryOf(report: Report, maxBytes: number): string {
  const failed = Map.groupBy(report.blocks.filter(({ status }) => status === "failed"), ({ page }) => page);
  const sections = [
    ...report.errors.map((problem) => section("Error", problem)),
    ...[...failed].flatMap(([page, blocks]) => failureSections(page, blocks)),
    ...report.warnings.map((problem) => section("Warning", problem)),
  ];
  const heading = `### lp: ${headlineOf(report)}\n\n${totalsOf(report)}\n\n`;
  let room = maxBytes - sizeOf(heading) - LAST_LINE;
  if (room < 0) return "";
  const fitting = sections.filter((each) => (room -= sizeOf(each)) >= 0);
  const rest = sections.length - fitting.length;
  return heading + fitting.join("") +
    (rest ? `Left out for lack of room: ${rest} more. The log has them all.\n\n` : "");
}
