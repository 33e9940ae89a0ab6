/** Tells flags from operands, as `parseArgs` of `node:util` does. That module takes longer to load than a page to run. */
import { type Flag, FLAGS } from "./flags.ts";

/** A flag as it was typed, known or not. */
export interface FlagToken {
  name: string;
  /** With its dashes. */
  rawName: string;
  value?: string;
  /** Whether the value is a part of the flag's own word. */
  inlineValue?: boolean;
  /** The word that holds it. */
  word: string;
}

const ALL = Object.entries<Flag>(FLAGS);
const takesValue = (flag: string): boolean => ALL.some(([name, { value }]) => name === flag && value);

/** A word with one dash may hold several. */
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
