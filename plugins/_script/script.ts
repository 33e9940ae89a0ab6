/** Runs a block of a script mode, whatever its language. */
import { BlockFailure, type Context, plainText, type Result, type Value } from "../../core/contract/mod.ts";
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

export async function runScript(code: string, kw: Context, script: Script): Promise<Result> {
  const printout = new Printout(code, kw);
  const task: ScriptTask = { ...script.program, named: NAMED_RENDERERS, short: shortFormOf(kw) };
  const kernel = kernelOf(kw, script.kernel, script.launcher);
  const value = await requestFor(kernel, printout, "run", task) as Value;
  const result = await printout.result(script.lang);
  if (!kw.lp.piped) return result;
  return { ...result, res: bodyToPipe(value, printout), formatted: undefined, gfm: undefined };
}
