/** Finds the values of secret variables in output, and replaces them with `***`. */
import { escapeHtml, escapeMarkdown, escapeRegExp } from "../../base/text/escape.ts";
import type { Params } from "../../model/value.ts";
import { editsFor, editStyled } from "./styled_text.ts";

/** A variable with one of these in its name holds a secret. */
export const SECRET_WORDS: readonly string[] = ["TOKEN", "SECRET", "PASSWORD", "API_KEY"];
export const SECRET_NAME: RegExp = new RegExp(SECRET_WORDS.join("|"), "i");
const MIN_LENGTH = 8;

/** Variables as pairs, since one name may have had several values. */
export type Variables = readonly (readonly [name: string, value: string])[];

/** Hides secrets in styled or plain text. */
export type Mask = (text: string) => string;

const sources = new WeakMap<RegExp, string[]>();

/**
 * Returns a pattern that matches a value literally, and as `set -x`, `export -p` or Python's `repr` would quote it.
 */
function anyQuotingOf(value: string): string {
  return value.replace(/\\+|[ -/:-@[-^`{-~]/g, (sign) => {
    if (sign[0] === "\\") return `\\\\{${sign.length},${2 * sign.length}}`;
    return sign === "'" ? String.raw`(?:'\\''|'"'"'|\\?')` : `\\\\?${escapeRegExp(sign)}`;
  });
}

/**
 * Returns a pattern that matches these values, also when escaped for a shell, HTML, markdown, JSON or a URL. Returns
 * undefined if there are no values.
 */
export function secretsPattern(values: Iterable<string>): RegExp | undefined {
  // A value of several lines is often printed indented or incompletely, so each of its long lines is a secret too.
  const parts = [...values].flatMap((value) => {
    const lines = value.split(/\r?\n/);
    return [lines.join("\n").trim(), ...lines.map((line) => line.trim()).filter((line) => line.length >= 16)];
  }).filter(Boolean);
  if (!parts.length) return undefined;
  const spellings = parts.flatMap((part) => [
    part,
    escapeHtml(part),
    escapeMarkdown(part),
    JSON.stringify(part).slice(1, -1),
    encodeURIComponent(part.toWellFormed()),
  ]);
  const pattern = new RegExp(
    [...new Set(spellings)].sort((a, b) => b.length - a.length)
      .map((spelling) => parts.includes(spelling) ? anyQuotingOf(spelling) : escapeRegExp(spelling)).join(
        "|",
      ),
    "g",
  );
  sources.set(pattern, [...new Set(parts)]);
  return pattern;
}

/** Returns the values from which {@link secretsPattern} made a pattern. */
export const secretsIn = (pattern?: RegExp): string[] => pattern && sources.get(pattern) || [];

/** Masks the secrets that wrap onto the next row of a screen, which {@link hide} does not find. */
export function hideOnScreen(text: string, secrets?: RegExp): string {
  const broken = secretsIn(secrets).toSorted((a, b) => b.length - a.length)
    .map((secret) => Array.from(secret, escapeRegExp).join("\n?"));
  if (!broken.length) return text;
  const pattern = new RegExp(broken.join("|"), "g");
  return editStyled(
    text,
    (plain) =>
      editsFor(plain, pattern, ([found]) => "***" + found.replace(/[^\n]/g, "")).filter(({ text }) =>
        text !== "***"
      ),
  );
}

/** Replaces what {@link secretsPattern} finds with `***`. */
export function hide(text: string, secrets?: RegExp): string {
  // The second replacement masks secrets in the targets of links.
  return secrets
    ? editStyled(text, (plain) => editsFor(plain, secrets, () => "***")).replace(secrets, "***")
    : text;
}

/** A mask that replaces these values with `***`. */
export function maskOf(values: Iterable<string>): Mask {
  const secrets = secretsPattern(values);
  return (text) => hide(text, secrets);
}

/** The values that a block's `mask` parameter hides. */
export function valuesToMask(variables: Variables, { mask = [] }: Params): string[] {
  if (mask === false) return [];
  return variables.filter(([name, value]) =>
    (value.length >= MIN_LENGTH && SECRET_NAME.test(name)) || (mask as string[]).includes(name)
  )
    .map(([, value]) => value);
}
