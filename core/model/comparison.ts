/** The interface through which a syntax compares expected output with actual output, and proposes corrections. */
import type { ResultEvidence } from "./result_comment_program.ts";
import type { Statement } from "./result.ts";
import type { Correction, Example } from "./transcript.ts";
import type { Value } from "./value.ts";
import type { SampleValue, Variation } from "./varying_values.ts";

/** Everything that one comparison depends on. */
export interface ComparisonInput {
  /** The lines that the page shows. */
  expected: readonly string[];
  /** The example that they belong to. The code block below `shown=next` has none, and holds nothing but output. */
  example?: Example;
  /** The command that ran and its output, with secrets masked. */
  statement: Statement;
  /** Its output before masking. A cached result has none. */
  unmaskedOutput?: string;
  /** The parameter `match`. */
  match?: Value;
  /** Set where `vary`, `values` or `tolerance` apply, or where the page has bound a sample. */
  variation?: Variation;
  /** Applies `rpl` to a line of the page. Undefined if there is no `rpl`. */
  replace?(line: string): string;
  /** Hides secrets in a line of the page, in the way that they are hidden in the output. */
  mask(text: string): string;
  /**
   * Whether the page would read a line as something other than output, if it were written there as it is.
   *
   * @param isOuter Whether it is the first or the last line of the output.
   */
  needsEscaping(line: string, isOuter: boolean): boolean;
}

/** The result of comparing. Only `matches` and `count` are computed at once. */
export interface Comparison {
  readonly matches: boolean;
  /** How many of the expected lines count as output. The lines after them are the author's comments. */
  readonly count: number;
  /** Whether a wildcard could stand for the last line of the output, and so hide an error message. */
  readonly endsInWildcard: boolean;
  /** For a syntax in which a failure is an exception: its first line, its type, and whether the page shows an exception too. */
  readonly exception?: { summary: string; type: string; isShown: boolean };
  /** Whether the sides differ only in style, such as in the quotes around printed text. Default: they never do. */
  differsOnlyInStyle?(): boolean;
  /** The expected output as reports give it. Default: the first `count` lines. */
  readonly expectedText?: string;
  /** The error for a difference. Default: it says that the output differs. */
  readonly mismatch?: string;
  /** An error that no `match` and no correction can remove. */
  readonly failure?: string;
  /** Set if a difference is no failure, since the page may state nothing. It is the note to give, or "" for none. */
  readonly uncheckedNote?: string;
  readonly evidence?: ResultEvidence;
  /** The value at the place of each sample, as far as the two sides can be paired. Default: there are none. */
  sampleValues?(): SampleValue[];
  /** The differences. A line starts with `-` if only the page has it, `+` if only the output has it, or a space. */
  diff(): string;
  /** The expected lines, in the colours of the output that they match. */
  styled(): string[];
  /** The ways to make the expected lines match, the smallest change first. lp checks each before it writes one. */
  corrections(): Iterable<Correction>;
  /** Whether the two sides have a line in common. */
  sharesLine(): boolean;
  /** Whether the smallest correction removes a line. */
  dropsLine(): boolean;
}

export interface SyntaxMatcher {
  /** This must be a pure function, so that a cached result is judged exactly like a new one. */
  compare(input: ComparisonInput): Comparison;
  /**
   * Lets the syntax change a statement before it is judged, or return undefined if the example is to get no verdict.
   * Default: the statement is judged unchanged.
   */
  statementToJudge?(statement: Statement, example: Example): Statement | undefined;
}
