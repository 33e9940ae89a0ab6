/** Turns one expected line into a pattern: a literal, a line with wildcards, or a regular expression. */
import { InputError } from "../../base/problem.ts";
import { plainText } from "../../base/text/control_characters.ts";
import { escapeRegExp } from "../../base/text/escape.ts";
import type { ComparisonInput } from "../../model/comparison.ts";
import type { SampleValue, Variation } from "../../model/varying_values.ts";
import { compilePattern } from "../output/user_regex.ts";

/** A line of output. */
export interface ActualLine {
  /** The normalized text, which literals are compared with. */
  text: string;
  /** Every form that a wildcard or a regular expression may match: `text`, and the line with its tabs or its secrets. */
  forms: string[];
  /** The line without colours, as `lp update` would write it. */
  plain: string;
  styled: string;
}

/** An expected line. */
export interface LinePattern {
  /** A `gap` is a line wildcard, which matches any number of lines. An `ignored` line is not compared. */
  kind: "line" | "gap" | "ignored";
  /** The normalized text. The alignment uses it to tell how similar an actual line is. */
  text: string;
  /** Whether it matches nothing but that text. */
  isLiteral: boolean;
  /** The author's ` # …` comment at its end, or "". */
  remark: string;
  /** Whether it has dots that stand for text within the line. Default: false. */
  hasDots?: boolean;
  /** Whether it has nothing but such dots, and so matches any line. Default: false. */
  isOnlyDots?: boolean;
  test(line: ActualLine): boolean;
  /** The values at the places of its samples, also in a line that differs in other ways. Default: it has no samples. */
  valuesIn?(line: ActualLine): SampleValue[];
}

/** Which marks in an expected line have a meaning. ` (re)` always has one. */
export interface PatternOptions extends Pick<ComparisonInput, "variation" | "replace"> {
  /** Whether a line of `...` is a wildcard. */
  gaps: boolean;
  /** Whether dots within a line are a wildcard. */
  dots: boolean;
  /** Whether the command failed. Dots that it printed itself then stand for no other text. Default: false. */
  hasFailed?: boolean;
  remarks: boolean;
  /** Removes the differences that do not count. */
  normalize(line: string): string;
  /** Hides secrets as they are hidden in the output. */
  mask(line: string): string;
}

export const REGEX_SIGN = " (re)";
const GAP = /^(?:\.\.\.|…|\[(?:\.\.\.|…)\])$/;
export const DOTS = /\.{3,}|…/;
/** Matches a UTF-16 code unit that is two cells wide. An emoji outside the basic plane has two units anyway. */
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]|(?=[\0-\uffff])\p{Emoji_Presentation}/gu;
const WITHOUT_WIDTH = /[\p{Mn}\p{Me}\u200b-\u200d]/gu;
/** How many places on a line are tried as the start of its remark. */
const MAX_REMARKS = 4;

export const isGap = (line: string): boolean => GAP.test(line.trim());

/** A line as a reader sees it: with spaces for its tabs, and none at its end. */
export function asDisplayed(line: string): string {
  if (!line.includes("\t")) return line.trimEnd();
  const cells = (text: string): number => text.replace(WITHOUT_WIDTH, "").replace(WIDE, "  ").length;
  return line.split("\t").map((text) => text + " ".repeat(8 - cells(text) % 8)).join("").trimEnd();
}

export function patternOptionsOf(
  { match, mask, variation, replace }: Pick<ComparisonInput, "match" | "mask" | "variation" | "replace">,
): PatternOptions {
  const isLoose = match !== "exact";
  return {
    gaps: isLoose,
    dots: isLoose,
    remarks: isLoose,
    normalize: isLoose ? asDisplayed : String,
    mask,
    variation,
    replace,
  };
}

/** @param unmasked The same line before its secrets were masked. */
export function actualLineOf(
  styled: string,
  { normalize }: Pick<PatternOptions, "normalize">,
  unmasked?: string,
): ActualLine {
  const plain = plainText(styled);
  const text = normalize(plain);
  const forms = plain === text ? [text] : [text, plain, normalize === String ? text : plain.trimEnd()];
  return {
    text,
    plain,
    styled,
    forms: unmasked === undefined || unmasked === plain ? forms : [...forms, unmasked, normalize(unmasked)],
  };
}

/** Whether a text consists of these pieces in order, with any text between them. It does not backtrack. */
export function matchesPieces(parts: readonly string[], text: string): boolean {
  const [first, last] = [parts[0], parts.at(-1)!];
  if (parts.length === 1) return text === first;
  let at = first.length;
  for (let i = 1; i < parts.length - 1 && text.startsWith(i === 1 ? first : ""); i++) {
    const found = text.indexOf(parts[i], at);
    if (found < 0) return false;
    at = found + parts[i].length;
  }
  return text.startsWith(first) && at <= text.length - last.length && text.endsWith(last);
}

/** The test for a text that consists of these parts in order, with any text between them, and may have samples. */
export function textTestOf(parts: readonly string[], variation?: Variation): (text: string) => boolean {
  const varying = variation?.patternOf(parts);
  return (text) => !!varying?.match(text) || (!varying?.excludesItself && matchesPieces(parts, text));
}

/**
 * The test for a pattern that must match a whole line. An invalid regular expression matches nothing.
 *
 * @param anchored Ties a pattern to the ends of the line.
 */
