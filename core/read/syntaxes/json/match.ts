/** Compares output with the page under `match=json`. Layout and the order of keys make no difference. */
import { plainText } from "../../../base/text/control_characters.ts";
import type { Comparison, ComparisonInput, SyntaxMatcher } from "../../../model/comparison.ts";
import { requiredCountOf } from "../common/read_and_escape_output_lines.ts";
import { comparisonOf, listDifferences, type Revision } from "../common/comparison_from_corrected_lines.ts";
import { JsonMatcher } from "./compare_values.ts";
import { JsonError, type JsonNode, parseJson } from "./parse.ts";
import { JsonRevision } from "./diff_and_correct.ts";

function tryParse(source: string, isPage: boolean): JsonNode[] | JsonError {
  try {
    return parseJson(source, isPage);
  } catch (error) {
    if (error instanceof JsonError) return error;
    throw error;
  }
}

/** Wraps the top-level values of a text in one array node, which has no brackets in the text. */
const asList = (children: JsonNode[]): JsonNode => ({ kind: "array", start: 0, end: 0, text: "", children });

function revisionOf(
  source: string,
  expected: JsonNode[],
  actual: JsonNode[],
  input: ComparisonInput,
): Omit<Revision, "count"> {
  const revision = new JsonRevision(source, new JsonMatcher(input));
  const isOne = expected.length === 1 && actual.length === 1;
  const isSpread = source.slice(expected[0].start, expected[0].end).includes("\n");
  const layout = { indent: isSpread ? "" : undefined, space: " " };
  const content = isOne
    ? revision.revise(expected[0], actual[0], "", layout)
    : revision.reviseChildren(asList(expected), asList(actual), (step) => step, layout, "\n");
  const { differences, sampleValues, sharesValue } = revision;
  const paths = differences.map((text) => text.replace(/^\[/, ".["));
  return {
    lines: (source.slice(0, expected[0].start) + content + source.slice(expected.at(-1)!.end)).split("\n"),
    mismatch: paths.length
      ? input.mask(`the JSON differs from the page: ${listDifferences(paths)}`)
      : undefined,
    sampleValues,
    sharesLine: sharesValue,
  };
}

/** Whether some lines begin like a JSON object or array. */
export const startsLikeJson = (lines: readonly string[]): boolean =>
  /^\s*(?:\{|\[\s*(?:[-\d"[\]{]|true|false|null|$))/.test(lines.join("\n"));

/** Whether both sides are JSON. */
export const areJson = ({ expected, statement }: ComparisonInput): boolean =>
  Array.isArray(tryParse(expected.join("\n"), true)) &&
  Array.isArray(tryParse(plainText(statement.output), false));

/**
 * @param byLines The line matcher. It compares text that is not meant as JSON, and makes the diff if either side does
 * not parse.
 */
export function compareJson(input: ComparisonInput, byLines: SyntaxMatcher["compare"]): Comparison {
  const { expected, example, statement, replace } = input;
  const count = example ? requiredCountOf(expected, []) : expected.findLastIndex((line) => line.trim()) + 1;
  const source = expected.slice(0, count).join("\n");
  const shown = tryParse(source, true);
  // A transcript may have commands that print JSON among commands that do not.
  const isText = example && shown instanceof JsonError && !startsLikeJson(expected);
  if (!count || isText || /^\s*(?:\.{3}|…)\s*$/.test(source)) return byLines(input);

  const actual = tryParse(plainText(statement.output), false);
  if (Array.isArray(shown) && Array.isArray(actual)) {
    const revision = revisionOf(source, shown, actual, input);
    const replaced = revision.mismatch && replace && source.split("\n").map(replace).join("\n");
    const other = replaced && replaced !== source ? tryParse(replaced, true) : undefined;
    const second = Array.isArray(other) ? revisionOf(replaced as string, other, actual, input) : undefined;
    return comparisonOf(expected, { ...second && !second.mismatch ? second : revision, count });
  }
  const lines = byLines(input);
  return {
    matches: false,
    mismatch: actual instanceof JsonError
      ? `the output is not JSON: ${actual.message}`
      : `the JSON on the page does not parse: ${(shown as JsonError).message}`,
    count,
    endsInWildcard: false,
    exception: lines.exception,
    sampleValues: () => lines.sampleValues?.() ?? [],
    diff: () => lines.diff(),
    styled: () => lines.styled(),
    corrections: () => lines.corrections(),
    sharesLine: () => false,
    dropsLine: () => lines.dropsLine(),
  };
}
