import { describe, type Problem } from "../../base/problem.ts";
import { escapeHtml } from "../../base/text/escape.ts";
import type { BlockReport, Report } from "../../model/report.ts";
import { failureText } from "./format_failures_and_summaries.ts";

type Attributes = Record<string, string | number>;

/** Only this many characters from the end of a block's output are kept. */
const MAX_OUTPUT = 100_000;

const seconds = (ms: number): string => (ms / 1000).toFixed(3);

/** Escapes text for XML. XML 1.0 forbids most control characters even when escaped, so those are replaced. */
const escape = (text: string): string =>
  escapeHtml(text.toWellFormed().replace(/[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, "\ufffd"));

function element(name: string, attributes: Attributes, inside = ""): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    ` ${key}="${escape(String(value)).replaceAll("\n", "&#10;")}"`
  );
  return inside ? `<${name}${written.join("")}>${inside}</${name}>` : `<${name}${written.join("")}/>`;
}

/** Returns an element with each child on its own line. */
function parent(name: string, attributes: Attributes, children: readonly string[]): string {
  return element(name, attributes, ["", ...children, ""].join("\n"));
}

interface JunitCase {
  page: string;
  line: number;
  name: string;
  ms: number;
  /** Undefined if the case passed. */
  result?: { kind: "failure" | "error" | "skipped"; message: string; details?: string };
  output?: string;
}

function blockCase(block: BlockReport): JunitCase {
  const { page, line, mode, status, reason, error = "", output, ms } = block;
  const own: JunitCase = { page, line, name: `${page}:${line} (${mode})`, ms, output };
  if (status === "skipped") own.result = { kind: "skipped", message: reason };
  if (status === "failed") {
    own.result = { kind: "failure", message: error.split("\n")[0], details: failureText(block) };
  }
  return own;
}

function problemCase(problem: Problem): JunitCase {
  const [message] = problem.message.split("\n");
  return {
    page: problem.page || "lp",
    line: problem.line,
    name: describe({ ...problem, message }),
    ms: 0,
    result: { kind: "error", message, details: problem.message },
  };
}

/** GitLab keeps only the first of the cases that share a name, as the blocks of one snippet would. */
function withUniqueNames(cases: readonly JunitCase[]): JunitCase[] {
  const counts = new Map<string, number>();
  return cases.map((each) => {
    const count = (counts.get(each.name) ?? 0) + 1;
    counts.set(each.name, count);
    return count === 1 ? each : { ...each, name: `${each.name} #${count}` };
  });
}

function caseXml({ page, line, name, ms, result: verdict, output }: JunitCase): string {
  const children = [
    verdict && element(verdict.kind, { message: verdict.message }, escape(verdict.details ?? "")),
    output && element("system-out", {}, escape(output.slice(-MAX_OUTPUT))),
  ];
  const attributes = { classname: page, name, file: page, line, time: seconds(ms) };
  return element("testcase", attributes, children.join(""));
}

function totals(cases: readonly JunitCase[]): Attributes {
  const count = (kind: string): number =>
    cases.filter(({ result: verdict }) => verdict?.kind === kind).length;
  return {
    tests: cases.length,
    failures: count("failure"),
    errors: count("error"),
    skipped: count("skipped"),
    time: seconds(cases.reduce((sum, { ms }) => sum + ms, 0)),
  };
}

/**
 * A report as JUnit XML: a suite for each page, and a case for each block and each error.
 *
 * @param strict Whether warnings are errors too.
 */
export function junitOf({ blocks, errors, warnings }: Report, strict = false): string {
  const problems = strict ? [...errors, ...warnings] : errors;
  const cases = withUniqueNames([...blocks.map(blockCase), ...problems.map(problemCase)]);
  const suites = Array.from(
    Map.groupBy(cases, ({ page }) => page),
    ([name, own]) => parent("testsuite", { name, ...totals(own) }, own.map(caseXml)),
  );
  const all = parent("testsuites", { name: "lp", ...totals(cases) }, suites);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${all}\n`;
}
