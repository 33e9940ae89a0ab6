/** Compiles the conditions of `asserts` and `expect`. */
import { InputError } from "../../base/problem.ts";
import { conditionsOf } from "../../model/parameters.ts";
import { MAX_NESTING, type Value } from "../../model/value.ts";
import { compilePattern, timeLimitFor } from "./user_regex.ts";

/** A compiled value of `asserts` or `expect`, which can be tested against plain text. */
export interface Condition {
  matches(text: string): boolean;
  /** Describes the condition, for a message that starts with "expected". */
  wanted: string;
  /** Returns advice for the author when the condition does not match `text`, which is the output of `commands`. */
  hint(text: string, commands: string): string | undefined;
}

type Test = (text: string) => boolean;

const TOKEN = /[[\]]|'[^']*'(?![^\s\]])|"[^"]*"(?![^\s\]])|[^\s[\]]+/g;
const KEYWORDS = new Set(["and", "or", "not", "[", "]"]);

/**
 * Parses words and quoted strings joined by `and`, `or` and `not`. Returns undefined if the tokens are not such an
 * expression.
 */
function parseExpression(tokens: readonly string[]): Test | undefined {
  let at = 0;
  const joined = (keyword: "and" | "or", operand: () => Test | undefined): Test | undefined => {
    const tests: Test[] = [];
    do {
      const test = operand();
      if (!test) return undefined;
      tests.push(test);
    } while (tokens[at] === keyword && ++at);
    return (text) => keyword === "and" ? tests.every((test) => test(text)) : tests.some((test) => test(text));
  };
  const expression = (depth: number): Test | undefined =>
    joined("or", () => joined("and", () => term(depth)));
  const term = (depth: number): Test | undefined => {
    if (depth > MAX_NESTING) {
      throw new InputError(`The condition is nested deeper than the limit of ${MAX_NESTING} levels`);
    }
    const token = tokens[at++];
    if (token === "not") {
      const test = term(depth + 1);
      return test && ((text) => !test(text));
    }
    if (token === "[") {
      const test = expression(depth + 1);
      return tokens[at++] === "]" ? test : undefined;
    }
    if (token === undefined || KEYWORDS.has(token)) return undefined;
    const word = /^(['"]).*\1$/s.test(token) ? token.slice(1, -1) : token;
    return (text) => text.includes(word);
  };
  const test = expression(0);
  return at === tokens.length ? test : undefined;
}

async function patternTest(source: string): Promise<Test> {
  const pattern = compilePattern(source);
  const guard = await timeLimitFor(source);
  return (text) => guard(() => text.search(pattern) >= 0);
}

const substringTest = (part: string): Promise<Test> | Test =>
  part.startsWith("re:") ? patternTest(part.slice(3)) : (text) => text.includes(part);

/**
 * Compiles a substring, a list of them, `re:PATTERN`, or an expression such as `[a and b] and not c`.
 *
 * @throws {InputError} For a bad pattern, or nesting beyond the limit.
 */
export async function compileCondition(value: Value | readonly string[]): Promise<Condition> {
  const all = await Promise.all(conditionsOf(value as Value).map((each) => compileOne(each as string)));
  return all.length === 1 ? all[0] : {
    matches: (text) => all.every(({ matches }) => matches(text)),
    wanted: all.map(({ wanted }) => wanted).join(" and "),
    hint: (text, commands) => all.find(({ matches }) => !matches(text))?.hint(text, commands),
  };
}

async function compileOne(source: string | readonly string[]): Promise<Condition> {
  let matches: Test | undefined;
  let wanted = `${JSON.stringify(source)} in the output`;
  if (typeof source !== "string") {
    const tests = await Promise.all(source.map(substringTest));
    matches = (text) => tests.every((test) => test(text));
  } else if (!source.startsWith("re:")) {
    const tokens = source.match(TOKEN) ?? [];
    // A single word is not parsed, so it keeps the spaces around it. That matters for a prompt.
    if (tokens.length > 1 || /^(['"]).+\1$/s.test(source)) matches = parseExpression(tokens);
  }
  const isExpression = typeof source === "string" && matches !== undefined;
  if (isExpression || String(source).startsWith("re:")) {
    wanted = `the output to match "${source}"`;
  }
  const test = matches ?? await substringTest(source as string);
  return {
    matches: test,
    wanted,
    hint(text, commands) {
      if (isExpression && (text.includes(source) || /^not \S+$/.test(source))) {
        return `${
          JSON.stringify(source)
        } is read as an expression. For those very words, write ['${source}']`;
      }
      if (!test("") && test(`${commands}\n${text}`)) {
        return "The text is only in the command. Conditions see the output, not the command";
      }
    },
  };
}
