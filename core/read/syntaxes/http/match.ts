/** Compares an HTTP response: its status code, the headers that the page shows, and the body if the page shows one. */
import { plainText } from "../../../base/text/control_characters.ts";
import type { Comparison, ComparisonInput } from "../../../model/comparison.ts";
import { actualLineOf, isGap, patternOf, patternOptionsOf } from "../../../shell/match/line_patterns.ts";
import { comparisonOf, listDifferences, type Revision } from "../common/comparison_from_corrected_lines.ts";
import { areJson, compareJson, startsLikeJson } from "../json/match.ts";
import { compare as compareLines } from "../shell/match.ts";
import { firstLineOf, STATUS_LINE } from "./start_line_patterns.ts";

/** Matches a header line. The groups are the name, the colon with its spaces, and the value. */
const HEADER = /^([\w!#$%&'*+.^`|~-]+)(: *)(.*)$/;

interface Response {
  /** The lines up to the status line, which is the last of them. */
  top: string[];
  /** The lines with headers, or with `...` for more of them. */
  headers: string[];
  /** The empty line below the headers, if there is one. */
  gap: string[];
  body: string[];
}

function responseIn(lines: readonly string[]): Response | undefined {
  if (!STATUS_LINE.test(firstLineOf(lines))) return undefined;
  const start = lines.findIndex((line) => line.trim()) + 1;
  let end = start;
  while (end < lines.length && (HEADER.test(lines[end].trim()) || isGap(lines[end]))) end++;
  const bodyStart = end + Number(lines[end]?.trim() === "");
  return {
    top: lines.slice(0, start),
    headers: lines.slice(start, end),
    gap: lines.slice(end, bodyStart),
    body: lines.slice(bodyStart),
  };
}

const statusOf = ({ top }: Response): string[] => STATUS_LINE.exec(top.at(-1)!.trim())!.slice(1);

/**
 * Finds the response in an output. Interim responses, such as `100 Continue`, precede the final one, and are compared
 * only if the page shows one.
 */
function actualResponseIn(output: string, shown?: Response): Response | undefined {
  const isInterim = (response?: Response): boolean => !!response && statusOf(response)[1].startsWith("1");
  let response = responseIn(plainText(output).split("\n"));
  while (isInterim(response) && !isInterim(shown) && responseIn(response!.body)) {
    response = responseIn(response!.body);
  }
  return response;
}

function valuesOf({ headers }: Response, name: string): string[] {
  return headers.flatMap((line) => {
    const [, own, , value] = HEADER.exec(line.trim()) ?? [];
    return own?.toLowerCase() === name.toLowerCase() ? [value] : [];
  });
}

function compareBody(input: ComparisonInput, expected: readonly string[], actual: Response): Comparison {
  const statement = { ...input.statement, output: actual.body.join("\n"), blanks: undefined };
  const body = { ...input, expected, example: undefined, statement, unmaskedOutput: undefined };
  // `curl -iL` prints one response below another.
  if (responseIn(expected)) return compare(body);
  const isAnnounced = valuesOf(actual, "content-type").some((type) => /[/+]json\b/i.test(type));
  const isJson = input.match === "json" ||
    (input.match !== "exact" && startsLikeJson(expected) && (isAnnounced || areJson(body)));
  return isJson ? compareJson(body, compareLines) : compareLines(body);
}

/** Corrects the page's lines from the top down, and collects the differences. */
class ResponseRevision {
  readonly lines: string[] = [];
  readonly differences: string[] = [];
  readonly sampleValues: Revision["sampleValues"] = [];

  constructor(readonly input: ComparisonInput, readonly actual: Response) {}

  status(shown: Response): void {
    const [[version, expected], [, code, reason]] = [statusOf(shown), statusOf(this.actual)];
    if (code === expected) return void this.lines.push(...shown.top);
    this.differences.push(`the status is ${code} and not ${expected}`);
    this.lines.push(...shown.top.slice(0, -1), (version + code + reason).trimEnd());
  }

  header(line: string): void {
    const [, name, colon] = HEADER.exec(line.trim()) ?? [];
    if (!name) return void this.lines.push(line);
    const values = valuesOf(this.actual, name);
    if (!values.length) return void this.differences.push(`the header ${name} is missing`);
    const options = patternOptionsOf(this.input);
    const pattern = patternOf(line.trim(), options);
    // A header that is sent several times may be shown as one list, and a media type without its character set.
    const types = /^content-type$/i.test(name)
      ? values.map((value) => value.replace(/; *charset=[^;]*/i, ""))
      : [];
    const candidates = [...values, values.join(", "), ...types].map((value) =>
      actualLineOf(name + colon + value, options)
    );
    const same = candidates.find(pattern.test);
    const { plain } = same ?? candidates[0];
    this.sampleValues.push(...pattern.valuesIn?.(same ?? candidates[0]) ?? []);
    if (!same) this.differences.push(`the header ${name} differs`);
    this.lines.push(same ? line : this.input.variation?.withSamples(plain, line) ?? plain);
  }

  body(expected: readonly string[]): void {
    const comparison = compareBody(this.input, expected, this.actual);
    for (const value of comparison.sampleValues?.() ?? []) this.sampleValues.push(value);
    const [correction] = comparison.matches ? [] : comparison.corrections();
    for (const line of correction ?? expected) {
      this.lines.push(typeof line === "number" ? expected[line] : line);
    }
    if (comparison.matches) return;
    const cause = comparison.mismatch?.replace(/^the JSON differs from the page: /, "").replace(
      /^the output/,
      "the body",
    );
    this.differences.push(cause ?? "the body differs");
  }
}

/** Compares a response with the page. If the page shows no status line, its text is compared with the body alone. */
export function compare(input: ComparisonInput): Comparison {
  const { expected, statement: { output } } = input;
  const count = expected.findLastIndex((line) => line.trim()) + 1;
  const shown = responseIn(expected.slice(0, count));
  const actual = actualResponseIn(output, shown);
  if (!actual || (!count && input.example)) return compareLines(input);
  if (!shown) return compareBody(input, expected, actual);

  const revision = new ResponseRevision(input, actual);
  revision.status(shown);
  for (const line of shown.headers) revision.header(line);
  revision.lines.push(...shown.gap);
  if (shown.body.length) revision.body(shown.body);
  const { lines, differences, sampleValues } = revision;
  const mismatch = differences.length
    ? `the response differs from the page: ${listDifferences(differences)}`
    : undefined;
  // A code block that has a status line and follows a request is certainly its response, so `sharesLine` is set.
  return comparisonOf(expected, { lines, count, mismatch, sampleValues, sharesLine: true });
}
