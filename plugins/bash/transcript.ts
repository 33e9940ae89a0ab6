/** Hands out the commands of a transcript. lp compares their output and judges their exit codes. */
import { BlockFailure, type Context, type Example, type Statement } from "../../core/contract/mod.ts";
import type { Body } from "./body.ts";
import { Dialog } from "./dialog.ts";
import type { Recorder } from "./recorder.ts";
import { SEND_KEYS, type Step, warnAbout } from "./steps.ts";

const CHANGES_FOLDER = /^\s*(?:cd|pushd)\s/;
const CD_ERROR = /\b(?:cd|pushd): /;

function stepFor(example: Example, lp: Context["lp"]): Step {
  const { cmd, params, line, lines, isIdle } = example;
  warnAbout(params, line, lp);
  const hasTerminal = lp.session !== undefined || lp.params.tty;
  const kind = isIdle ? "comment" : SEND_KEYS.test(cmd) ? "keys" : "command";
  const dialog = hasTerminal ? new Dialog(lines, { ...lp.params, ...params }) : undefined;
  return { kind, text: cmd.replace(SEND_KEYS, ""), params, line, isJudged: true, dialog };
}

/** Whether a `cd` has failed against the page's word. What follows would then act on another folder than was meant. */
function isAstray(
  { cmd, lines, params, isStatusRead }: Example,
  { exit, output }: Statement,
  lp: Context["lp"],
): boolean {
  const isForeseen = isStatusRead || "exit" in { ...lp.params, ...params } ||
    lines.some((line) => CD_ERROR.test(line));
  return !!exit && CHANGES_FOLDER.test(cmd) && CD_ERROR.test(output) && !isForeseen;
}

export function transcriptBody(examples: readonly Example[], { lp, statements }: Recorder): Body {
  let at = 0;
  return {
    again: () => void at--,
    next() {
      const [done, statement] = [examples[at - 1], statements[at - 1]];
      // cram has its own rules for both.
      if (statement && lp.shown?.notation !== "cram") {
        if (isAstray(done, statement, lp)) {
          throw new BlockFailure("cd failed, so the commands below would run in the wrong folder");
        }
        if (statement.isLast) {
          lp.note("The shell exits here. The commands below get a new one, in the same folder", done.line);
        }
      }
      return Promise.resolve(examples[at] && stepFor(examples[at++], lp));
    },
  };
}
