/**
 * An optimization for pages whose commands all run, whatever the verdict on the previous one. Their commands are queued
 * in the shell in batches, so that bash runs the next one while lp compares the output of the last. This file decides
 * when that is safe. Without it, 500 short commands take about a third longer on two cores, with the same results.
 */
import type { Block } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";
import { OneShotShell } from "../../shell/one_shot/one_shot_shell.ts";
import type { PlannedBlock } from "../plan/planner.ts";
import type { Runtime } from "./long_lived_resources.ts";
import type { BlockContext } from "./block_context.ts";

/** The options of a run that can stop it, or act, between two blocks. */
interface BetweenBlocks {
  failFast?: boolean;
  rejectResult?: unknown;
  afterBlock?: unknown;
  runtime: Runtime;
}

/** Whether every block of a page's plan is sure to run, for the pages that have been checked. */
const runsEveryBlock = new WeakMap<readonly PlannedBlock[], boolean>();

/**
 * Tells whether the blocks below this one will run, with nothing to do between them.
 *
 * @param ofPage All the planned blocks of its page.
 */
export function maySendAhead(
  planned: PlannedBlock,
  ofPage: readonly PlannedBlock[],
  { failFast, rejectResult, afterBlock, runtime }: BetweenBlocks,
): boolean {
  if (!planned.block.transcript?.traits.runsAllCommands || failFast || rejectResult || afterBlock) {
    return false;
  }
  return runsEveryBlock.getOrInsertComputed(
    ofPage,
    () =>
      runtime.modes.isBuiltIn(planned) && ofPage.length === planned.page.blocks.length &&
      ofPage.every(({ policy }) => policy.when === "always"),
  );
}

/** Yields the commands from this block on, up to the first that needs anything from lp besides being run. */
function* plainCommandsFrom(
  first: Block,
  { blocks }: Page,
  maySetSecret: (code: string) => boolean,
): Generator<string> {
  for (let at = blocks.indexOf(first); blocks[at]?.transcript?.traits.runsAllCommands; at++) {
    const { params: { eval: _, ...blockParams }, transcript } = blocks[at];
    const [{ cmd, params, isIdle }] = transcript!.examples;
    const hasParams = Object.keys({ ...blockParams, ...params }).length > 0;
    if (isIdle || !cmd.trim() || cmd.includes("send-keys:") || hasParams || maySetSecret(cmd)) return;
    yield cmd;
  }
}

/** Queues the next batch of commands in the page's shell, if the previous batch is used up. */
export async function sendAhead(context: BlockContext): Promise<void> {
  await context.shell();
  const { existingShell: shell, page, runtime, scope } = context;
  if (!(shell instanceof OneShotShell)) return;
  shell.queue(
    plainCommandsFrom(context.pageBlock, page, (code) => runtime.secretsOf(scope).maySetSecret(code, [])),
  );
}
