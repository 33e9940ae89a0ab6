/** Parses the JavaScript or Python literal that a comment states, without evaluating it. */
import type { ValueSnapshot } from "../../../model/statement_value_snapshots.ts";
import type { TextSpan } from "./parsed_code_types.ts";

export interface StatedLiteral extends TextSpan {
  /** `ellipsis` stands for any value, and in a list for any number of items. */
  kind: Exclude<ValueSnapshot["kind"], "opaque" | "omitted"> | "ellipsis";
  /** The value, written as in a `ValueSnapshot`. A number is decimal and has no `_`. */
  value?: string;
  items?: StatedLiteral[];
  entries?: [key: StatedLiteral, value: StatedLiteral][];
  /** Whether an ellipsis stands for further keys or digits. */
  isOpen?: boolean;
}

const MAX_DEPTH = 100;
const KEYWORD = { javascript: /(?:true|false|null|undefined)\b/y, python: /(?:True|False|None)\b/y };
const GAP = { javascript: /(?:\s+|\/\/.*|\/\*.*?\*\/)*/y, python: /(?:\s+|#.*)*/y };
const NUMBER =
  /[-+]?(?:0[xX][\da-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|(?:\d[\d_]*(?:\.\d[\d_]*)?|\.\d+)(?:[eE][-+]?\d+)?)n?/y;
const SPECIAL_NUMBER = { javascript: /[-+]?Infinity\b|NaN\b/y, python: /-?inf\b|nan\b/y };
const QUOTE = { javascript: /['"`]/y, python: /(?:[bB][rR]?|[rR][bB]?|[uU])?(?:'''|"""|'|")/y };
const REGEXP = /\/(?![/*\s])(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.){0,200}\])+\/[dgimsuvy]*(?![\w/.])/y;
/** Node shortens a long array with "... 5 more items". */
const ELLIPSIS = /(?:\.\.\.|…)(?: \d+ more items?)?/y;
const NAME = /[\p{ID_Start}$_][\p{ID_Continue}$]*/uy;
const ESCAPE =
  /\\(?:x(\p{AHex}{2})|u\{(\p{AHex}{1,6})\}|u(\p{AHex}{4})|U(\p{AHex}{8})|([0-7]{1,3})|([^]))/guy;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f", v: "\v", "\n": "" };

class NoLiteral extends Error {}

/** The parser always throws this one instance, because most comments are prose and each new stack trace costs time. */
const NO_LITERAL = new NoLiteral();

/**
 * Returns the indent that a comment's lines share, apart from the first. A multi-line string does not include that
 * indent.
 */
function marginOf(text: string): string {
  const indents = text.match(/(?<=\n)[ \t]*(?=\S)/g) ?? [""];
  return indents.reduce((shortest, indent) => indent.length < shortest.length ? indent : shortest);
}

class LiteralReader {
  readonly #language: "javascript" | "python";
  #margin?: string;

  constructor(readonly text: string, readonly isPython: boolean, public at: number) {
    this.#language = isPython ? "python" : "javascript";
  }

  #take(pattern: RegExp | string): string | undefined {
    let found: string | undefined;
    if (typeof pattern === "string") found = this.text.startsWith(pattern, this.at) ? pattern : undefined;
    else {
      pattern.lastIndex = this.at;
      found = pattern.exec(this.text)?.[0];
    }
    this.at += found?.length ?? 0;
    return found;
  }

  #skipGap(): void {
    this.#take(GAP[this.#language]);
  }

  #escape(isRaw: boolean): string {
    ESCAPE.lastIndex = this.at;
    const [whole, byte, braced, short, long, octal, char] = ESCAPE.exec(this.text) ?? [];
    if (whole === undefined) throw NO_LITERAL;
    this.at += whole.length;
    if (isRaw) return whole;
    if (char === undefined) {
      const code = octal ? parseInt(octal, 8) : parseInt(byte ?? braced ?? short ?? long, 16);
      if (code > 0x10ffff) throw NO_LITERAL;
      return String.fromCodePoint(code);
    }
    if (this.isPython && char === "a") return "\x07";
    return ESCAPES[char] ?? (this.isPython && !/['"\\]/.test(char) ? whole : char);
  }

  #string(opening: string): Pick<StatedLiteral, "kind" | "value"> {
    const [, prefix, quote] = /^(\w*)(.*)/.exec(opening)!;
    const mayBreak = quote === "`" || quote.length === 3;
    let value = "";
    while (!this.#take(quote)) {
      const char = this.text[this.at];
      const isSubstitution = quote === "`" && this.text.startsWith("${", this.at);
      if (char === undefined || (char === "\n" && !mayBreak) || isSubstitution) throw NO_LITERAL;
      value += char === "\\" ? this.#escape(/r/i.test(prefix)) : this.text[this.at++];
      if (char === "\n") this.#take(this.#margin ??= marginOf(this.text));
    }
    return { kind: /b/i.test(prefix) ? "bytes" : "string", value };
  }

  #number(written: string): Pick<StatedLiteral, "kind" | "value" | "isOpen"> {
    const [, sign, digits, suffix] = /^\+?(-?)(.*?)(n?)$/.exec(written.replaceAll("_", ""))!;
    if (/^0[xob]$/i.test(digits)) throw NO_LITERAL;
    const value = sign + (/^0[xob]/i.test(digits) ? BigInt(digits) : digits) + suffix;
    if (suffix) return { kind: "scalar", value };
    return { kind: "number", value, isOpen: value.includes(".") && !!this.#take(/\.\.\.|…/y) };
  }

  /** Reads up to and including a closing bracket, and gives the number of commas. */
  #list(closer: string, readItem: () => void): number {
    for (let commas = 0;; commas++) {
      this.#skipGap();
      if (this.#take(closer)) return commas;
      const start = this.at;
      readItem();
      const followsEllipsis = /^(?:\.\.\.|…)/.test(this.text.slice(start, start + 3));
      this.#skipGap();
      if (this.#take(closer)) return commas;
      // People leave out the commas around an ellipsis.
      if (this.#take(",") || followsEllipsis || /[.…]/.test(this.text[this.at] ?? "")) continue;
      throw NO_LITERAL;
    }
  }

  #key(depth: number): StatedLiteral {
    const start = this.at;
    const name = this.isPython ? undefined : this.#take(NAME);
    this.#skipGap();
    if (name !== undefined && this.text[this.at] === ":") {
      return { kind: "string", value: name, start, end: start + name.length };
    }
    this.at = start;
    return this.value(depth);
  }

  /** Reads an object, a dict or a set. Behind a class name, JavaScript has maps and sets too. */
  #braces(depth: number, followsClass: boolean): Omit<StatedLiteral, "start" | "end"> {
    const [items, entries]: [StatedLiteral[], NonNullable<StatedLiteral["entries"]>] = [[], []];
    let [isOpen, isMap] = [false, false];
    this.#list("}", () => {
      const key = this.#key(depth);
      this.#skipGap();
      const separator = this.#take(followsClass ? /:|=>/y : ":");
      if (!separator) return void (key.kind === "ellipsis" ? isOpen = true : items.push(key));
      isMap ||= separator === "=>";
      this.#skipGap();
      const isName = !this.isPython && !isMap && key.kind === "number";
      const value = this.value(depth);
      if (key.kind === "ellipsis") isOpen = true;
      else entries.push([isName ? { ...key, kind: "string" } : key, value]);
    });
    if (!items.length) return { kind: isMap ? "map" : "object", entries, isOpen };
    if (entries.length || !(this.isPython || followsClass)) throw NO_LITERAL;
    return { kind: "set", items, isOpen };
  }

  #content(depth: number, followsClass: boolean): Omit<StatedLiteral, "start" | "end"> {
    if (this.#take(ELLIPSIS)) return { kind: "ellipsis" };
    if (this.#take("{")) return this.#braces(depth, followsClass);
    const bracket = this.#take(this.isPython ? /[[(]/y : "[");
    if (bracket) {
      const items: StatedLiteral[] = [];
      const commas = this.#list(bracket === "[" ? "]" : ")", () => items.push(this.value(depth)));
      if (bracket === "(" && items.length === 1 && !commas && items[0].kind !== "ellipsis") throw NO_LITERAL;
      return { kind: bracket === "[" ? "array" : "tuple", items };
    }
    let found;
    if ((found = this.#take(QUOTE[this.#language]))) return this.#string(found);
    if ((found = this.#take(NUMBER))) return this.#number(found);
    if ((found = this.#take(SPECIAL_NUMBER[this.#language]))) {
      return { kind: "number", value: found.replace("+", "") };
    }
    found = this.#take(KEYWORD[this.#language]) ?? (this.isPython ? undefined : this.#take(REGEXP));
    if (!found) throw NO_LITERAL;
    return { kind: "scalar", value: found };
  }

  value(depth: number, followsClass = false): StatedLiteral {
    if (depth > MAX_DEPTH) throw NO_LITERAL;
    const start = this.at;
    return { ...this.#content(depth + 1, followsClass), start, end: this.at };
  }
}

/**
 * The literal that starts at an offset of a text, whatever follows it.
 *
 * @param followsClass Whether it stands behind a class name, as in `Map(1) {'a' => 1}`.
 */
export function literalAt(
  text: string,
  offset: number,
  isPython: boolean,
  followsClass = false,
): StatedLiteral | undefined {
  try {
    return new LiteralReader(text, isPython, offset).value(0, followsClass);
  } catch (error) {
    if (error instanceof NoLiteral) return undefined;
    throw error;
  }
}

/**
 * Matches the remark that may follow a literal on its line. An operator is not allowed, since the literal would be
 * part of an expression. Nor is `or`, since the literal would be one of several alternatives.
 */
const REMARK = /^(?:[;.,]?[ \t]*$|[;.,:!][ \t]|[ \t]+(?![*%+|&^?]|\/(?!\/)|- ?\d|or\s|\.\.\.|…)\S)/;

/** The literal with which a text begins, if nothing but a remark follows it. */
export function leadingLiteral(text: string, isPython: boolean): StatedLiteral | undefined {
  const literal = literalAt(text, Math.max(0, text.search(/\S/)), isPython);
  return literal && REMARK.test(restOfLine(text, literal.end)) ? literal : undefined;
}

export function restOfLine(text: string, offset: number): string {
  const end = text.indexOf("\n", offset);
  return text.slice(offset, end < 0 ? undefined : end);
}
