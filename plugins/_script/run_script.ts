/** Runs a block of a script mode, whatever its language. */
import {
  BlockFailure,
  type Context,
  messageOf,
  plainText,
  type Result,
  type Value,
} from "../../core/contract/mod.ts";
import { RemoteError } from "../../core/contract/process.ts";
import { reportMissingInScript } from "../_program/missing_command.ts";
import { StderrPolicy } from "../_program/stderr.ts";
import { ScriptChecks } from "./checks.ts";
import { HelperProcess, type LaunchSpec } from "./helper_process.ts";
import { OutputCollector } from "./output_collector.ts";
import { isShared, requestForBlock } from "./request.ts";
import { NAMED_RENDERERS } from "./show_request.ts";

/** The part of a request to a helper process that is the same in every language. */
export interface ScriptRequest {
  /** The names that `show` resolves to built-in modes. */
  named: string[];
  /** The renderer that a short form names, and whether it gets the block's context as options. */
  short?: { name: string; withOptions: boolean };
}

export interface ScriptMode {
  /** Modes with the same helper name share their sessions. */
  helperName: string;
  /** The language in which printed text is highlighted, if the fence has none. */
  lang: string;
  launcher(where: Pick<LaunchSpec, "cwd" | "env">): LaunchSpec;
  /** The code, in the form that the helper process expects. */
  program: object;
  /** Returns a clearer error for a failure that the mode recognises. */
  explain?(error: unknown, stderr: StderrPolicy): Error | undefined;
}

/**
 * Returns the helper process of this name for the block's session. A block outside a session gets its own process, so
 * it shares nothing with others, not even imported modules.
 */
export function helperFor({ lp }: Context, name: string, launcher: ScriptMode["launcher"]): HelperProcess {
  return lp.keep(
    isShared(lp) ? name : `${name} ${lp.page.line}`,
    () => new HelperProcess(() => launcher({ cwd: lp.project.root, env: lp.env })),
  );
}

function shortFormOf({ show, lp }: Context): ScriptRequest["short"] {
  if (lp.variant) return { name: lp.variant, withOptions: true };
  if (show === true) throw new BlockFailure('"show" needs a value: the name of a renderer');
  return show ? { name: String(show), withOptions: false } : undefined;
}

/** What the next mode of a pipe receives: the script's variable `result`, or else its output. */
function bodyToPipe(value: Value, collector: OutputCollector): Result["res"] {
  if (!value) return plainText(collector.statement(0).output).trimEnd();
  return typeof value === "object" ? value : String(value);
}

/** The exit code for a failure of the block's own code. Undefined for other failures, such as a timeout. */
function exitOf(error: unknown): number | undefined {
  if (!(error instanceof BlockFailure) || !(error.cause instanceof RemoteError)) return undefined;
  return Number(/^exit code (\d+)/.exec(error.message)?.[1] ?? 1);
}

/**
 * Runs a block, applies its checks, and makes a result of what it has printed and shown.
 *
 * @param lang The language in which printed text is highlighted, if the fence has none.
 * @param perform Runs the code, and returns the value for a pipe. If the code itself fails, the error has a {@link
 * RemoteError} as its cause.
 */
export async function runChecked(
  code: string,
  kw: Context,
  lang: string,
  perform: (collector: OutputCollector, stderr: StderrPolicy) => Promise<unknown>,
): Promise<Result> {
  const checks = new ScriptChecks(code, lang, kw.lp);
  const stderr = new StderrPolicy(kw.lp, checks.comments);
  const collector = new OutputCollector(code, kw);
  let [value, exit]: [Value, number] = [null, 0];
  try {
    value = await perform(collector, stderr) as Value;
  } catch (error) {
    exit = exitOf(error) ?? 0;
    // The language's own interpreter would write this message to stderr.
    const report = messageOf(error).replace(/^exit code \d+(: |$)/, "");
    const hasOutput = (report && !stderr.setting) || collector.statement(exit).output.trim();
    if (!exit || checks.errorFor(exit, !!kw.lp.shown && !kw.lp.piped && !!hasOutput)) throw error;
    if (stderr.setting) stderr.add(report);
    else collector.printLine(report);
  }
  const statement = collector.statement(exit);
  try {
    stderr.check();
    await checks.apply(statement.output, exit);
  } catch (error) {
    throw new BlockFailure(messageOf(error), { statements: [statement] });
  }
  if (!exit) await reportMissingInScript(plainText(statement.output), kw.lp, checks.comments);
  const result = await collector.result(lang, exit);
  if (!kw.lp.piped) return result;
  return { ...result, res: bodyToPipe(value, collector), formatted: undefined, gfm: undefined };
}

export function runScript(code: string, kw: Context, script: ScriptMode): Promise<Result> {
  const request: ScriptRequest = { ...script.program, named: NAMED_RENDERERS, short: shortFormOf(kw) };
  const helper = helperFor(kw, script.helperName, script.launcher);
  return runChecked(
    code,
    kw,
    script.lang,
    (collector, stderr) =>
      requestForBlock(helper, collector, "run", request, stderr).catch((error) => {
        throw script.explain?.(error, stderr) ?? error;
      }),
  );
}
