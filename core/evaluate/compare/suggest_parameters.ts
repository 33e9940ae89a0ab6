/** Tells which parameters would make two outputs match. It is a pure function. */
import { VARY_KINDS } from "../../model/parameter_kinds.ts";
import { type Bindings, NO_BINDINGS } from "../../model/varying_values.ts";
import { compare } from "../../read/syntaxes/shell/match.ts";
import { SampleVariation } from "../../shell/match/match_varying_text.ts";
import { compareAndBind } from "./compare_varying_values.ts";

/** Parameters for a block. Each is left out if it is not needed. */
export interface SuggestedParameters {
  /** The built-in kinds of `vary` that are needed. The list is minimal. */
  vary?: string[];
  match?: "unordered";
}

function matchesWith(
  expected: string,
  actual: string,
  vary: readonly string[],
  match?: "unordered",
): boolean {
  const compareGiven = (bindings: Bindings) =>
    compare({
      expected: expected.split("\n"),
      statement: { cmd: "", output: actual, exit: 0 },
      match,
      variation: new SampleVariation({ vary }, bindings, expected, actual),
      mask: String,
      needsEscaping: () => false,
    });
  return compareAndBind(compareGiven, NO_BINDINGS, 0, String).comparison.matches;
}

/**
 * Returns the fewest parameters with which a page that shows `expected` would accept `actual`. The result is empty if
 * the page accepts it already, and undefined if neither `vary` nor ignoring the order of lines would help.
 *
 * @param expected Plain text, such as the output of an earlier run. Its wildcards count as they would on a page.
 * @example suggestParameters("took 0.12s", "took 3 ms"); //=> { vary: ["duration"] }
 */
export function suggestParameters(expected: string, actual: string): SuggestedParameters | undefined {
  for (const match of [undefined, "unordered"] as const) {
    if (!matchesWith(expected, actual, VARY_KINDS, match)) continue;
    const vary = VARY_KINDS.reduce((kinds, kind) => {
      const fewer = kinds.filter((each) => each !== kind);
      return matchesWith(expected, actual, fewer, match) ? fewer : kinds;
    }, [...VARY_KINDS]);
    return { ...vary.length && { vary }, ...match && { match } };
  }
}
