/** Compares output with the lines of a cram file. The output is first written as cram would write it. */
import { escapeRegExp } from "../../../base/text/escape.ts";
import type { Comparison, ComparisonInput } from "../../../model/comparison.ts";
import { LineComparison } from "../../../shell/match/compare_and_diff_lines.ts";
import {
  type ActualLine,
  type LinePattern,
  REGEX_SIGN,
  wholeLineTest,
} from "../../../shell/match/line_patterns.ts";

const [ESCAPED, GLOB, NO_NEWLINE] = [" (esc)", " (glob)", " (no-eol)"];
const NAMED: Record<string, string> = {
  "\\": "\\",
  t: "\t",
  r: "\r",
  n: "\n",
  a: "\x07",
  b: "\b",
  f: "\f",
  v: "\v",
  "'": "'",
  '"': '"',
};

/** The UTF-8 bytes of a text, as a string with one character for each byte. */
function bytesOf(text: string): string {
  return text.replace(
    /[^\0-\x7f]/gu,
    (char) =>
      /[\udc80-\udcff]/u.test(char)
        ? String.fromCharCode(char.charCodeAt(0) & 255)
        : String.fromCharCode(...new TextEncoder().encode(char)),
  );
}

const hex = (byte: string): string => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;

function escaped(bytes: string): string {
  return bytes.replace(
    /[^ -[\]-~]/g,
    (byte) => ({ "\\": "\\\\", "\t": "\\t", "\r": "\\r" })[byte] ?? hex(byte),
  ) + ESCAPED;
}

function unescaped(line: string): string {
  if (!line.endsWith(ESCAPED)) return line;
  return line.slice(0, -ESCAPED.length).replace(
    /\\(x[\da-fA-F]{2}|[0-7]{1,3}|.)/g,
    (whole, code: string) =>
      code.length === 3 && code[0] === "x"
        ? String.fromCharCode(parseInt(code.slice(1), 16))
        : /^[0-7]/.test(code)
        ? String.fromCharCode(parseInt(code, 8))
        : NAMED[code] ?? whole,
  );
}

/** The lines of an output as cram writes them. For cram, a lone carriage return ends a line too. */
function cramLinesOf(output: string): string[] {
  return bytesOf(output).split(/(?<=\n|\r(?!\n))/).filter(Boolean).map((line) => {
    const bytes = line.endsWith("\n") ? line.slice(0, -1) : line + NO_NEWLINE;
    return /[^ -~]/.test(bytes) ? escaped(bytes) : bytes;
  });
}

/**
 * Translates the parts of a Python regular expression that JavaScript reads differently: `[]a]`, `a{,2}` and
 * `(?P=name)`.
 */
function fromPython(source: string): string {
  return source.replace(
    /\\.|(\[\^?)(\]?)((?:\\.|[^\]\\])*\]?)|\{,(\d*)\}|\(\?P=(\w+)\)/gs,
    (whole, opener, bracket, rest, most, name) =>
      bracket ? `${opener}\\]${rest}` : name ? `\\k<${name}>` : most === undefined ? whole : `{0,${most}}`,
  );
}

/** cram ties only the last branch of `a|b` to the end of the line. Its suites rely on that, in lines with a bare `|`. */
const anchoredAsInCram = (source: string): string => `^(?:${source}$)`;

/** The test finds the pieces between the stars from left to right, without backtracking. */
function globTest(glob: string): (text: string) => boolean {
  const pieces = [""];
  for (const [token] of glob.matchAll(/\\[*?\\]|./gs)) {
    if (token === "*") pieces.push("");
    else pieces[pieces.length - 1] += token === "?" ? "." : escapeRegExp(token.at(-1)!);
  }
  const patterns = pieces.map((piece, i) =>
    new RegExp(`${i ? "" : "^"}${piece}${i === pieces.length - 1 ? "$" : ""}`, "g")
  );
  return (text) => {
    let at = 0;
    return patterns.every((pattern) => {
      pattern.lastIndex = at;
      const isFound = pattern.test(text);
      at = pattern.lastIndex;
      return isFound;
    });
  };
}

function cramPattern(written: string, mask: ComparisonInput["mask"]): LinePattern {
  const [line, text] = [bytesOf(written), bytesOf(mask(written))];
  const loose = line.endsWith(REGEX_SIGN)
    ? wholeLineTest(fromPython(line.slice(0, -REGEX_SIGN.length)), anchoredAsInCram)
    : line.endsWith(GLOB)
    ? globTest(line.slice(0, -GLOB.length))
    : undefined;
  const bytes = unescaped(text);
  const test = (actual: ActualLine): boolean =>
    actual.text === text || actual.text === bytes || unescaped(actual.text) === bytes ||
    (!!loose && actual.forms.some(loose));
  return { kind: "line", text, isLiteral: false, remark: "", test };
}

export function compare(
  { expected, statement: { output, exit, isLast }, unmaskedOutput = output, match, mask, needsEscaping }:
    ComparisonInput,
): Comparison {
  const status = exit && !isLast ? [`[${exit}]`] : [];
  // cram drops the final newline of a command that exits the shell, so existing cram files expect it to be missing.
  const losesNewline = isLast && expected.at(-1)?.includes(NO_NEWLINE);
  const [texts, unmasked] = [output, unmaskedOutput].map((each) => [
    ...cramLinesOf(losesNewline ? each.replace(/\n$/, "") : each),
    ...status,
  ]);
  return new LineComparison(expected, {
    patterns: expected.map((line) => cramPattern(line, mask)),
    lines: texts.map((text, i) => ({
      text,
      plain: text,
      styled: text,
      forms: unmasked.length === texts.length ? [text, unmasked[i]] : [text],
    })),
    required: expected.length,
    spell: ({ text }) =>
      needsEscaping(text, false)
        ? hex(text) + (text.endsWith(ESCAPED) ? text : escaped(text)).slice(1)
        : text,
  }, match === "unordered");
}
