/** A command that is not found can hide behind the exit code of another, as in a pipeline. */
import { compileCondition, escapeRegExp, listOf, type Params } from "../../core/contract/mod.ts";

const COMPLAINT =
  /^(?:[^\s:]+: )(?:eval: )?(?:line \d+: |\d+: )?([^\s:]+): (command not found|not found|No such file or directory)$/gm;

/**
 * The name of such a command, unless the page expects the complaint.
 *
 * @param output Plain text.
 * @param source The block, which a complaint that is only quoted, as from a log, has nothing to do with.
 */
export async function missingCommand(
  output: string,
  source: string,
  levels: readonly Params[],
): Promise<string | undefined> {
  for (const [complaint, name, words] of output.matchAll(COMPLAINT)) {
    const place = words === "command not found"
      ? String.raw`(?<![\w-])`
      : String.raw`(?:^\W*?|[|;&(]\s*|-c ['"])`;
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
