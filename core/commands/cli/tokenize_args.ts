/**
 * Splits arguments into flags and operands, as `parseArgs` of `node:util` does. Importing that module would add a tenth
 * to the time of a run with one block. A test compares the two.
 */
import { type Flag, FLAGS } from "./flags.ts";

/** A flag as the user typed it. It may be unknown to lp. */
export interface FlagToken {
  name: string;
  /** The name with its dashes. */
  rawName: string;
  value?: string;
  /** Whether the value is in the same argument as the flag, as in `--out=site`. */
  inlineValue?: boolean;
  /** The whole argument that contains the flag. */
  word: string;
}

const ALL = Object.entries<Flag>(FLAGS);
const takesValue = (flag: string): boolean => ALL.some(([name, { value }]) => name === flag && value);

/** The flags in one argument. An argument with a single dash may hold several short flags. */
function flagsIn(word: string): FlagToken[] {
  const [, long, value] = /^--(.[^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  if (long) return [{ name: long, rawName: `--${long}`, value, inlineValue: value !== undefined, word }];
  const flags: FlagToken[] = [];
  for (let at = 1; at < word.length && !flags.at(-1)?.inlineValue; at++) {
    const name = ALL.find(([, { short }]) => short === word[at])?.[0] ?? word[at];
    const value = takesValue(name) && word.slice(at + 1) || undefined;
    flags.push({ name, rawName: `-${word[at]}`, value, inlineValue: value !== undefined, word });
  }
  return flags;
}

export function tokenizeArgs(words: readonly string[]): { flags: FlagToken[]; operands: string[] } {
  const [flags, operands]: [FlagToken[], string[]] = [[], []];
  for (let at = 0; at < words.length; at++) {
    if (words[at] === "--") return { flags, operands: [...operands, ...words.slice(at + 1)] };
    if (!/^-./s.test(words[at])) operands.push(words[at]);
    else {
      flags.push(...flagsIn(words[at]));
      const last = flags.at(-1)!;
      if (takesValue(last.name) && !last.inlineValue) last.value = words[++at];
    }
  }
  return { flags, operands };
}
