/** Masks the secrets in a result, and applies `rpl` to it. This is the only file that masks a result. */
import {
  declareMasked,
  mapTexts,
  type MaskedResult,
  outputOf,
  type ResultData,
  type Statement,
  type UnmaskedResult,
} from "../../model/result.ts";
import { mapObservedTexts } from "../../model/statement_value_snapshots.ts";
import { listOf, type Params } from "../../model/value.ts";
import { applyReplacements, PATH_ALIASES } from "../../shell/output/apply_replacements.ts";
import { hide, hideOnScreen, secretsIn } from "../../shell/output/mask_secrets.ts";
import { beforeEmulation, readStatements } from "./normalize_mode_result.ts";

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
