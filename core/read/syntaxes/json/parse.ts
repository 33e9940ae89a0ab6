/** Parses JSON into nodes that know their place in the text. A page's JSON may have wildcards and comments too. */
import { createScanner, type JSONScanner } from "npm:jsonc-parser@3.3.1";

export interface JsonNode {
  /** `any` stands for one value, and `more` for any number of members or items. Only a page has these two. */
  kind: "object" | "array" | "string" | "number" | "word" | "any" | "more";
  start: number;
  end: number;
  /** The content of a string, or the spelling of a number, `true`, `false` or `null`. */
  text: string;
  children: JsonNode[];
  /** The key, if this node is the value of an object member. */
  key?: { text: string; start: number; end: number };
}

/** The text is not JSON. The message says why, and where. */
export class JsonError extends Error {}

const MAX_DEPTH = 500;
const DOTS = /^(?:\.{3,}|…)$/;
/** A comment such as `// ...` or `// ... 20 more`. */
const DOTS_COMMENT = /^\/[/*]\s*(?:\.{3}|…)/;
const NUMBER = /^-?\d/;

class Parser {
  readonly #scanner: JSONScanner;
  /** The source of the current token. It is "" at the end of the text. */
  #token = "";
  #start = 0;

  constructor(readonly source: string, readonly isPage: boolean) {
    this.#scanner = createScanner(source, false);
    this.#advance();
  }

  #advance(): void {
    const isSkipped = (token: string): boolean =>
      !token.trim() || (this.isPage && /^\/[/*]/.test(token) && !DOTS_COMMENT.test(token));
    do {
      this.#scanner.scan();
      this.#start = this.#scanner.getTokenOffset();
      this.#token = this.source.slice(this.#start, this.#start + this.#scanner.getTokenLength());
    } while (this.#token && isSkipped(this.#token));
  }

  #fail(expected: string): never {
    const found = this.#token ? "something else" : "its end";
    const above = this.source.slice(0, this.#start).split("\n");
    // The message does not quote the text, because masking would not recognize a fragment of a secret.
    throw new JsonError(
      `expected ${expected} at line ${above.length}, column ${above.at(-1)!.length + 1}, and found ${found}`,
    );
  }

  #skip(token: string): boolean {
    const isThere = this.#token === token;
    if (isThere) this.#advance();
    return isThere;
  }

  #leaf(kind: JsonNode["kind"], text = this.#token): JsonNode {
    const node = { kind, text, start: this.#start, end: this.#start + this.#token.length, children: [] };
    this.#advance();
    return node;
  }

  get #isAtDots(): boolean {
    return this.isPage && (DOTS.test(this.#token) || DOTS_COMMENT.test(this.#token));
  }

  #value(depth: number): JsonNode {
    const token = this.#token;
    if (token === "{" || token === "[") return this.#container(depth + 1);
    if (this.#isAtDots) return this.#leaf("any");
    if (/^(true|false|null)$/.test(token)) return this.#leaf("word");
    const isString = token.startsWith('"');
    if (!isString && !NUMBER.test(token)) this.#fail("a value");
    if (this.#scanner.getTokenError()) this.#fail(isString ? "a valid string" : "a valid number");
    if (!isString) return this.#leaf("number");
    const text = this.#scanner.getTokenValue();
    return this.#leaf(this.isPage && DOTS.test(text) ? "any" : "string", text);
  }

  #member(depth: number): JsonNode {
    if (!this.#token.startsWith('"')) this.#fail("a key in double quotes");
    const key = this.#value(depth);
    if (key.kind === "any") {
      return { ...key, kind: "more", end: this.#skip(":") ? this.#value(depth).end : key.end };
    }
    if (!this.#skip(":")) this.#fail('":"');
    return { ...this.#value(depth), key };
  }

  #container(depth: number): JsonNode {
    if (depth > MAX_DEPTH) this.#fail(`at most ${MAX_DEPTH} levels of nesting`);
    const isObject = this.#token === "{";
    const [node, closer] = [this.#leaf(isObject ? "object" : "array", ""), isObject ? "}" : "]"];
    while (this.#token !== closer) {
      const child = this.#isAtDots ? this.#leaf("more") : isObject ? this.#member(depth) : this.#value(depth);
      node.children.push(child);
      const hasComma = this.#skip(",");
      if (hasComma && this.#token === closer && !this.isPage) this.#fail("a value");
      // People leave out the commas around dots.
      const mayLackComma = this.#token === closer || child.kind === "more" || this.#isAtDots;
      if (!hasComma && !mayLackComma) this.#fail(`"," or "${closer}"`);
    }
    return { ...node, end: this.#leaf("word").end };
  }

  values(): JsonNode[] {
    const values = [this.#value(0)];
    while (this.#token) values.push(this.#isAtDots ? this.#leaf("more") : this.#value(0));
    return values;
  }
}

/**
 * Parses the top-level values of a text. JSON Lines and the output of `jq` have several.
 *
 * @param isPage Whether the text is from a page, where wildcards, comments and trailing commas are allowed.
 * @throws {JsonError}
 */
export const parseJson = (source: string, isPage: boolean): JsonNode[] => new Parser(source, isPage).values();
