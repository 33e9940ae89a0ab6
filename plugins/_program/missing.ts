/** A command that is not found can hide behind the exit code of another, as in a pipeline. */
import {
  compileCondition,
  type Context,
  escapeRegExp,
  listOf,
  type Params,
} from "../../core/contract/mod.ts";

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
 * The name of such a command, unless the page expects the complaint.
 *
 * @param output Plain text.
 * @param own The parameters of the statement that gave it.
 * @param line That statement's.
 */
async function missingCommand(
  output: string,
  { source, params, shown }: Pick<Context["lp"], "source" | "params" | "shown">,
  own: Params,
  line?: number,
): Promise<string | undefined> {
  if (!SHOWS_COMPLAINT.test(output)) return undefined;
  const lines = shown?.lines ?? shown?.examples?.find((example) => example.line === line)?.lines;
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
function failsUnseen(name: string, code: string): boolean {
  const command = String.raw`${WORD_START}${escapeRegExp(name)}(?![\w-])`;
  return new RegExp(String.raw`${command}[^|\n]*\|(?!\|)|^\s*!.*${command}`, "m").test(code);
}

const messageAbout = (name: string): string =>
  `The command "${name}" was not found. If that is intended, add exit=any`;

/** For shell code. The arguments are those of {@link missingCommand}. */
export async function warnOfMissing(
  output: string,
  lp: Context["lp"],
  own: Params,
  line?: number,
): Promise<void> {
  const name = await missingCommand(output, lp, own, line);
  if (name) lp.warn(messageAbout(name), line);
}

/**
 * For code in another language, which starts a shell. That gets a warning only where the code cannot have learned of
 * the failure, and else a note.
 */
export async function tellOfMissing(output: string, lp: Context["lp"], own: Params): Promise<void> {
  const name = await missingCommand(output, lp, own);
  if (name) (failsUnseen(name, lp.source) ? lp.warn : lp.note)(messageAbout(name));
}

/** For the command of `pre` or `post`, which has ended with 0. It may have meant to go on, as with `|| true`. */
export async function missingIn(
  source: string,
  output: string,
): Promise<{ name: string; isUnseen: boolean } | undefined> {
  const name = await missingCommand(output, { source, params: {} }, {});
  return name ? { name, isUnseen: failsUnseen(name, source) } : undefined;
}
