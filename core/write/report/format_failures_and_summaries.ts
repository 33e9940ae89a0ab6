/** Formats failures and summaries as text. */
import { withoutControlCharacters } from "../../base/text/control_characters.ts";
import { indent } from "../../base/text/escape.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import { BACKGROUND_OUTPUT } from "../../model/outcome.ts";
import type { BlockReport, Report, StatementReport, Status } from "../../model/report.ts";

const TAIL_LINES = 20;
const STATUSES: Status[] = ["ran", "cached", "skipped", "failed"];

/**
 * Removes control characters, so that a page's text can neither control the terminal nor give commands to the GitHub
 * Actions runner.
 */
export function sanitize(text: string): string {
  const plain = withoutControlCharacters(text);
  // A zero-width space disables a workflow command without changing how the text looks.
  return Deno.env.get("GITHUB_ACTIONS") ? plain.replace(/^\s*:(?=:)|#(?=#\[)/gm, "$&\u200b") : plain;
}

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const duration = (ms: number): string =>
  ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;

function countOf(blocks: readonly BlockReport[], status: Status): number {
  return blocks.filter((block) => block.status === status).length;
}

/** Counts blocks by status, as in "2 ran, 1 cached". */
export function countsOf(blocks: readonly BlockReport[]): string {
  return STATUSES.filter((status) => countOf(blocks, status))
    .map((status) => `${countOf(blocks, status)} ${status}`)
    .join(", ");
}

const clip = (line: string): string => line.length > 300 ? line.slice(0, 300) + "…" : line;

function tail(text: string): string {
  const lines = text.slice(-20_000).split("\n");
  return [...lines.length > TAIL_LINES ? ["…"] : [], ...lines.slice(-TAIL_LINES).map(clip)].join("\n");
}

function commandText(cmd: string, prompt = "$ "): string {
  const lines = cmd.split("\n");
  return cmd &&
    prompt +
      [...lines.slice(0, 5).map(clip), ...lines.length > 5 ? ["…"] : []].join(
        "\n" + " ".repeat(prompt.length),
      );
}

/** Returns the text below a failure's first line: the statement that failed, and the end of its output. */
function outputExcerpt({ line, errorLine, error = "", statements }: BlockReport): string {
  // A failure of the block as a whole, such as its `asserts`, is about all of its statements.
  const shown = errorLine === line ? statements.slice(-TAIL_LINES) : statements.slice(-1);
  const hasOutput = error.includes("Output so far:");
  return shown.map(({ cmd, output }) =>
    [commandText(cmd), hasOutput ? "" : tail(output)].filter(Boolean).join("\n")
  ).join("\n");
}

/** One thing that is wrong with a block. */
export interface FailureDetail {
  line: number;
  /** One line, or more for a failure of the block itself. */
  message: string;
  /** The command, and its output or a diff. */
  details: string;
  isDiff: boolean;
  /** The statement that failed, or else the last one that ran. */
  statement?: StatementReport;
}

/** Lists each command whose output differs from the page, then the error that stopped the block, if there is one. */
export function failureDetailsOf(block: BlockReport): FailureDetail[] {
  const wrong = block.statements.filter(({ error }) => error);
  const prompt = builtInMode(block.mode)?.transcriptStyle?.prompt ?? "$ ";
  const details = wrong.map(({ line, error, diff, cmd, output }, i): FailureDetail => ({
    line: line!,
    message: error! + (diff && error!.endsWith("from the page") ? " (- page, + output)" : ""),
    details: [commandText(cmd, prompt), diff?.split("\n").map(clip).join("\n") ?? tail(output)].filter(
      Boolean,
    ).join("\n"),
    isDiff: !!diff,
    statement: wrong[i],
  }));
  if (wrong.length && block.errorLine === wrong[0].line && block.error?.startsWith(wrong[0].error!)) {
    const quoteAt = block.error.indexOf(`\n${BACKGROUND_OUTPUT} `);
    if (quoteAt >= 0) details.at(-1)!.details += block.error.slice(quoteAt);
    return details;
  }
  const statementLine = block.errorLine === block.line ? "" : `line ${block.errorLine}: `;
  return [...details, {
    line: block.line,
    message: statementLine + block.error,
    details: outputExcerpt(block),
    isDiff: false,
    statement: block.statements.slice(-1).find(({ error }) => !error),
  }];
}

export function failureDetailText(page: string, { line, message, details }: FailureDetail): string {
  const [first, ...more] = message.split("\n");
  return [
    `${page}:${line}: ${first}`,
    ...[more.join("\n"), details].filter(Boolean).map((text) => indent(text)),
  ].join("\n");
}

/** Returns the full message for a failed block. */
export function failureText(block: BlockReport): string {
  return failureDetailsOf(block).map((detail) => failureDetailText(block.page, detail)).join("\n");
}

/** Returns the start of a run's last line: "Passed" or "Failed". */
export function headlineOf({ ok, blocks, errors }: Report): string {
  if (ok) return "Passed";
  return errors.length || countOf(blocks, "failed") ? "Failed" : "Failed under --strict";
}

/** Counts the blocks and the diagnostics of a run. */
export function totalsOf({ blocks, errors, warnings, notes }: Report): string {
  const parts = [blocks.length ? `${plural(blocks.length, "block")} (${countsOf(blocks)})` : "no blocks"];
  if (errors.length) parts.push(plural(errors.length, "error"));
  if (warnings.length) parts.push(plural(warnings.length, "warning"));
  if (notes.length) parts.push(plural(notes.length, "note"));
  return parts.join(", ");
}

/** Returns the rest of a run's last line: the counts and the duration. */
export function summaryOf(report: Report, ms: number): string {
  const unmet = report.blocks.filter(({ unmet }) => unmet);
  const reasons = [...new Set(unmet.map(({ reason }) => reason))];
  const why = [...reasons.slice(0, 3), ...reasons.length > 3 ? ["…"] : []].join("; ");
  return `${totalsOf(report)} in ${duration(ms)}${
    why && `. ${plural(unmet.length, "block")} skipped: ${why}`
  }`;
}

/** Returns the statistics that `--verbose` prints at the end. */
export function statisticsOf({ blocks }: Report): string {
  const count = (status: Status): number => countOf(blocks, status);
  const slowest = blocks.filter(({ status }) => status === "ran" || status === "failed")
    .sort((a, b) => b.ms - a.ms).slice(0, 5);
  return [
    ...slowest.length ? ["Slowest blocks:"] : [],
    ...slowest.map(({ page, line, ms }) => `${duration(ms).padStart(10)}  ${page}:${line}`),
    `Cache: ${count("cached")} cached, ${count("ran")} ran, ${count("skipped")} skipped`,
  ].join("\n");
}
