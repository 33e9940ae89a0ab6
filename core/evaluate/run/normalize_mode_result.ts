/** Converts what a mode returned to lp's own shape of a result, with its output as a terminal would show it. */
import type { Result } from "../../contract/types.ts";
import type { Block } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import { isObservation } from "../../model/statement_value_snapshots.ts";
import { needsFrames } from "../../model/picture.ts";
import type { Statement, UnmaskedResult } from "../../model/result.ts";
import { emulate } from "../../shell/output/emulate_terminal.ts";
import { sizeOf } from "../../shell/output/terminal_size.ts";
import { stopMessage, waitOptionsOf } from "../../shell/statements/shell_interface.ts";
import { isStatements } from "../modes/validate_plugin.ts";

const staysFullScreen = (raw: string): boolean => raw.includes("\x1b[?1049h", raw.lastIndexOf("\x1b[?1049l"));

/** Counts the empty lines at the end of some output, which terminal emulation would drop. */
function blanksAtEnd(raw: string): number | undefined {
  let [at, count] = [raw.length, 0];
  for (; raw[at - 1] === "\n" || raw[at - 1] === "\r"; at--) count += Number(raw[at - 1] === "\n");
  return Math.max(0, count - Math.sign(at)) || undefined;
}

const WRITES_OVER = /\r(?![\r\n])|\x08|\x1b\[\d*[ADFGK]/;

/** For each statement whose output overwrites itself: the statement as it was before terminal emulation. */
export const beforeEmulation: WeakMap<Statement, { written: Statement; block: Block }> = new WeakMap();

/** Gives the statements with their output as a terminal would show it. */
export async function readStatements(
  statements: readonly Statement[],
  block: Block,
): Promise<Statement[]> {
  const { params, transcript, shown } = block;
  const keepsBytes = transcript?.traits.rawOutput;
  const read: Statement[] = [];
  for (const written of statements) {
    const { cmd, output, exit, kind, params: own, isLast, asked, prompts, unechoed, drawing } = written;
    const size = drawing ?? sizeOf({ ...params, ...own });
    const frames = needsFrames(block)
      ? (await import("../../shell/output/split_output_into_frames.ts")).framesOf(output, size, drawing)
      : [];
    const screen = drawing?.kind ?? (staysFullScreen(output) ? "full" : undefined);
    const blanks = keepsBytes ? undefined : blanksAtEnd(output);
    const alternatives = transcript && written.alternatives &&
      await Promise.all(written.alternatives.map((text) => emulate(text, size)));
    read.push({
      cmd,
      output: keepsBytes ? output : await emulate(output, size),
      exit: typeof exit === "number" ? exit : null,
      kind,
      params: own,
      ...screen && { screen },
      ...drawing?.fill && { fill: drawing.fill },
      ...frames.length && { frames },
      ...(transcript || shown) && { isLast, asked, prompts, unechoed },
      ...blanks && { blanks },
      ...alternatives && { alternatives },
      ...transcript?.program && isObservation(written.observed) && { observed: written.observed },
    });
    if (
      !screen && !keepsBytes && [output, ...written.alternatives ?? []].some((text) => WRITES_OVER.test(text))
    ) {
      beforeEmulation.set(read.at(-1)!, { written, block });
    }
  }
  return read;
}

/** Reads a mode's result. Neither `rpl` nor masking has been applied to what it gives. */
export async function readResult(
  { res, formatted, gfm, lang }: Result,
  block: Block,
): Promise<UnmaskedResult> {
  const { params } = block;
  const raw: UnmaskedResult = { lang, gfm };
  if (isStatements(res)) raw.statements = await readStatements(res, block);
  else {
    const text = typeof res === "string" ? res : JSON.stringify(res, null, 2);
    if (text.length > waitOptionsOf(params).maxOutput) throw new BlockFailure(stopMessage("limit", params));
    raw.text = formatted ? text.trimEnd() : await emulate(text, sizeOf(params));
  }
  if (typeof formatted === "string" && (formatted !== res || !res)) raw.formatted = formatted;
  else if (formatted) raw.formatted = true;
  return raw;
}
