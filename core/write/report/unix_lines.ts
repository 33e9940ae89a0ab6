/** `--reporter unix`: one line for each problem, in the form that compilers use and that Vim and Emacs read. */
import type { Problem } from "../../base/problem.ts";
import type { Report } from "../../model/report.ts";
import { type FailureDetail, failureDetailsOf } from "./format_failures_and_summaries.ts";

const MAX_MESSAGE = 500;

/** The message, with the first lines that differ or else the last line of output, since an editor shows nothing more. */
function messageOf({ message, statement }: FailureDetail): string {
  const text = message.replace(/^line \d+: | \(- page, \+ output\)$/g, "");
  const lastLine = statement?.output.split("\n").at(-1) ?? "";
  if (!statement?.diff) return text.includes(lastLine) ? text : `${text}\n${lastLine}`;
  const [expected, actual] = ["-", "+"].map((sign) => {
    const line = statement.diff!.split("\n").find((line) => line.startsWith(sign));
    return line === undefined ? "nothing" : JSON.stringify(line.slice(1));
  });
  return `${text}: expected ${expected}, got ${actual}`;
}

/** @param fileOf Converts a page's path to one from the current folder. */
export function unixLinesOf(
  { blocks, errors, warnings, notes }: Report,
  fileOf: (page: string) => string,
): string {
  const lineFor = (level: string) => ({ page, line, message }: Problem): string => {
    // An editor would read a second line of the message as another location.
    const joined = message.trim().split("\n").map((each) => each.trim()).join(" | ");
    // Vim takes any quoted text for a file's name, if a number and a colon follow it.
    const text = /\d: /.test(joined) ? joined.replaceAll('"', "'") : joined;
    const clipped = text.length > MAX_MESSAGE ? text.slice(0, MAX_MESSAGE).toWellFormed() + "…" : text;
    return `${page ? `${fileOf(page)}:${line || 1}:1` : "lp"}: ${level}: ${clipped}\n`;
  };
  const failures = blocks.filter(({ status }) => status === "failed").flatMap((block) =>
    failureDetailsOf(block).map((detail) => {
      const line = detail.line === block.line ? block.errorLine ?? block.line : detail.line;
      return { page: block.page, line, message: messageOf(detail) };
    })
  );
  return [
    ...[...failures, ...errors].map(lineFor("error")),
    ...warnings.map(lineFor("warning")),
    ...notes.map(lineFor("note")),
  ].join("");
}
