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
import { tellOfMissing } from "../_program/missing.ts";
import { Stderr } from "../_program/stderr.ts";
import { Checks } from "./checks.ts";
import { Kernel, type Launcher } from "./kernel.ts";
import { Printout } from "./printout.ts";
import { isShared, requestFor } from "./request.ts";
import { NAMED_RENDERERS } from "./shown.ts";

/** What a kernel is to do for a block, besides running its code. */
export interface ScriptTask {
  /** The names that stand for built-in modes. */
  named: string[];
  /** The renderer that a short form names, and whether it gets the block's context as options. */
  short?: { name: string; withOptions: boolean };
}

export interface Script {
  /** Modes that name the same kernel share their sessions. */
  kernel: string;
  /** Highlights printed text where the fence has no language. */
  lang: string;
  launcher(where: Pick<Launcher, "cwd" | "env">): Launcher;
  /** The code, in the form that the kernel takes. */
  program: object;
  /** Gives a clearer error for one that it knows. */
  explain?(error: unknown, stderr: Stderr): Error | undefined;
}

/** The kernel of this name for the block's session. Without one, blocks share nothing, imported modules included. */
export function kernelOf({ lp }: Context, name: string, launcher: Script["launcher"]): Kernel {
  return lp.keep(
    isShared(lp) ? name : `${name} ${lp.page.line}`,
    () => new Kernel(() => launcher({ cwd: lp.project.root, env: lp.env })),
  );
}

function shortFormOf({ show, lp }: Context): ScriptTask["short"] {
  if (lp.variant) return { name: lp.variant, withOptions: true };
  if (show === true) throw new BlockFailure('"show" needs a value: the name of a renderer');
  return show ? { name: String(show), withOptions: false } : undefined;
}

/** The variable `result`, or without one the output. */
function bodyToPipe(value: Value, printout: Printout): Result["res"] {
  if (!value) return plainText(printout.statement(0).output).trimEnd();
  return typeof value === "object" ? value : String(value);
}

/** The exit code that a failure stands for, if the block's own code ended in it. */
function exitOf(error: unknown): number | undefined {
  if (!(error instanceof BlockFailure) || !(error.cause instanceof RemoteError)) return undefined;
  return Number(/^exit code (\d+)/.exec(error.message)?.[1] ?? 1);
}

/**
 * Runs a block, applies its checks, and makes a result of what it has printed and shown.
 *
 * @param lang Highlights printed text where the fence has no language.
 * @param perform Gives the value for a pipe. The code's own failure has a {@link RemoteError} as its cause.
 */
export async function runChecked(
  code: string,
  kw: Context,
  lang: string,
  perform: (printout: Printout, stderr: Stderr) => Promise<unknown>,
): Promise<Result> {
  const checks = new Checks(code, lang, kw.lp);
  const stderr = new Stderr(kw.lp, checks.comments);
  const printout = new Printout(code, kw);
  let [value, exit]: [Value, number] = [null, 0];
  try {
    value = await perform(printout, stderr) as Value;
  } catch (error) {
    exit = exitOf(error) ?? 0;
    // The language's own program would write this to stderr.
    const report = messageOf(error).replace(/^exit code \d+(: |$)/, "");
    const hasOutput = (report && !stderr.setting) || printout.statement(exit).output.trim();
    // An error that the page shows below the block is there on purpose.
    const isShown = kw.lp.shown && !kw.lp.piped && checks.exit === undefined && hasOutput;
    if (!exit || !(isShown || checks.allows(exit))) throw error;
    if (stderr.setting) stderr.add(report);
    else printout.printLine(report);
  }
  const statement = printout.statement(exit);
  try {
    stderr.check();
    await checks.apply(statement.output, exit);
  } catch (error) {
    throw new BlockFailure(messageOf(error), { statements: [statement] });
  }
  if (!exit) await tellOfMissing(plainText(statement.output), kw.lp, checks.comments);
  const result = await printout.result(lang, exit);
  if (!kw.lp.piped) return result;
  return { ...result, res: bodyToPipe(value, printout), formatted: undefined, gfm: undefined };
}

export function runScript(code: string, kw: Context, script: Script): Promise<Result> {
  const task: ScriptTask = { ...script.program, named: NAMED_RENDERERS, short: shortFormOf(kw) };
  const kernel = kernelOf(kw, script.kernel, script.launcher);
  return runChecked(
    code,
    kw,
    script.lang,
    (printout, stderr) =>
      requestFor(kernel, printout, "run", task, stderr).catch((error) => {
        throw script.explain?.(error, stderr) ?? error;
      }),
  );
}
