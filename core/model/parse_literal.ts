/** JSON and Python literals, read as values. */
import { InputError } from "../base/problem.ts";
import { MAX_NESTING, type Params, type Value } from "./value.ts";

/** Thrown for text that is not a literal. A caller that can read the text in another way catches it. */
export class NotALiteral extends InputError {}

export interface LiteralOptions {
  /** Bare names that stand for a value. Default: none. */
  names?: Record<string, string>;
  /** Tells whether a key's value is text, so that `1.10` is not read as a number. Default: no key's is. */
  holdsText?: (key: string) => boolean;
}

const NUMBER = /[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w.])/y;
const NAME = /[A-Za-z_]\w*/y;
const SPACE = /\s*/y;
const COMMENT = /#.*/y;
const QUOTE = /([rRuUbB]{0,2})('''|"""|'|")/y;
const ESCAPE = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[0-7]{1,3}|[^])/g;
const ESCAPED = new Map(Object.entries({ n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", f: "\f", v: "\v" }));
const CONSTANTS = new Map(Object.entries({ true: true, false: false, none: null, null: null }));

function unescape(text: string): string {
  // `\1` is kept for a regular expression, and so is `\b` in a text that starts with `re:`.
  const isPattern = text.startsWith("re:");
  return text.replace(ESCAPE, (whole, code: string) => {
    if (/^[1-9]$/.test(code) || (isPattern && code === "b")) return whole;
    if (/^[0-7]/.test(code)) return String.fromCharCode(parseInt(code, 8));
    if (code.length > 1) return String.fromCodePoint(parseInt(code.slice(1), 16));
    if (code === "\n") return "";
    return ESCAPED.get(code) ?? (`\\'"`.includes(code) ? code : whole);
  });
}

/** Reads JSON and Python literals from a place in a text. Nothing is ever evaluated. */
export class LiteralReader {
  constructor(readonly text: string, public at = 0, readonly options: LiteralOptions = {}) {}

  /** Moves past what a sticky pattern matches here. */
  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  /** Moves past space and comments, and returns the next character, or "" at the end. */
  peek(): string {
    do this.take(SPACE); while (this.take(COMMENT));
    return this.text[this.at] ?? "";
  }

  /** Moves past `char` if it comes next. */
  skip(char: string): boolean {
    if (this.peek() !== char) return false;
    this.at++;
    return true;
  }

  fail(expected: string): never {
    const found = this.text.slice(this.at, this.at + 20).split("\n")[0];
    throw new NotALiteral(`expected ${expected}, found ${found ? JSON.stringify(found) : "the end"}`);
  }

  value(asText = false, depth = 0): Value {
    const next = this.peek();
    if (next && "[({".includes(next)) {
      if (depth >= MAX_NESTING) {
        throw new InputError(`Nesting is deeper than the limit of ${MAX_NESTING} levels`);
      }
      this.at++;
      return next === "{" ? this.#dict(depth + 1) : this.#list(next === "[" ? "]" : ")", asText, depth + 1);
    }
    const text = this.#strings();
    if (text !== undefined) return text;
    const start = this.at;
    const number = this.take(NUMBER)?.[0];
    if (number) return asText ? number : Number(number);
    const name = this.take(NAME)?.[0] ?? "";
    const constant = CONSTANTS.get(name.toLowerCase());
    if (constant !== undefined) return constant;
    if (this.options.names && Object.hasOwn(this.options.names, name)) return this.options.names[name];
    this.at = start;
    return this.fail("a quoted text, a number, a list or a dict");
  }

  #list(closer: string, asText: boolean, depth: number): Value {
    const items: Value[] = [];
    while (!this.skip(closer)) {
      items.push(this.value(asText, depth));
      if (this.skip(",")) continue;
      if (!this.skip(closer)) this.fail(`"," or "${closer}"`);
      return closer === ")" && items.length === 1 ? items[0] : items;
    }
    return items;
  }

  #dict(depth: number): Value {
    const entries: [string, Value][] = [];
    while (!this.skip("}")) {
      const key = String(this.value(true, depth));
      if (!this.skip(":")) this.fail('":"');
      entries.push([key, this.value(this.options.holdsText?.(key), depth)]);
      if (!this.skip(",") && this.peek() !== "}") this.fail('"," or "}"');
    }
    return Object.fromEntries(entries);
  }

  /** Python joins strings that follow each other. */
  #strings(): string | undefined {
    let joined: string | undefined;
    for (let open; (open = this.take(QUOTE));) {
      const [, flags, quote] = open;
      const start = this.at;
      while (!this.text.startsWith(quote, this.at)) {
        const char = this.text[this.at];
        if (char === undefined || (char === "\n" && quote.length === 1)) this.fail(`the closing ${quote}`);
        this.at += char === "\\" ? 2 : 1;
      }
      const inside = this.text.slice(start, this.at);
      this.at += quote.length;
      joined = (joined ?? "") + (/r/i.test(flags) ? inside : unescape(inside));
      const end = this.at;
      if (!/['"]/.test(this.peek())) this.at = end;
    }
    return joined;
  }
}

/**
 * Reads a whole text as one JSON or Python literal.
 *
 * @throws {NotALiteral} When it is none.
 * @throws {InputError} When it is nested too deeply.
 */
export function parseLiteral(text: string, options: LiteralOptions = {}): Value {
  // The two notations differ only in JSON's escaped slash.
  const source = text.includes("\\/") && isJson(text) ? text.replace(/\\([\\/])/g, jsonSlash) : text;
  const reader = new LiteralReader(source, 0, options);
  const value = reader.value();
  if (reader.peek()) reader.fail("the end");
  return value;
}

const jsonSlash = (whole: string, char: string): string => char === "/" ? char : whole;

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The list or dict that a body spells, or undefined when it is other text. */
export function parseStructured(body: string, options: LiteralOptions = {}): Value[] | Params | undefined {
  if (!/^\s*[[{]/.test(body)) return undefined;
  try {
    return parseLiteral(body, options) as Value[] | Params;
  } catch (error) {
    if (error instanceof NotALiteral) return undefined;
    throw error;
  }
}
