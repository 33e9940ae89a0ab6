/** Yields the commands of a transcript as steps. Core compares their output and judges their exit codes. */
import { BlockFailure, type Context, type Example, type Statement } from "../../core/contract/mod.ts";
import type { StepSource } from "./body.ts";
import { Dialog } from "./dialog.ts";
import type { StepRunner } from "./step_runner.ts";
import { SEND_KEYS, type Step, warnAbout } from "./steps.ts";

const CHANGES_FOLDER = /(?:^|[;&\n])\s*(?:cd|pushd)\s/;
/** A `cd` after `&&`, which is skipped silently if the command before it fails. */
const CHANGES_FOLDER_AFTER = /^[^()'"]*(?:(?:'[^']*'|"[^"]*")[^()'"]*)*&&\s*(?:cd|pushd)\s/;
const CD_ERROR = /\b(?:cd|pushd): /;
const OWN_CD_ERROR = /^bash: (?:line \d+: )?(?:cd|pushd): /m;

function stepFor(example: Example, lp: Context["lp"]): Step {
  const { cmd, params, line, lines, isIdle } = example;
  warnAbout(params, line, lp);
  const hasTerminal = lp.session !== undefined || lp.params.tty;
  const kind = isIdle ? "comment" : SEND_KEYS.test(cmd) ? "keys" : "command";
  const dialog = hasTerminal ? new Dialog(lines, { ...lp.params, ...params }) : undefined;
  const isLast = line === lp.lastCommandLine;
  return {
    kind,
    text: cmd.replace(SEND_KEYS, ""),
    params,
    line,
    isExample: true,
    isLast,
    expected: lines,
    dialog,
  };
}

/**
 * Whether a `cd` has failed although the page does not expect that. Later commands would then run in the wrong
 * folder.
 *
 * @param hasStayed Whether the directory is unchanged, although the command has a `cd` after `&&`.
 */
function hasCdFailed(
  { cmd, lines, params, isStatusRead }: Example,
  { exit, output }: Statement,
  hasStayed: boolean,
  lp: Context["lp"],
): boolean {
  const isForeseen = isStatusRead || "exit" in { ...lp.params, ...params } ||
    lines.some((line) => CD_ERROR.test(line));
  return !isForeseen && CHANGES_FOLDER.test(cmd) &&
    (exit ? hasStayed || CD_ERROR.test(output) : OWN_CD_ERROR.test(output));
}

export function transcriptBody(examples: readonly Example[], { lp, statements }: StepRunner): StepSource {
  let at = 0;
  /** The directory before the last command, if that has a `cd` after `&&`. */
  let origin: string | undefined;
  const directory = async (): Promise<string> => (await lp.shell()).directory;

  const review = async (done: Example, statement: Statement): Promise<void> => {
    if (hasCdFailed(done, statement, origin !== undefined && origin === await directory(), lp)) {
      throw new BlockFailure("cd failed, so the commands below would run in the wrong folder");
    }
    if (statement.isLast) {
      lp.note("The shell exits here. The commands below get a new one, in the same folder", done.line);
    }
  };

  return {
    again: () => void at--,
    async next() {
      const [example, statement] = [examples[at], statements[at - 1]];
      if (!lp.shown?.traits?.runsAllCommands) {
        if (statement) await review(examples[at - 1], statement);
        origin = example && CHANGES_FOLDER_AFTER.test(example.cmd) ? await directory() : undefined;
      }
      if (example?.creates) {
        const { locateStepFile, writeStepFile } = await import("../_files/step_files.ts");
        const { name, text } = example.creates;
        writeStepFile(await locateStepFile(name, lp), new TextEncoder().encode(text), lp);
      }
      return example && stepFor(examples[at++], lp);
    },
  };
}
