import { lazy } from "../../base/lazy.ts";
import { InputError, messageOf, type Remark } from "../../base/problem.ts";
import { checkAsserts } from "../../contract/asserts.ts";
import type { Result } from "../../contract/types.ts";
import type { Block } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import { mapTexts, outputOf, type PageHook, type RawResult, type Statement } from "../../model/result.ts";
import type { Mending, Verdict } from "../../model/transcript.ts";
import { applyReplacements, readOutput } from "../../shell/output/rewrite.ts";
import { type Mask, maskOf, valuesToMask } from "../../shell/output/secrets.ts";
import { stopMessage, waitOptionsOf } from "../../shell/terminal/shell.ts";
import type { Evidence } from "../compare/judge.ts";
import { isStatements } from "../modes/shape.ts";
import { Invocation } from "./invocation.ts";
import type { Workplace } from "./workplace.ts";

const loadJudge = lazy<typeof import("../compare/judge.ts")>("../compare/judge.ts", import.meta);

export interface BlockOptions {
  /** For plugins: unique on the page. */
  id: string;
  signal: AbortSignal;
  /** Default: false. */
  strict?: boolean;
  /** Under `lp update`. */
  mending?: Mending;
}

/** What came of running a block. */
export interface Execution {
  /** After a failure, as far as the block got. */
  result: RawResult;
  failure?: Remark;
  warnings: Remark[];
  notes: Remark[];
  /** On the output that the page shows. One that does not hold is no `failure`, since the page goes on. */
  verdicts: Verdict[];
  hooks: PageHook[];
  /** Absolute paths of the files that its plugins declared, their own sources included. */
  dependencies: string[];
  nocache: boolean;
}

/** How many empty lines end some output. Emulation drops them. */
function blanksAtEnd(raw: string): number | undefined {
  let [at, count] = [raw.length, 0];
  for (; raw[at - 1] === "\n" || raw[at - 1] === "\r"; at--) count += Number(raw[at - 1] === "\n");
  return Math.max(0, count - Math.sign(at)) || undefined;
}

async function readStatements(
  statements: readonly Statement[],
  { params, transcript, shown }: Block,
): Promise<Statement[]> {
  const keepsBytes = transcript?.notation === "cram";
  const read: Statement[] = [];
  for (const { cmd, output, exit, kind, params: own, isLast, asked, prompts } of statements) {
    const styled = await (keepsBytes ? applyReplacements : readOutput)(
      output,
      own ? { ...params, ...own } : params,
    );
    const more = transcript || shown
      ? { isLast, asked, prompts, blanks: keepsBytes ? undefined : blanksAtEnd(output) }
      : {};
    read.push({
      cmd,
      output: styled,
      exit: typeof exit === "number" ? exit : null,
      kind,
      params: own,
      ...more,
    });
  }
  return read;
}

/**
 * Compares a result with what the page shows of it, if anything.
 *
 * @throws {InputError} When a pattern takes too long.
 */
export async function verdictsOn(block: Block, evidence: Evidence): Promise<Verdict[]> {
  return block.transcript || block.shown ? (await loadJudge()).judge(block, evidence) : [];
}

async function rawResultOf(result: Result, call: Invocation): Promise<RawResult> {
  const { params } = call.place.block;
  const { res, formatted, gfm, lang } = result;
  const raw: RawResult = { lang, fmt: call.fmt, gfm: gfm && await applyReplacements(gfm, params) };
  if (isStatements(res)) raw.statements = await readStatements(res, call.place.block);
  else {
    const text = typeof res === "string" ? res : JSON.stringify(res, null, 2);
    if (text.length > waitOptionsOf(params).maxOutput) throw new BlockFailure(stopMessage("limit", params));
    raw.text = formatted ? await applyReplacements(text.trimEnd(), params) : await readOutput(text, params);
  }
  if (typeof formatted === "string" && (formatted !== res || !res)) {
    raw.formatted = await applyReplacements(formatted, params);
  } else if (formatted) raw.formatted = raw.text !== undefined || outputOf(raw);
  const pageAssets = Object.entries(call.pageAssets).filter(([, lists]) => Object.keys(lists).length);
  if (pageAssets.length) raw.pageAssets = Object.fromEntries(pageAssets);
  if (Object.keys(call.assets).length) raw.assets = call.assets;
  if (Object.keys(call.files).length) raw.files = call.files;
  return raw;
}

