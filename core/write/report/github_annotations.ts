import type { Problem } from "../../base/problem.ts";
import type { Report } from "../../model/report.ts";
import { failureDetailsOf } from "./format_failures_and_summaries.ts";

const escape = (text: string, special: RegExp): string =>
  text.replace(special, (char) => encodeURIComponent(char));

/**
 * Returns the workflow commands that make GitHub Actions show a report's problems at their lines.
 *
 * @param fileOf Converts a page's path to one that is relative to the repository.
 */
export function annotationsOf(
  { blocks, errors, warnings, notes }: Report,
  fileOf: (page: string) => string,
): string {
  const annotation = (level: string) => ({ page, line, message }: Problem): string => {
    const place = page && ` file=${escape(fileOf(page), /[%\r\n:,]/g)},line=${line || 1}`;
    return `::${level}${place}::${escape(message, /[%\r\n]/g)}\n`;
  };
  const failures = blocks.filter(({ status }) => status === "failed")
    .flatMap((block) =>
      failureDetailsOf(block).map(({ line, message, details }) => ({
        page: block.page,
        line,
        message: `${message.replace(/^line \d+: /, "")}\n${details}`.trimEnd(),
      }))
    );
  const lines = [
    ...[...failures, ...errors].map(annotation("error")),
    ...warnings.map(annotation("warning")),
    ...notes.map(annotation("notice")),
  ];
  return lines.join("");
}
