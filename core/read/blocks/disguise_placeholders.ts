/**
 * Lets a syntax read a body that has placeholders of `values`, such as `<your-token>`, which are no valid code. Each is
 * disguised as a word of the same length while the body is read, and is back in the transcript afterwards. So readers
 * see the placeholder, and its text goes in only when the block runs.
 */
import { lenientParam } from "../../model/parameters.ts";
import type { CodeText } from "../../model/syntax.ts";
import { isDict } from "../../model/value.ts";
import { anyOf } from "../../shell/match/find_sample_values.ts";

/** The first of the Yi syllables, which are letters to every language that lp reads, and which few pages have. */
const FIRST_LETTER = 0xa000;

function mapStrings<T>(data: T, change: (text: string) => string): T {
  if (typeof data === "string") return change(data) as T;
  if (Array.isArray(data)) return data.map((item) => mapStrings(item, change)) as T;
  if (!isDict(data)) return data;
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [key, mapStrings(value, change)]),
  ) as T;
}

export async function readWithPlaceholders<T>(
  code: CodeText,
  read: (code: CodeText) => T | Promise<T>,
): Promise<T> {
  const names = Object.keys(lenientParam(code.params, "values") ?? {});
  const text = names.length ? code.lines.join("\n") : "";
  const disguises = new Map<string, string>();
  let letter = FIRST_LETTER;
  // A placeholder that is a word already needs no disguise.
  for (const name of names.filter((name) => text.includes(name) && /\W/.test(name) && !name.includes("\n"))) {
    while (text.includes(String.fromCharCode(letter))) letter++;
    disguises.set(name, String.fromCharCode(letter++).repeat(name.length));
  }
  if (!disguises.size) return await read(code);
  const lines = text.replace(anyOf(disguises.keys()), (name) => disguises.get(name)!).split("\n");
  return mapStrings(
    await read({ ...code, lines }),
    (each) =>
      disguises.entries().reduce((all, [name, disguise]) => all.replaceAll(disguise, () => name), each),
  );
}
