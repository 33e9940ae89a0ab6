/** The `pdb` parameter: a prompt before and after a block. */
import type { Project } from "../../model/project.ts";
import { outputOf } from "../../model/result.ts";
import type { Launch } from "../../shell/platform/common/launch.ts";
import { ask, canAsk, say } from "../../shell/user/ask.ts";
import { type Execution, failureOf } from "./execute_block.ts";
import { openShellFor, sayFailure } from "./failure_shell.ts";
import type { BlockContext } from "./block_context.ts";

/** Whether there is a terminal to ask on, and the project is trusted enough to open a shell. */
export function canDebug({ untrusted }: Project): boolean {
  return canAsk() && !untrusted;
}

/** Prompts the author until they continue. Returns whether the block is to run again. */
async function stop(
  context: BlockContext,
  signal: AbortSignal,
  state: Launch,
  execution?: Execution,
): Promise<boolean> {
  const { page, block } = context;
  const choices = ["continue", "parameters", "shell", ...execution ? ["output", "rerun"] : []];
  const [place, failure] = [`pdb: ${page.path}:${block.line}`, execution && failureOf(execution)];
  if (failure) sayFailure(place, failure);
  else say(`${place}: ${execution ? "passed" : "before the block"}`);
  for (;;) {
    const choice = await ask(choices, signal, "continue");
    if (choice === undefined || choice === "continue" || choice === "rerun") return choice === "rerun";
    if (choice === "shell") await openShellFor(context, state, signal);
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
  run: (beforeTeardown: () => Promise<void>) => Promise<Execution>,
): Promise<Execution> {
  let state = await context.currentState();
  await stop(context, signal, state);
  for (;;) {
    const execution = await run(async () => void (state = await context.currentState()));
    if (!await stop(context, signal, state, execution)) return execution;
  }
}