export function wholeLineTest(
  source: string,
  anchored = (source: string): string => `^(?:${source})$`,
): (text: string) => boolean {
  try {
    const pattern = compilePattern(source);
    const whole = new RegExp(anchored(pattern.source), pattern.flags.replace(/[gm]/g, ""));
    return (text) => whole.test(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return () => false;
  }
}

/** The text around a line's wildcards. Dots that `printed` has behind the same text are kept as text. */
function textAroundDots(line: string, printed = ""): string[] {
  const [first, ...rest] = line.split(new RegExp(`(${DOTS.source})`));
  const parts = [first];
  for (let i = 0; i < rest.length; i += 2) {
    const [before, dots, after] = [i ? rest[i - 1] : first, rest[i], rest[i + 1]];
    const isPrinted = before.trim()
      ? printed.includes(before + dots) || printed.includes(before.trimEnd() + dots)
      : i === 0 && printed.startsWith(before + dots);
    if (isPrinted) parts[parts.length - 1] += dots + after;
    else parts.push(after);
  }
  return parts.map((part, i) => i ? part.trim() : part.trimEnd());
}

const isRegex = (line: string): boolean => line.trimEnd().endsWith(REGEX_SIGN);

/** Undefined for a line that has no wildcard, no pattern and no sample. */
function looseTest(
  line: string,
  { dots, hasFailed, variation }: PatternOptions,
): ((text: string) => boolean) | undefined {
  if (isRegex(line)) {
    const source = line.trimEnd().slice(0, -REGEX_SIGN.length);
    return wholeLineTest(variation?.withValues(source, escapeRegExp) ?? source);
  }
  if (!dots || !DOTS.test(line)) return variation?.patternOf([line]) && textTestOf([line], variation);
  const test = textTestOf(textAroundDots(line), variation);
  return (text) => test(text) && (!hasFailed || textTestOf(textAroundDots(line, text), variation)(text));
}

/** The line without each thing that could be its remark, the shortest first. */
function withoutRemarks(line: string): string[] {
  if (!line.includes("#")) return [];
  return line.matchAll(/\s#(?=\s|$)/g).take(MAX_REMARKS).map(({ index }) => line.slice(0, index).trimEnd())
    .filter(Boolean).toArray();
}

/** The line with `rpl` applied, if that changes it. Dots that a replacement adds are no wildcard. */
function replacedPatternOf(line: string, { replace, ...options }: PatternOptions): LinePattern | undefined {
  const replaced = isRegex(line) ? line : replace?.(line) ?? line;
  return replaced === line
    ? undefined
    : patternOf(replaced, { ...options, dots: options.dots && DOTS.test(line) });
}

/** Reads the values from a line that matches one of these forms of an expected line, or else pairs them with the first. */
function valueReaderOf(
  texts: readonly string[],
  { dots }: PatternOptions,
  variation: Variation,
): LinePattern["valuesIn"] {
  return ({ text, forms }) => {
    if (isRegex(texts[0])) return [];
    const patterns = texts.flatMap((each) => variation.patternOf(dots ? textAroundDots(each) : [each]) ?? []);
    const found = patterns.values().flatMap((pattern) => forms.map(pattern.match)).find(Boolean);
    return found ?? variation.pair(texts[0], text);
  };
}

export function patternOf(line: string, options: PatternOptions): LinePattern {
  const bare = options.remarks ? withoutRemarks(line) : [];
  const variants = [...bare, line];
  const texts = variants.map((variant) => options.normalize(options.mask(variant)));
  const tests = [...new Set([...variants, ...texts])].flatMap((variant) => looseTest(variant, options) ?? []);
  const hasDots = options.dots && DOTS.test(variants[0]) && !isRegex(variants[0]);
  const { variation } = options;
  const literals = texts.filter((text) => !variation?.patternOf([text])?.excludesItself);
  const replaced = options.replace && replacedPatternOf(line, options);
  return {
    hasDots,
    isOnlyDots: hasDots && !variants[0].split(DOTS).join("").trim(),
    kind: options.gaps && variants.some(isGap) ? "gap" : "line",
    text: texts[0],
    isLiteral: !bare.length && !tests.length && !replaced,
    remark: line.slice(variants[0].length),
    test: (actual) =>
      literals.includes(actual.text) || tests.some((test) => actual.forms.some(test)) ||
      !!replaced?.test(actual),
    valuesIn: variation && tests.length ? valueReaderOf(texts, options, variation) : undefined,
  };
}

export const IGNORED_LINE: LinePattern = {
  kind: "ignored",
  text: "",
  isLiteral: false,
  remark: "",
  test: () => false,
};

/** A ` (re)` line that matches only this line, and that has nothing which could be read as a prompt, a fence or a comment. */
export function asRegex(line: string): string {
  const escaped = line.replace(
    /[$%❯▶>#`~]|(?<=8)<|<(?=!)|[\\^.*+?()[\]{}|]/g,
    (sign) => /[$%❯▶>#`~<]/.test(sign) ? `[${sign}]` : `\\${sign}`,
  ).replace(
    /[\v\f\x1c-\x1e\x85\u2028\u2029]/g,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return (escaped.replace(/^(\s*)(\w)/, "$1[$2]") || "^$") + REGEX_SIGN;
}
