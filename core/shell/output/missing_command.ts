/**
 * Finds a shell's "command not found" message in output. In a pipeline, the exit code does not reveal a missing
 * command.
 */
import { escapeRegExp } from "../../base/text/escape.ts";
import type { Example } from "../../model/transcript.ts";
import { listOf, type Params } from "../../model/value.ts";
import { compileCondition } from "./compile_assert_and_expect_conditions.ts";

/** What a block says about the output that it expects. */
export interface MissingCommandContext {
  /** The block's code. */
  source: string;
  params: Params;
  /** The output that the page shows: for the whole block, or for each example of a transcript. */
  shown?: { lines?: readonly string[]; examples?: readonly Example[] };
}

const NOT_FOUND_MESSAGE = new RegExp(
  [
    String
      .raw`^(?<reporter>[^\s:]+): (?:eval: )?(?:line \d+: |(?<dash>\d+): )?[‘']?(?<name>[^\s:’']+)[’']?: (?<words>command not found|not found|No such file or directory)$`,
    String.raw`^(?:\S+: command not found|fish: Unknown command): '?(?<last>[^\s']+)'?$`,
  ].join("|"),
  "gm",
);
const MENTIONS_NOT_FOUND = /not found|No such file|Unknown command/;

/**
 * Matches what can come before a command's name: the start of a command, then keywords and wrappers such as `if` or
 * `env`.
 */
const BEFORE_NAME = String.raw`(?:^\W*?|[|;&(]\s*|-c ['"])` +
  String.raw`(?:(?:if|then|elif|else|while|until|do|time|exec|env|xargs(?: -\w+)*|[!{]|\w+=\S*) +)*`;

const BEFORE_SCRIPT = String.raw`${BEFORE_NAME}(?:(?:(?:ba)?sh(?: -\w+)*|source|\.) +)?`;
const WORD_START = String.raw`(?<![\w-])`;

/** Whether the code contains this word directly after a match of the pattern `before`. */
const names = (code: string, before: string, word: string): boolean =>
  new RegExp(`${before}${escapeRegExp(word)}(?![\\w-])`, "m").test(code);

/**
 * Returns the name of a command of the block that was not found, unless the page expects that error.
 *
 * @param output The output as plain text.
 * @param own The parameters of the statement that printed it.
 * @param line The line of that statement.
 */
export async function missingCommand(
  output: string,
  { source, params, shown }: MissingCommandContext,
  own: Params,
  line?: number,
): Promise<string | undefined> {
  if (!MENTIONS_NOT_FOUND.test(output)) return undefined;
  const examples = shown?.examples ?? [];
  const index = examples.findIndex((example) => example.line === line);
  const lines = shown?.lines ?? examples[index]?.lines;
  if (examples[index]?.isStatusRead && examples[index + 1].lines.some((line) => /\b127\b/.test(line))) {
    return undefined;
  }
  if (lines?.some((line) => MENTIONS_NOT_FOUND.test(line))) return undefined;
  const levels = [params, own];
  for (const { 0: message, groups } of output.matchAll(NOT_FOUND_MESSAGE)) {
    const { last, name = last, words, dash, reporter } = groups!;
    const isOfCommand = last || words === "command not found" || (dash && words === "not found");
    const isOwn = isOfCommand
      ? names(source, WORD_START, name) ||
        (reporter && /[./]/.test(reporter) && names(source, BEFORE_SCRIPT, reporter))
      : names(source, BEFORE_NAME, name);
    // A message that the block only prints, for example from a log, is not about the block's own commands.
    if (!isOwn || source.includes(message)) continue;
    if (levels.some(({ exit }) => exit === "any" || listOf(exit).includes(127))) return undefined;
    const conditions = await Promise.all(
      levels.flatMap(({ asserts, expect }) => [asserts, expect]).filter(Boolean).map(compileCondition),
    );
    if (!conditions.some(({ matches }) => matches(output) && !matches(output.replace(message, "")))) {
      return name;
    }
  }
}

/** Whether the command's exit code is lost, because the code has it before a pipe or in IPython's `!command`. */
export function failsUnseen(name: string, code: string): boolean {
  const command = String.raw`${WORD_START}${escapeRegExp(name)}(?![\w-])`;
  return new RegExp(String.raw`${command}[^|\n]*\|(?!\|)|^\s*!.*${command}`, "m").test(code);
}

/**
 * Finds a missing command in a `pre` or `post` command that exited with 0. The author may have intended to continue,
 * as with `|| true`.
 */
export async function missingIn(
  source: string,
  output: string,
): Promise<{ name: string; isUnseen: boolean } | undefined> {
  const name = await missingCommand(output, { source, params: {} }, {});
  return name ? { name, isUnseen: failsUnseen(name, source) } : undefined;
}
