/** The `pdb` parameter: a prompt before and after a block. */
import type { Project } from "../../model/project.ts";
import { outputOf } from "../../model/result.ts";
import { ask, canAsk, openShell, say } from "../../shell/user/ask.ts";
import type { Execution } from "./execute_block.ts";
import type { BlockContext } from "./block_context.ts";

/** Whether there is a terminal to ask on, and the project is trusted enough to open a shell. */
export function canDebug({ untrusted }: Project): boolean {
  return canAsk() && !untrusted;
}

/** Prompts the author until they continue. Returns whether the block is to run again. */
async function stop(context: BlockContext, signal: AbortSignal, execution?: Execution): Promise<boolean> {
  const { page, block } = context;
  const choices = ["continue", "parameters", "shell", ...execution ? ["output", "rerun"] : []];
  const state = !execution
    ? "before the block"
    : execution.failure
    ? `failed: ${execution.failure.message}`
    : "passed";
  say(`pdb: ${page.path}:${block.line}: ${state}`);
  for (;;) {
    const choice = await ask(choices, signal, "continue");
    if (choice === undefined || choice === "continue" || choice === "rerun") return choice === "rerun";
    if (choice === "shell") await openShell(context.directory(), context.env);
    else if (choice === "output") say(outputOf(execution!.result) || "(no output)");
    else {
      say(context.mask()(JSON.stringify({ mode: block.mode, ...block.params, body: block.body }, null, 2)));
    }
  }
}

/** Runs a block with a prompt before and after it, and again as often as the author asks. */
export async function debug(
  context: BlockContext,
  signal: AbortSignal,
  run: () => Promise<Execution>,
): Promise<Execution> {
  await stop(context, signal);
  for (;;) {
    const execution = await run();
    if (!await stop(context, signal, execution)) return execution;
  }
}
