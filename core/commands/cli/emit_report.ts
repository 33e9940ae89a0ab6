import { appendReport, writeReport } from "../../base/files/safe_write.ts";
import { dirname, relative, resolve } from "../../base/files/posix_path.ts";
import { findUpward, isInside, realPath, statOf } from "../../base/files/fs.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import { textOf } from "../../base/text/decode.ts";
import { writeAll } from "../../base/write_all.ts";
import { formatOf } from "../../read/formats/table.ts";
import { CONFIG_NAMES } from "../../model/file_names.ts";
import type { Report } from "../../model/report.ts";
import { sanitize } from "../../write/report/format_failures_and_summaries.ts";
import type { Flags } from "./arguments.ts";

export type Print = (text: string) => void;

/** The most bytes that GitHub takes for the summary of one step. It drops a longer one altogether. */
const STEP_SUMMARY_LIMIT = 1024 * 1024;
/** The longest comment that GitHub takes on a pull request. */
const COMMENT_LIMIT = 65_536;

/** Whether stdout must hold nothing but the report. */
export const isStdoutTaken = (flags: Flags): boolean => "json" in flags || "reporter" in flags;

const rootOf = ({ config }: Flags): string =>
  dirname(resolve(config ?? findUpward(Deno.cwd(), CONFIG_NAMES) ?? "lp.yml"));

async function annotate(report: Report, flags: Flags, print: Print): Promise<void> {
  const { annotationsOf } = await import("../../write/report/github_annotations.ts");
  const root = rootOf(flags);
  const workspace = Deno.env.get("GITHUB_WORKSPACE");
  const fileOf = (page: string): string => {
    const path = relative(workspace ?? root, resolve(root, page));
    return path.startsWith("..") ? page : path;
  };
  // GitHub's runner reads annotations from both streams.
  if (isStdoutTaken(flags)) writeAll(Deno.stderr, annotationsOf(report, fileOf));
  else print(annotationsOf(report, fileOf));
}

/** GitHub shows only ten annotations of each level, so the summary is where a reader finds the others. */
async function appendStepSummary(report: Report, file: string): Promise<void> {
  const { markdownSummaryOf } = await import("../../write/report/markdown_summary.ts");
  try {
    // Earlier commands of the same step may have used some of the room, and may not have ended their last line.
    const used = statOf(file)?.size ?? 0;
    const summary = markdownSummaryOf(report, STEP_SUMMARY_LIMIT - used - 2);
    appendReport(file, used && summary ? `\n\n${summary}` : summary);
  } catch (error) {
    writeAll(Deno.stderr, `warning: Cannot write the step summary: ${messageOf(error)}\n`);
  }
}

async function reporterText(report: Report, flags: Flags): Promise<string> {
  if (flags.reporter === "markdown") {
    return (await import("../../write/report/markdown_summary.ts")).markdownSummaryOf(report, COMMENT_LIMIT);
  }
  const { unixLinesOf } = await import("../../write/report/unix_lines.ts");
  const root = rootOf(flags);
  const shown = "quiet" in flags ? { ...report, notes: [] } : report;
  return unixLinesOf(shown, (page) => relative(Deno.cwd(), resolve(root, page)));
}

/** Whether a file may be a page. If its ending is as common as `.txt`, it counts as one unless it holds a report. */
function mayBePage(file: string): boolean {
  const format = formatOf(file);
  if (format?.enabledBy?.length !== 0) return !!format;
  return !!statOf(file)?.isFile && !/^(<\?xml |$)/.test(textOf(Deno.readFileSync(file)));
}

/** @throws {UsageError} When `--junit` names a page, as it does when its own value has been forgotten. */
export function checkJunitName({ junit }: Flags): void {
  if (junit && [resolve(junit), realPath(resolve(junit))].some(mayBePage)) {
    throw new UsageError(
      `Cannot write the JUnit report to "${junit}": that is a page. Name a file such as report.xml`,
    );
  }
}

async function writeJunit(report: Report, flags: Flags): Promise<void> {
  checkJunitName(flags);
  const { junitOf } = await import("../../write/report/junit.ts");
  const { WriteBoundary } = await import("../../base/files/write_boundary.ts");
  const file = resolve(flags.junit!);
  // The user chose the name, but an untrusted project may have put a link in that path.
  const isUntrustedLink = ("no-exec" in flags || "sandbox" in flags) && isInside(Deno.cwd(), file) &&
    realPath(file) !== file;
  try {
    const within = isUntrustedLink ? new WriteBoundary(Deno.cwd()) : undefined;
    writeReport(file, junitOf(report, "strict" in flags), {
      replaces: isUntrustedLink ? "nothing" : "named",
      within,
    });
  } catch (error) {
    throw new UsageError(`Cannot write the JUnit report: ${messageOf(error)}`);
  }
}

export const asJson = (value: unknown): string => JSON.stringify(value, null, 2) + "\n";

/** Emits a report in the forms that the flags and the environment ask for. */
export async function emitReport(report: Report, flags: Flags, print: Print): Promise<void> {
  if (Deno.env.get("GITHUB_ACTIONS") === "true") {
    await annotate(report, flags, print);
    const summaryFile = Deno.env.get("GITHUB_STEP_SUMMARY");
    if (summaryFile) await appendStepSummary(report, summaryFile);
  }
  if (flags.reporter) print(sanitize(await reporterText(report, flags)));
  if (flags.junit) await writeJunit(report, flags);
  if ("json" in flags) print(asJson(report));
}
