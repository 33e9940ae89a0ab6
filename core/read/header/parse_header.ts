import { InputError } from "../../base/problem.ts";
import {
  type LiteralOptions,
  LiteralReader,
  NotALiteral,
  parseStructured,
} from "../../model/parse_literal.ts";
import { holdsText, isParameter, normalize, together } from "../../model/parameters.ts";
import type { Params, Value } from "../../model/value.ts";

type Pair = [string, Value];

const KEY = /[\p{L}\p{N}_][\p{L}\p{N}_.-]*/uy;
const WORD = /\S*/y;
const VALUE_END = /(?=,?(?:\s|$)|,[\w-]+=)/y;
const NUMBER = /^[-+]?(?:(?:0|[1-9]\d{0,14})(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d{1,2})?$/;

/** `a='b', n=3`. Text without a comma or a spaced `=` is left to the easy style, which keeps backslashes. */
function signatureStyle(reader: LiteralReader): Pair[] | undefined {
  const pairs: Pair[] = [];
  let unambiguous = false;
  try {
    while (reader.peek()) {
      const key = reader.take(KEY)?.[0] ?? reader.fail("a name");
      const spaced = reader.text[reader.at] !== "=";
      if (!reader.skip("=")) return undefined;
      pairs.push([key, reader.value(reader.options.holdsText?.(key))]);
      const comma = reader.skip(",");
      if (!comma && reader.peek()) return undefined;
      unambiguous ||= comma || spaced;
    }
  } catch (error) {
    if (error instanceof NotALiteral) return undefined;
    throw error;
  }
  return unambiguous ? pairs : undefined;
}

function quoted(reader: LiteralReader, key: string): string {
  const quote = reader.text[reader.at];
  let text = "";
  for (reader.at++; reader.text[reader.at] !== quote; reader.at++) {
    if (reader.at >= reader.text.length) throw new InputError(`The quote after "${key}=" is never closed`);
    if (reader.text.startsWith("\\" + quote, reader.at)) reader.at++;
    else if (reader.text.startsWith("\\\\", reader.at)) text += reader.text[reader.at++];
    text += reader.text[reader.at];
  }
  reader.at++;
  if (!reader.take(VALUE_END)) throw new InputError(`Expected a space after the quoted value of "${key}"`);
  return text;
}

/** A list or dict, or undefined when the brackets only start a word, as in `asserts=[ok]`. */
function bracketed(reader: LiteralReader, key: string): Value | undefined {
  const start = reader.at;
  try {
    const value = reader.value(reader.options.holdsText?.(key));
    if (reader.take(VALUE_END)) return value;
  } catch (error) {
    if (!(error instanceof NotALiteral)) throw error;
    reader.at = start;
    if (!/^[[{](?!['"]).*[\]}]/.test(reader.take(WORD)![0])) {
      throw new InputError(`Cannot read the value of "${key}": ${error.message}. Quote it if it is text`);
    }
  }
  reader.at = start;
}

/** Casts an unquoted word: numbers, `true` and `false`, and names such as `dir_repo`. */
export function castWord(key: string, word: string, { names = {}, holdsText }: LiteralOptions): Value {
  const head = word.split("/", 1)[0];
  if (Object.hasOwn(names, head)) return names[head] + word.slice(head.length);
  if (/^(true|false)$/i.test(word)) {
    // Text keeps its spelling: `asserts=True` looks for "True". Each parameter decides what false means.
    return holdsText?.(key) ? word : word.toLowerCase() === "true";
  }
  return NUMBER.test(word) && !holdsText?.(key) ? Number(word) : word;
}

/** `a=b n=3 flag text="two words" list=['x']` */
function easyStyle(reader: LiteralReader): Pair[] {
  const pairs: Pair[] = [];
  let commas = false;
  let call: string | undefined;
  while (reader.peek()) {
    const key = reader.take(KEY)?.[0];
    if (key === undefined || !/^[=,\s]?$/.test(reader.text[reader.at] ?? "")) {
      const found = (key ?? "") + reader.take(WORD)![0];
      throw new InputError(`Cannot read the parameter ${JSON.stringify(found)}: expected name or name=value`);
    }
    let value: Value | undefined = true;
    if (reader.text[reader.at] === "=") {
      const first = reader.text[++reader.at] ?? " ";
      value = `'"`.includes(first)
        ? quoted(reader, key)
        : "[{".includes(first)
        ? bracketed(reader, key)
        : undefined;
      if (value === undefined) {
        let word = reader.take(WORD)![0];
        if (/.,$/.test(word) && reader.at < reader.text.length) {
          word = word.slice(0, -1);
          reader.at--;
        }
        if (/^[\w.]*\(/.test(word)) call ??= key;
        value = castWord(key, word, reader.options);
      }
    }
    pairs.push([key, value]);
    if (reader.skip(",")) commas = true;
  }
  if (commas && call) throw new InputError(`The value of "${call}" is not a literal. Quote it if it is text`);
  return pairs;
}

function pairsOf(text: string, options: LiteralOptions): Pair[] {
  if (!text) return [];
  return signatureStyle(new LiteralReader(text, 0, options)) ??
    easyStyle(new LiteralReader(text, 0, options));
}

/**
 * Reads parameters in either header style.
 *
 * @throws {InputError} When the text fits neither.
 */
export function parseHeader(text: string, options: LiteralOptions = {}): Params {
  return Object.fromEntries(pairsOf(text, options));
}

/**
 * Reads and checks the parameters of a header or of a statement's `# lp:` comment.
 *
 * @param names Values of the unquoted names `dir_repo` and `dir_project`.
 * @throws {InputError} When they cannot be read, or a value is wrong.
 *
 * @example
 * parseParams("timeout=3 silent"); //=> { timeout: 3, silent: true }
 */
export function parseParams(header: string, names: Record<string, string> = {}): Params {
  const pairs = pairsOf(header, { names, holdsText });
  const last = new Map(pairs);
  const counting = pairs.filter(([key, value]) =>
    last.get(key) === value || /^(asserts?|exit|expect|match|stderr)$/.test(key)
  );
  return together(counting.map(([key, value]) => normalize({ [key]: value })));
}

/** Advice where words follow an unquoted condition, which ends at the first space. */
export function strayWordsIn(header: string, params: Params): string[] {
  const found = header.matchAll(/(?<!\S)(asserts?|expect)=([^\s'"[{]\S*)((?:\s+[^\s=]+(?!\S))+)/g);
  return [...found].flatMap(([, key, first, rest]) => {
    const words = rest.trim().split(/\s+/);
    const end = words.findIndex((word) => params[word] !== true || isParameter(word));
    const stray = words.slice(0, end < 0 ? undefined : end);
    return stray.length
      ? `${key}=${first} ends at the space. To look for all the words, write ${key}="${
        [first, ...stray].join(" ")
      }"`
      : [];
  });
}

/** The parameter that an environment variable's text stands for. */
export function paramFromText(key: string, value: string, names: Record<string, string>): Params {
  const options = { names, holdsText };
  const structured = parseStructured(`{${JSON.stringify(key)}: ${value}}`, options) as Params | undefined;
  return normalize(/^[[{]/.test(value) && structured ? structured : { [key]: castWord(key, value, options) });
}
