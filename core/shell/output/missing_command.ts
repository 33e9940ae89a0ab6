/** Finds the message of a shell that could not find a command. In a pipeline, the exit code does not tell of that. */
import { escapeRegExp } from "../../base/text/escape.ts";
import type { Example } from "../../model/transcript.ts";
import { listOf, type Params } from "../../model/value.ts";
import { compileCondition } from "./output_conditions.ts";

/** What a block says about the output that it expects. */
export interface MissingCommandContext {
  /** The block's code. */
  source: string;
  params: Params;
  /** The output that the page shows: for the whole block, or for each example of a transcript. */
  shown?: { lines?: readonly string[]; examples?: readonly Example[] };
}

const COMPLAINT = new RegExp(
  [
    String
      .raw`^(?<speaker>[^\s:]+): (?:eval: )?(?:line \d+: |(?<dash>\d+): )?[‘']?(?<name>[^\s:’']+)[’']?: (?<words>command not found|not found|No such file or directory)$`,
    String.raw`^(?:\S+: command not found|fish: Unknown command): '?(?<last>[^\s']+)'?$`,
  ].join("|"),
  "gm",
);
const SHOWS_COMPLAINT = /not found|No such file|Unknown command/;

/** What may stand before a command's name: the start of a command, then words that lead to another. */
const BEFORE_NAME = String.raw`(?:^\W*?|[|;&(]\s*|-c ['"])` +
  String.raw`(?:(?:if|then|elif|else|while|until|do|time|exec|env|xargs(?: -\w+)*|[!{]|\w+=\S*) +)*`;

const BEFORE_SCRIPT = String.raw`${BEFORE_NAME}(?:(?:(?:ba)?sh(?: -\w+)*|source|\.) +)?`;
const WORD_START = String.raw`(?<![\w-])`;

/** Whether some code has this word, behind what the pattern `before` finds. */
const names = (code: string, before: string, word: string): boolean =>
  new RegExp(`${before}${escapeRegExp(word)}(?![\\w-])`, "m").test(code);

/**
 * The name of a command of the block that was not found, unless the page expects that.
 *
 * @param output Plain text.
 * @param own The parameters of the statement that gave it.
 * @param line The line of that statement.
 */
export async function missingCommand(
  output: string,
  { source, params, shown }: MissingCommandContext,
  own: Params,
  line?: number,
): Promise<string | undefined> {
  if (!SHOWS_COMPLAINT.test(output)) return undefined;
  const examples = shown?.examples ?? [];
  const index = examples.findIndex((example) => example.line === line);
  const lines = shown?.lines ?? examples[index]?.lines;
  if (examples[index]?.isStatusRead && examples[index + 1].lines.some((line) => /\b127\b/.test(line))) {
    return undefined;
  }
  if (lines?.some((line) => SHOWS_COMPLAINT.test(line))) return undefined;
  const levels = [params, own];
  for (const { 0: complaint, groups } of output.matchAll(COMPLAINT)) {
    const { last, name = last, words, dash, speaker } = groups!;
    const isOfCommand = last || words === "command not found" || (dash && words === "not found");
    const isOwn = isOfCommand
      ? names(source, WORD_START, name) ||
        (speaker && /[./]/.test(speaker) && names(source, BEFORE_SCRIPT, speaker))
      : names(source, BEFORE_NAME, name);
    // A complaint that is only quoted, as from a log, has nothing to do with the block.
    if (!isOwn || source.includes(complaint)) continue;
    if (levels.some(({ exit }) => exit === "any" || listOf(exit).includes(127))) return undefined;
    const conditions = await Promise.all(
      levels.flatMap(({ asserts, expect }) => [asserts, expect]).filter(Boolean).map(compileCondition),
    );
    if (!conditions.some(({ matches }) => matches(output) && !matches(output.replace(complaint, "")))) {
      return name;
    }
  }
}

/** Whether some code has the command before a pipe, or in IPython's `!command`. */
export function failsUnseen(name: string, code: string): boolean {
  const command = String.raw`${WORD_START}${escapeRegExp(name)}(?![\w-])`;
  return new RegExp(String.raw`${command}[^|\n]*\|(?!\|)|^\s*!.*${command}`, "m").test(code);
}

/** For the command of `pre` or `post`, which has ended with 0. It may have meant to go on, as with `|| true`. */
export async function missingIn(
  source: string,
  output: string,
): Promise<{ name: string; isUnseen: boolean } | undefined> {
  const name = await missingCommand(output, { source, params: {} }, {});
  return name ? { name, isUnseen: failsUnseen(name, source) } : undefined;
}