/** Hides secrets in a result, and gives the mask for messages about it. */
function masked(result: RawResult, place: Workplace): [RawResult, Mask] {
  const { block, project } = place;
  const variables = place.variables();
  const mask = maskOf(valuesToMask(variables, block.params));
  // A value that the page itself spells out is no secret in the page's commands.
  const inCommands = maskOf(valuesToMask(Object.entries(project.env), block.params));
  const statements = result.statements?.map(
    ({ params: { mask: own, rpl: _, ...shown } = {}, ...statement }) => {
      const inOutput = own === undefined ? mask : maskOf(valuesToMask(variables, { mask: own }));
      const params = Object.keys(shown).length ? shown : undefined;
      return {
        ...statement,
        cmd: inCommands(statement.cmd),
        output: inOutput(statement.output),
        params,
        ...statement.asked && { asked: inOutput(statement.asked) },
        ...statement.prompts && { prompts: statement.prompts.map(inOutput) },
      };
    },
  );
  return [{ ...mapTexts({ ...result, statements: undefined }, mask), statements }, mask];
}

function remarkOf(error: unknown, line: number): Remark {
  const cause = (error as Error)?.cause ?? error;
  if (cause instanceof Deno.errors.NotCapable) throw cause;
  return { line: error instanceof InputError && error.line || line, message: messageOf(error) };
}

/** Runs a block: its session's start and end, `pre`, its mode, `asserts`, `post`, and the masking of secrets. */
export async function runBlock(
  place: Workplace,
  { id, signal, strict = false, mending }: BlockOptions,
): Promise<Execution> {
  const { params, line, body } = place.block;
  const call = new Invocation(place, id, signal, strict);
  let result: RawResult = {};
  let failure: Remark | undefined;
  /** Whether the mode failed before it had a result. */
  let isCut = true;
  const attempt = async (action: () => Promise<unknown>): Promise<void> => {
    try {
      await action();
    } catch (error) {
      failure ??= signal.aborted ? { line, message: "interrupted" } : remarkOf(error, line);
      if (!(error instanceof BlockFailure && error.statements)) return;
      const { statements } = error;
      result.statements = await readStatements(statements, place.block).catch(() => []);
    }
  };

  let hasBegun = false;
  await attempt(async () => {
    signal.throwIfAborted();
    if (params.cwd) place.directory();
    if (params.new_session) await place.endSession();
    hasBegun = true;
    if (params.pre) await place.runUnrecorded(params.pre as string, "pre");
    result = await rawResultOf(await call.run(), call);
    isCut = false;
    if (params.asserts) await checkAsserts(params, outputOf(result), body);
  });
  if (params.post && hasBegun && !signal.aborted) {
    await attempt(() => place.runUnrecorded(params.post as string, "post"));
  }
  await attempt(() => place.leave());
  if (params.kill_session) await attempt(() => place.endSession());

  const [shown, mask] = masked(result, place);
  let verdicts: Verdict[] = [];
  await attempt(async () =>
    verdicts = await verdictsOn(place.block, { result: shown, real: result, mask, isCut, mending })
  );
  const hide = ({ line, message }: Remark): Remark => ({ line, message: mask(message) });
  return {
    result: shown,
    failure: failure && hide(failure),
    warnings: call.warnings.map(hide),
    notes: call.notes.map(hide),
    verdicts,
    hooks: call.hooks,
    dependencies: [...call.dependencies],
    nocache: call.nocache,
  };
}
