/** Compiles the regular expressions that authors write after `re:`, and limits how long they may run. */
import type { Context, Script } from "node:vm";
import { InputError, messageOf } from "../../base/problem.ts";

/** Runs a function that uses an author's regular expression, and stops it when it takes too long. */
export type RegexTimeLimit = <T>(search: () => T) => T;

const TIME_LIMIT = 5;

/**
 * Removes `(?#comments)`, and under `(?x)` also white space and `# comments`. Escapes and character classes are kept
 * as they are.
 */
function withoutComments(source: string, isVerbose: boolean): string {
  const kept = String.raw`(\\.|\[(?:\\.|[^\]\\])*\])`;
  const dropped = String.raw`\(\?#[^)]*\)` + (isVerbose ? String.raw`|[ \t\n\r]|#[^\n]*` : "");
  return source.replace(new RegExp(`${kept}|${dropped}`, "gs"), "$1");
}

/**
 * Compiles the text after `re:`. `^` and `$` match at every line, and Python's spellings are understood.
 *
 * @throws {InputError} When it is not a regular expression.
 */
export function compilePattern(source: string): RegExp {
  const [prefix = "", inline = ""] = /^\(\?([imsx]+)\)/.exec(source) ?? [];
  const pattern = withoutComments(source.slice(prefix.length), inline.includes("x")).replace(
    /\\.|\(\?P</gs,
    (found) => ({ "\\A": "(?<![^])", "\\Z": "(?![^])", "(?P<": "(?<" })[found] ?? found,
  );
  try {
    return new RegExp(pattern, [...new Set("gm" + inline.replaceAll("x", ""))].join(""));
  } catch (error) {
    throw new InputError(`Cannot use "re:${source}": ${messageOf(error).split(": ").at(-1)}`);
  }
}

let runner: Promise<{ script: Script; context: Context }> | undefined;

/**
 * Returns a time limit for searches with the pattern `source`. Only V8 can interrupt a regular expression, so the
 * search runs in a `node:vm` script.
 */
export async function timeLimitFor(source: string): Promise<RegexTimeLimit> {
  const { script, context } = await (runner ??= import("node:vm").then((vm) => ({
    script: new vm.Script("search()"),
    context: vm.createContext({}),
  })));
  return (search) => {
    context.search = search;
    try {
      return script.runInContext(context, { timeout: TIME_LIMIT * 1000 });
    } catch (error) {
      if (!/timed out/.test(messageOf(error))) throw error;
      throw new InputError(
        `Gave up on "re:${source}" after the time limit of ${TIME_LIMIT} s. Simplify the pattern`,
      );
    }
  };
}
