/** The flags of doctest, and those that pytest and pytest-doctestplus add. */
import type { Example } from "../../../model/transcript.ts";

const FLAGS = new Set([
  ...["DONT_ACCEPT_BLANKLINE", "DONT_ACCEPT_TRUE_FOR_1", "ELLIPSIS", "IGNORE_EXCEPTION_DETAIL"],
  ...["NORMALIZE_WHITESPACE", "SKIP"],
  ...["ALLOW_BYTES", "ALLOW_UNICODE", "FLOAT_CMP", "IGNORE_OUTPUT", "NUMBER"],
  // lp accepts these flags and ignores them.
  ...["FAIL_FAST", "REPORT_CDIFF", "REPORT_NDIFF", "REPORT_ONLY_FIRST_FAILURE", "REPORT_UDIFF"],
  "IGNORE_WARNINGS",
]);
const DIRECTIVE = /#\s*doctest:\s*([^'"]*)$/;

/** Reads a list such as `+ELLIPSIS, -SKIP`. The error names the first word that is not a known flag with its sign. */
export function parseFlags(list: string): Pick<Example, "flags" | "error"> {
  const words = list.split(/[\s,]+/).filter(Boolean);
  const isKnown = (word: string): boolean => /^[+-]/.test(word) && FLAGS.has(word.slice(1));
  const [known, unknown] = [words.filter(isKnown), words.find((word) => !isKnown(word))];
  return {
    flags: known.length
      ? Object.fromEntries(known.map((word) => [word.slice(1), word[0] === "+"]))
      : undefined,
    ...unknown &&
      { error: `Cannot use "# doctest: ${unknown}": expected + or - before one of doctest's flags` },
  };
}

/** Reads the `# doctest:` comments in the lines of a command. */
export const flagsIn = (lines: readonly string[]): Pick<Example, "flags" | "error"> =>
  parseFlags(lines.map((line) => DIRECTIVE.exec(line)?.[1] ?? "").join(" "));
