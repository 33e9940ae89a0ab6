/** A command that is not found can hide behind the exit code of another, as in a pipeline. */
import {
  compileCondition,
  type Context,
  escapeRegExp,
  listOf,
  type Params,
} from "../../core/contract/mod.ts";

const COMPLAINT =
  /^(?:[^\s:]+: )(?:eval: )?(?:line \d+: |\d+: )?[‘']?([^\s:’']+)[’']?: (command not found|not found|No such file or directory)$/gm;

/** What may stand before a command's name: the start of a command, then words that lead to another. */
const BEFORE_NAME = String.raw`(?:^\W*?|[|;&(]\s*|-c ['"])` +
  String.raw`(?:(?:if|then|elif|else|while|until|do|time|exec|env|xargs(?: -\w+)*|[!{]|\w+=\S*) +)*`;

/**
 * The name of such a command, unless the page expects the complaint.
 *
 * @param output Plain text.
 * @param source The block, which a complaint that is only quoted, as from a log, has nothing to do with.
 */
async function missingCommand(
  output: string,
  source: string,
  levels: readonly Params[],
): Promise<string | undefined> {
  for (const [complaint, name, words] of output.matchAll(COMPLAINT)) {
    const place = words === "command not found" ? String.raw`(?<![\w-])` : BEFORE_NAME;
    if (
      !new RegExp(`${place}${escapeRegExp(name)}(?![\\w-])`, "m").test(source) || source.includes(complaint)
    ) continue;
    if (levels.some(({ exit }) => exit === "any" || listOf(exit).includes(127))) return undefined;
    const conditions = await Promise.all(
      levels.flatMap(({ asserts, expect }) => [asserts, expect]).filter(Boolean).map(compileCondition),
    );
    if (!conditions.some(({ matches }) => matches(output) && !matches(output.replace(complaint, "")))) {
      return name;
    }
  }
}

/**
 * @param output Plain text.
 * @param own The parameters of the statement that gave it.
 */
export async function warnOfMissing(
  output: string,
  lp: Context["lp"],
  own: Params,
  line?: number,
): Promise<void> {
  const name = await missingCommand(output, lp.source, [lp.params, own]);
  if (name) lp.warn(`The command "${name}" was not found. If that is intended, add exit=any`, line);
}
