/**
 * Turns what a mode returned into the result that lp keeps: it emulates the terminal, applies `rpl`, and masks
 * secrets. This is the only file that masks a result.
 */
import { isObservation, mapObservedTexts } from "../../model/observation.ts";
import type { Result } from "../../contract/types.ts";
import type { Block } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import { needsFrames } from "../../model/picture.ts";
import {
  declareMasked,
  mapTexts,
  type MaskedResult,
  outputOf,
  type ResultData,
  type Statement,
  type UnmaskedResult,
} from "../../model/result.ts";
import { listOf, type Params } from "../../model/value.ts";
import { emulate } from "../../shell/output/emulate_terminal.ts";
import { applyReplacements, PATH_ALIASES } from "../../shell/output/apply_replacements.ts";
import { hide, hideOnScreen, secretsIn } from "../../shell/output/mask_secrets.ts";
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
const beforeEmulation = new WeakMap<Statement, { written: Statement; block: Block }>();

/**
 * A secret or a scratch path that is partly overwritten on the terminal could not be recognized afterwards. So this
 * replaces them in the original output, and emulates the terminal again.
 */
async function maskBeforeEmulation(
  statement: Statement,
  params: Params,
  secrets?: RegExp,
): Promise<Statement> {
  const { written, block } = beforeEmulation.get(statement) ?? {};
  if (!written) return statement;
  const aliases = listOf(params[PATH_ALIASES]) as string[][];
  const replaced = (output: string): string =>
    aliases.reduce(
      (text, [from, to]) => text.replaceAll(from, to),
      secrets ? output.replace(secrets, "***") : output,
    );
  const [output, alternatives] = [replaced(written.output), written.alternatives?.map(replaced)];
  return output === written.output && !alternatives
    ? statement
    : (await readStatements([{ ...written, output, alternatives }], block!))[0];
}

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
      ? (await import("../../shell/output/replay_frames.ts")).framesOf(output, size, drawing)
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

/** The fields in the order that cache files have, so that an unchanged result leaves its cache file unchanged. */
const FIELDS = [
  "lang",
  "fmt",
  "gfm",
  "statements",
  "text",
  "formatted",
  "pageAssets",
  "assets",
  "files",
] as const;

/** The secrets to hide in a result. */
export interface MaskRules {
  /** Finds the secrets in the output of a block or statement that has these parameters. */
  inOutput(params: Params): RegExp | undefined;
  /** Finds the secrets in commands. A value that the page itself spells out is not among them. */
  inCommands?(): RegExp | undefined;
}

/** Applies `rpl` and leaves the secrets in. That is the text which checks and comparisons see. */
export function withReplacements(result: UnmaskedResult, params: Params): Promise<UnmaskedResult> {
  return rewrite(result, params, { inOutput: () => undefined });
}

/**
 * Hides a result's secrets and applies `rpl`.
 *
 * @param replaced What {@link withReplacements} gave for the same result. It is reused if there is nothing to hide.
 */
export async function maskResult(
  result: ResultData,
  params: Params,
  rules: MaskRules,
  replaced?: UnmaskedResult,
): Promise<MaskedResult> {
  const hasSecrets = rules.inOutput(params) || result.statements?.some(({ params }) => params?.mask);
  return declareMasked(replaced && !hasSecrets ? replaced : await rewrite(result, params, rules));
}

async function rewrite(
  raw: ResultData,
  params: Params,
  { inOutput, inCommands }: MaskRules,
): Promise<ResultData> {
  const secrets = inOutput(params);
  const secretsInCommands = inCommands?.();
  const rewriteText = async <T>(text: T): Promise<T> =>
    typeof text === "string" ? await applyReplacements(text, params, secrets) as T : text;
  const { statements, text, formatted, gfm, ...attached } = raw;
  const result = mapTexts<ResultData>(attached, (text) => hide(text, secrets));
  [result.text, result.formatted, result.gfm] = [
    await rewriteText(text),
    await rewriteText(formatted),
    await rewriteText(gfm),
  ];
  result.statements = statements && [];
  for (const given of statements ?? []) {
    const { mask, rpl = params.rpl, ...shown } = given.params ?? {};
    const hidden = mask === undefined ? secrets : inOutput({ mask });
    const { params: _, ...statement } = await maskBeforeEmulation(given, params, hidden);
    const { output, screen, frames } = statement;
    const hasRows = screen || frames?.some(({ isFull }) => isFull);
    const rewriteOutput = (text: string): Promise<string> =>
      applyReplacements(hasRows ? hideOnScreen(text, hidden) : text, { ...params, rpl }, hidden);
    const safe = frames &&
      await (await import("../../shell/output/mask_frames.ts")).maskFrames(
        frames,
        output,
        secretsIn(hidden),
        rewriteOutput,
      );
    result.statements!.push({
      ...statement,
      cmd: hide(statement.cmd, secretsInCommands),
      output: await rewriteOutput(output),
      ...statement.observed && (hidden || rpl || params[PATH_ALIASES]) &&
        { observed: await mapObservedTexts(statement.observed, rewriteOutput) },
      ...statement.alternatives &&
        { alternatives: await Promise.all(statement.alternatives.map(rewriteOutput)) },
      ...safe && { frames: safe },
      params: Object.keys(shown).length ? shown : undefined,
      ...statement.asked && { asked: hide(statement.asked, hidden) },
      ...statement.prompts && { prompts: statement.prompts.map((prompt) => hide(prompt, hidden)) },
      ...statement.unechoed && { unechoed: statement.unechoed.map((prompt) => hide(prompt, hidden)) },
    });
  }
  if (formatted === true && statements) result.formatted = outputOf(result);
  return Object.fromEntries(FIELDS.map((field) => [field, result[field]]).concat(Object.entries(result)));
}
