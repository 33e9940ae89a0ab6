/** Turns the best attempt at an example into its entry in the report. */
import { reportOf } from "../../../model/outcome.ts";
import type { Page } from "../../../model/page.ts";
import type { BlockReport, Finding, StatementReport, Status } from "../../../model/report.ts";
import { headerTextOf } from "../find/format_header_parameters.ts";
import { runOf } from "../judge/gather_evidence.ts";
import type { Attempt } from "../attempts/attempt_result.ts";

const STATUS_OF: Record<Finding, Status> = {
  "true": "ran",
  "wrong": "failed",
  "unsure": "skipped",
  "runs": "ran",
  "cannot run": "skipped",
};

/** The most bytes of a statement's output that the report keeps. */
const MAX_OUTPUT = 64 * 1024;
const CUT = "\n…";

function clipped(text: string): string {
  // No UTF-16 code unit takes more than three bytes.
  if (3 * text.length <= MAX_OUTPUT) return text;
  const encoder = new TextEncoder();
  if (encoder.encodeInto(text, new Uint8Array(MAX_OUTPUT)).read === text.length) return text;
  return text.slice(
    0,
    encoder.encodeInto(text, new Uint8Array(MAX_OUTPUT - encoder.encode(CUT).length)).read,
  ) + CUT;
}

function reasonOf(
  { conclusion: { finding, reason }, candidate, trial: { scene }, isAlone }: Attempt,
): string {
  if (finding !== "true") return reason;
  const { tty, ...params } = { ...scene.shared, ...scene.blocks.get(candidate) };
  const parameters = headerTextOf(params);
  return [reason, isAlone && "when it runs alone", tty && "on a terminal", parameters && `with ${parameters}`]
    .filter(Boolean).join(" ");
}

export function blockReportOf(page: Page, attempt: Attempt): BlockReport {
  const { candidate, trial, conclusion: { finding, commands, line }, evidence } = attempt;
  const { outcome = { block: candidate.block, ms: 0 } } = runOf(trial, candidate);
  const wrongLines = new Set(
    evidence.commands.filter((_, i) => commands[i].finding === "wrong").map(({ line }) => line),
  );
  const reason = reasonOf(attempt);
  const report = reportOf(page, { ...outcome, status: STATUS_OF[finding], reason, failure: undefined });
  // Only a statement that is wrong has an error, since annotations and JUnit report each error.
  const statements = report.statements.map(({ error, ...statement }): StatementReport => ({
    ...statement,
    output: clipped(statement.output),
    ...statement.diff && { diff: clipped(statement.diff) },
    ...error && wrongLines.has(statement.line!) && { error: clipped(error) },
  }));
  const first = statements.find(({ error }) => error);
  const error = first?.diff ? `${first.error}\n${first.diff}` : reason;
  return {
    ...report,
    finding,
    statements,
    output: clipped(report.output),
    ...finding === "wrong" && { error, errorLine: line },
  };
}
