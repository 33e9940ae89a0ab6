/** Runs a block of a script mode, whatever its language. */
import {
  BlockFailure,
  checkAsserts,
  type Context,
  listOf,
  messageOf,
  plainText,
  readOutput,
  type Result,
  together,
  type Value,
} from "../../core/contract/mod.ts";
import { RemoteError } from "../../core/contract/process.ts";
import { checksIn } from "./annotations.ts";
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

const accepts = (wanted: Value | undefined, exit: number): boolean =>
  wanted === "any" || (Array.isArray(wanted) && wanted.includes(exit));

export async function runScript(code: string, kw: Context, script: Script): Promise<Result> {
  const { params, own, page } = kw.lp;
  const checks = checksIn(code, script.lang, page.bodyLine);
  // A page's default lets a script fail. Only the block's own word demands that it does.
  const { exit: demanded } = together([own.exit && params.exit ? { exit: params.exit } : {}, checks]);
  const printout = new Printout(code, kw);
  const task: ScriptTask = { ...script.program, named: NAMED_RENDERERS, short: shortFormOf(kw) };
  const kernel = kernelOf(kw, script.kernel, script.launcher);
  let [value, exit]: [Value, number] = [null, 0];
  try {
    value = await requestFor(kernel, printout, "run", task) as Value;
  } catch (error) {
    exit = exitOf(error) ?? 0;
    if (!exit || !accepts(demanded ?? params.exit, exit)) throw error;
    printout.printLine(messageOf(error).replace(/^exit code \d+(: |$)/, ""));
  }
  const statement = printout.statement(exit);
  try {
    if (demanded && !accepts(demanded, exit)) {
      throw new BlockFailure(`exit code 0, expected ${listOf(demanded).join(" or ")}`);
    }
    const output = checks.asserts || checks.expect
      ? plainText(await readOutput(statement.output, params))
      : "";
    for (const asserts of [checks.asserts, checks.expect]) await checkAsserts({ asserts }, output, code);
  } catch (error) {
    throw new BlockFailure(messageOf(error), { statements: [statement] });
  }
  const result = await printout.result(script.lang, exit);
  if (!kw.lp.piped) return result;
  return { ...result, res: bodyToPipe(value, printout), formatted: undefined, gfm: undefined };
}
