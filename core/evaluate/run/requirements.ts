/**
 * Checks a block's `requires` and `if`. A session may have changed its PATH and variables, so its own shell is asked.
 */
import { resolve } from "../../base/files/posix_path.ts";
import { findProgram } from "../../base/files/fs.ts";
import { shellQuote } from "../../base/text/escape.ts";
import { BlockFailure } from "../../model/failure.ts";
import type { BlockSetup } from "../../model/block_setup_parameters.ts";
import { stopMessage, waitOptionsOf } from "../../shell/statements/shell_interface.ts";
import type { BlockContext } from "./block_context.ts";

/**
 * Gives a command's exit code.
 *
 * @throws {BlockFailure} When it does not end.
 */
async function exitCodeOf(context: BlockContext, command: string): Promise<number> {
  const { existingShell, block: { params } } = context;
  const own = existingShell?.alive && await existingShell.reader() === "shell"
    ? await context.shell()
    : undefined;
  await using sideShell = own ? undefined : context.openSideShell();
  const code = `(\\eval ${shellQuote(command)}) </dev/null >/dev/null 2>&1 && \\command :`;
  const { exit, end } = await (own ?? sideShell!).run(code, { ...waitOptionsOf(params), hidden: true });
  if (exit === null) {
    throw new BlockFailure(`if=${JSON.stringify(command)} ${stopMessage(end as "timeout", params)}`);
  }
  return exit;
}

async function isFound(context: BlockContext, name: string): Promise<boolean> {
  if (context.existingShell) return await exitCodeOf(context, `\\command -v -- ${shellQuote(name)}`) === 0;
  return !!findProgram(name.includes("/") ? resolve(context.startDir, name) : name, context.env);
}

/** Says which of `requires` and `if` is not met. Undefined if both are. */
export async function unmetRequirement(
  context: BlockContext,
  { requires = [], if: condition = true }: BlockSetup,
): Promise<string | undefined> {
  if (condition === false) return "if=false";
  context.prepare();
  const missing: string[] = [];
  for (const name of requires) if (!await isFound(context, name)) missing.push(name);
  if (missing.length) return `requires=${missing.join()}, which is not on PATH`;
  const exit = condition === true ? 0 : await exitCodeOf(context, condition);
  return exit ? `if=${JSON.stringify(condition)} ended with exit code ${exit}` : undefined;
}
