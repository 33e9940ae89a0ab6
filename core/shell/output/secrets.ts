import { escapeHtml, escapeMarkdown, escapeRegExp } from "../../base/text/markup.ts";
import type { Params } from "../../model/value.ts";
import { editsFor } from "./rewrite.ts";
import { editStyled } from "./styled.ts";

const SECRET_NAME = /TOKEN|SECRET|PASSWORD|API_KEY/i;
const MIN_LENGTH = 8;

/** Variables as pairs, since one name may have had several values. */
export type Variables = readonly (readonly [name: string, value: string])[];

/** Hides secrets in styled or plain text. */
export type Mask = (text: string) => string;

/** A mask that replaces these values with `***`. */
export function maskOf(values: Iterable<string>): Mask {
  // A value of several lines is often printed indented or in part, so its long lines count on their own.
  const parts = [...values].flatMap((value) => {
    const lines = value.split(/\r?\n/);
    return [lines.join("\n").trim(), ...lines.map((line) => line.trim()).filter((line) => line.length >= 16)];
  }).filter(Boolean);
  if (!parts.length) return (text) => text;
  // A plugin may have escaped the value for markup or for a script.
  const spellings = parts.flatMap((
    part,
  ) => [part, escapeHtml(part), escapeMarkdown(part), JSON.stringify(part).slice(1, -1)]);
  const pattern = new RegExp(
    [...new Set(spellings)].sort((a, b) => b.length - a.length).map(escapeRegExp).join("|"),
    "g",
  );
  // The second pass reaches the targets of links.
  return (text) => editStyled(text, (plain) => editsFor(plain, pattern, () => "***")).replace(pattern, "***");
}

/** The values that a block's `mask` parameter hides. */
export function valuesToMask(variables: Variables, { mask = [] }: Params): string[] {
  if (mask === false) return [];
  return variables.filter(([name, value]) =>
    (value.length >= MIN_LENGTH && SECRET_NAME.test(name)) || (mask as string[]).includes(name)
  )
    .map(([, value]) => value);
}
