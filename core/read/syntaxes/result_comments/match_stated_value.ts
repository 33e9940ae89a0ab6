/** Compares the text of a result comment with what its statement returned or printed, and proposes corrections. */
import { plainText } from "../../../base/text/control_characters.ts";
import { PYTHON, type StatedResult } from "../../../model/result_comment_program.ts";
import type { Observation, ValueSnapshot } from "../../../model/statement_value_snapshots.ts";
import { startsWithDate, withoutLayout, withoutLeadingZeros, withoutPadding } from "./compare_text.ts";
import type { ValueMatcher } from "./compare_literal_with_value.ts";
import { leadingLiteral, literalAt, restOfLine, type StatedLiteral } from "./parse_literal.ts";
import type { TextSpan } from "./parsed_code_types.ts";
import { literalOf } from "./classify_comment.ts";
import { LiteralWriter, writableFormOf } from "./write_literal.ts";

/** The most lines of a comment that are tried as a text. */
const MAX_TEXT_LINES = 500;
/** A remark at the end of a text that is no literal. */
const REMARK = /[ \t](?:\([^()]*\)|(?:\/\/|#) [^\n]{0,200})$/;
/** Behind an arrow, these words begin a sentence about the output, as in `//=> Logs 'a' twice`. */
const PRINT_WORD = /^(?:logs|prints|outputs):?[ \t]+/i;

export const isNothing = (value?: ValueSnapshot): boolean =>
  value?.kind === "scalar" && (value.value === "undefined" || value.value === "None");

export class StatedValue {
  readonly text: string;
  readonly literal?: StatedLiteral;
  /** Whether the comment has more lines than the first run of its statement printed, as in a loop. */
  readonly showsAllRuns: boolean;
  readonly #isPython: boolean;
  readonly #printed: string;
  /** The offset at which the value begins. */
  readonly #start: number;

  constructor(
    readonly lines: readonly string[],
    readonly stated: StatedResult,
    readonly observed: Observation,
    readonly matcher: ValueMatcher,
  ) {
    this.text = lines.join("\n");
    this.#isPython = stated.language === PYTHON;
    this.showsAllRuns = observed.printedInAll !== undefined &&
      lines.slice(0, stated.certainLines).filter((line) => line.trim()).length >
        (observed.printed ?? "").trim().split("\n").length;
    this.#printed = plainText((this.showsAllRuns ? observed.printedInAll : observed.printed) ?? "");
    this.#start = Math.max(0, this.text.search(/\S/));
    this.literal = literalOf(this.text, stated);
  }

  /** Whether the comment is about what the statement printed, and not about its value. */
  get isAboutOutput(): boolean {
    const { value, printed } = this.observed;
    return printed !== undefined && (!value || isNothing(value) || this.stated.spelling === "printed");
  }

  /** The end of the first `count` lines. */
  #endOfLines(count: number): number {
    return this.lines.slice(0, count).join("\n").trimEnd().length;
  }

  /**
   * Yields the possible readings of the comment: its first lines in varying numbers, each with and without a trailing
   * remark.
   */
  *#readings(): Generator<string> {
    const fewest = Math.max(1, this.stated.certainLines);
    for (let count = fewest; count <= Math.min(this.lines.length, fewest + MAX_TEXT_LINES); count++) {
      const text = this.text.slice(this.#start, this.#endOfLines(count));
      yield* new Set([text, text.replace(REMARK, ""), text.replace(PRINT_WORD, "").replace(/[.;]$/, "")]);
    }
  }

  /** Whether the comment lists the arguments of a print call, as in `1, 'a'`. */
  #listsValues(values: readonly ValueSnapshot[]): boolean {
    let at = this.#start;
    const hasAll = values.every((value) => {
      const literal = literalAt(this.text, at, this.#isPython);
      if (literal) at = literal.end + /^,?\s*/.exec(this.text.slice(literal.end))![0].length;
      return literal && this.matcher.matches(literal, value);
    });
    return hasAll && !literalAt(restOfLine(this.text, at), 0, this.#isPython);
  }

  #matchesOutput(): boolean {
    const { printed, printedInAll, printedValues = [] } = this.observed;
    if (printed === undefined) return false;
    const { literal, matcher } = this;
    const outputs = [printed, printedInAll ?? printed].map(plainText);
    const hasLayout = printedValues.some(({ kind }) => kind !== "string");
    const normalize = hasLayout ? withoutLayout : withoutPadding;
    const actuals = outputs.map(normalize);
    const isShown = (text: string): boolean =>
      actuals.some((each) => matcher.matchesText(normalize(text), each));
    if (this.#readings().some(isShown)) return true;
    // Further lines with an arrow show further output.
    if (
      literal &&
      literal.end < this.#endOfLines(this.stated.certainLines) - restOfLine(this.text, literal.end).length
    ) {
      return false;
    }
    if (literal?.kind === "string" && matcher.matchesText(literal.value!, this.#printed.replace(/\n$/, ""))) {
      return true;
    }
    if (printedValues.length > 1) return this.#listsValues(printedValues);
    const [value] = printedValues;
    if (value && this.#matchesValue(value)) return true;
    return !!literal && !!restOfLine(this.text, literal.end).trim().match(/^[-–—(#/]/) &&
      isShown(this.text.slice(literal.start, literal.end));
  }

  /** The offset behind the value's class name, if the comment begins with it as in `Map(1) {…}` or `<Buffer 01>`. */
  #behindClassName({ className }: ValueSnapshot): number | undefined {
    const rest = this.text.slice(this.#start, this.#start + 300);
    const [head, bracket, name] = /^(<?)(?:\w+\.)*([\w$]+)(?:\(\d+\)(?= ?[{[]))? ?/.exec(rest) ?? [];
    const isShown = head !== undefined && name === className &&
      (bracket || /[({[]/.test(rest[head.length] ?? ""));
    return isShown ? this.#start + head.length : undefined;
  }

  #matchesValue(value: ValueSnapshot): boolean {
    const { literal, matcher } = this;
    if (literal && matcher.matches(literal, value)) return true;
    // Backticks may be markdown's, as in "`false`".
    const inCode = literal?.kind === "string" && this.text[literal.start] === "`" && value.kind !== "string"
      ? leadingLiteral(literal.value!, this.#isPython)
      : undefined;
    if (inCode && matcher.matches(inCode, value)) return true;
    // The number `1` does not match the string "1", although both print the same.
    const isPrimitive = /^(string|number|scalar|bytes)$/.test(value.kind);
    const isWholeLiteral = !!literal && !restOfLine(this.text, literal.end).trim();
    if (literal && (isPrimitive ? isWholeLiteral : literal.kind === value.kind)) return false;
    const texts = [value, ...value.conversions ?? []].flatMap(({ kind, value, inspected }) =>
      kind === "string" ? value ?? [] : inspected ?? []
    );
    const normalize = (text: string): string =>
      isPrimitive
        ? withoutPadding(text)
        : withoutLayout(startsWithDate(text) ? withoutLeadingZeros(text) : text);
    const actuals = texts.map(normalize);
    const readings = literal && isPrimitive
      ? [restOfLine(this.text, this.#start)].values()
      : this.#readings();
    if (readings.some((text) => actuals.some((each) => matcher.matchesText(normalize(text), each)))) {
      return true;
    }
    const offset = this.#behindClassName(value);
    const content = offset === undefined ? undefined : literalAt(this.text, offset, this.#isPython, true);
    if (!content) return false;
    const size = /\((\d+)\) ?$/.exec(this.text.slice(this.#start, offset))?.[1];
    const { length } = value.items ?? value.entries ?? [];
    if (size !== undefined && !value.isCut && Number(size) !== length) return false;
    return matcher.matches(content, value) ||
      (content.entries?.length === 0 && length === 0 && value.kind !== "opaque");
  }

  matches(): boolean {
    const { value } = this.observed;
    const mayBeValue = !!value &&
      !(this.stated.spelling === "printed" && this.observed.printed !== undefined);
    return (mayBeValue && this.#matchesValue(value)) || this.#matchesOutput();
  }

  /** Whether a difference is a failure. Otherwise the comment may be prose. */
  canFail(): boolean {
    const { value, printed } = this.observed;
    if (printed !== undefined) return !PRINT_WORD.test(this.text);
    if (!value || (this.stated.spelling === "printed" && isNothing(value))) return !!this.literal && !!value;
    return !!this.literal || startsWithDate(this.text) || this.#behindClassName(value) !== undefined;
  }

  /** The real value that the comment is about. */
  get subject(): ValueSnapshot | undefined {
    const { value, printedValues = [] } = this.observed;
    return !this.isAboutOutput ? value : printedValues.length === 1 ? printedValues[0] : undefined;
  }

  /** Whether the comment is a literal for the subject, and not a text that begins like a literal. */
  get #statesLiteral(): boolean {
    const { literal, subject } = this;
    if (!literal || !this.isAboutOutput) return !!literal;
    return !!subject && !this.showsAllRuns && (subject.kind !== "string" || literal.kind === "string") &&
      this.stated.certainLines <= this.text.slice(0, literal.end).split("\n").length;
  }

  /** Where the value stands in the comment, without a remark or the prose below it. */
  get span(): TextSpan {
    if (this.#statesLiteral) return this.literal!;
    const shown = new Set(withoutPadding(this.#printed).split("\n"));
    let [count, depth] = [0, 0];
    for (const [i, line] of this.lines.slice(0, MAX_TEXT_LINES).entries()) {
      if (!i || depth > 0 || (line.trim() && shown.has(withoutPadding(line)))) count = i + 1;
      if (count > i) depth += line.replace(/[^([{]/g, "").length - line.replace(/[^)\]}]/g, "").length;
    }
    const end = this.#endOfLines(Math.max(depth > 0 ? 1 : count, this.stated.certainLines));
    const text = this.text.slice(this.#start, end);
    const hasOwnParentheses = /\)\s*$/.test(
      this.isAboutOutput ? this.#printed : this.subject?.inspected ?? "",
    );
    return {
      start: this.#start,
      end: this.#start + (hasOwnParentheses ? text : text.replace(REMARK, "")).length,
    };
  }

  /** The texts that could take the place of {@link span}, the best first. */
  *replacements(): Generator<string> {
    const { subject, text, matcher } = this;
    const old = this.#statesLiteral ? this.literal : undefined;
    const isPython = this.#isPython;
    const wantsLiteral = old || (!this.isAboutOutput && /^(string|number|scalar)$/.test(subject?.kind ?? ""));
    if (subject && wantsLiteral && writableFormOf(subject, isPython)) {
      for (const escapesMarkup of [false, true]) {
        yield new LiteralWriter({ text, old, isPython, matcher, escapesMarkup }).write(subject, old);
      }
    }
    // After a word such as "returns", or with no marker at all, lp would read only a literal as a result.
    if (this.isAboutOutput && this.stated.spelling !== "bare") {
      const margin = this.#start ? text.slice(text.lastIndexOf("\n", this.#start) + 1, this.#start) : " ";
      yield this.#printed.trim().replace(/\n(?=.)/g, "\n" + margin);
    } else if (this.stated.spelling === "arrow" && subject?.inspected) {
      yield subject.inspected.replace(/\n\s*/g, " ");
    }
    if (this.isAboutOutput) {
      // A string literal can hold printed text that would end the comment around it.
      const value = this.#printed.replace(/\n$/, "");
      yield new LiteralWriter({ text, isPython, matcher, escapesMarkup: true }).write({
        kind: "string",
        value,
      });
    }
  }
}
