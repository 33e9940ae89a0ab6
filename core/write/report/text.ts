/** The words of lp's messages. */
import { indent } from "../../base/text/markup.ts";
import type { BlockReport, Report, Status } from "../../model/report.ts";

const TAIL_LINES = 20;
const STATUSES: Status[] = ["ran", "cached", "skipped", "failed"];

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const duration = (ms: number): string =>
  ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;

function countOf(blocks: readonly BlockReport[], status: Status): number {
  return blocks.filter((block) => block.status === status).length;
}

/** "2 ran, 1 cached" */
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

/** What follows a failure's first line: the statement that failed, and the end of the output. */
export function failureDetails({ line, errorLine, error = "", statements }: BlockReport): string {
  // A failure of the block as a whole, such as its `asserts`, is about all of its statements.
  const shown = errorLine === line ? statements.slice(-TAIL_LINES) : statements.slice(-1);
  const hasOutput = error.includes("Output so far:");
  return shown.map(({ cmd, output }) => {
    const lines = cmd.split("\n");
    const command = lines.slice(0, 5).map(clip).join("\n  ") + (lines.length > 5 ? "\n  …" : "");
    return [cmd && `$ ${command}`, hasOutput ? "" : tail(output)].filter(Boolean).join("\n");
  }).join("\n");
}

/** A failed block in full. */
export function failureText(block: BlockReport): string {
  const [first, ...more] = (block.error ?? "").split("\n");
  const statementLine = block.errorLine === block.line ? "" : `line ${block.errorLine}: `;
  const details = [more.join("\n"), failureDetails(block)].filter(Boolean).map((text) => indent(text));
  return [`${block.page}:${block.line}: ${statementLine}${first}`, ...details].join("\n");
}

/** The start of a run's last line. */
export function verdictOf({ ok, blocks, errors }: Report): string {
  if (ok) return "Passed";
  return errors.length || countOf(blocks, "failed") ? "Failed" : "Failed under --strict";
}

/** The rest of that line. */
export function summaryOf({ blocks, errors, warnings }: Report, ms: number): string {
  const parts = [blocks.length ? `${plural(blocks.length, "block")} (${countsOf(blocks)})` : "no blocks"];
  if (errors.length) parts.push(plural(errors.length, "error"));
  if (warnings.length) parts.push(plural(warnings.length, "warning"));
  return `${parts.join(", ")} in ${duration(ms)}`;
}

/** What `--verbose` ends with. */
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
