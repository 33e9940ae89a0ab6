/** Runs the steps of `lp run`, with their output shown live. */
import { describe } from "../../base/problem.ts";
import { writeAll } from "../../base/write_all.ts";
import { readSetup } from "../../evaluate/plan/parameter_ownership.ts";
import { BoundSamples } from "../../evaluate/run/carry_values_between_blocks.ts";
import { executeBlock, type Execution } from "../../evaluate/run/execute_block.ts";
import type { Executor } from "../../evaluate/run/executor.ts";
import { isOnTerminal } from "../../evaluate/run/page_shell.ts";
import { BlockContext } from "../../evaluate/run/block_context.ts";
import type { Block } from "../../model/block.ts";
import type { Job } from "../../model/block_job.ts";
import { failureOfVerdicts } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import { outputOf } from "../../model/result.ts";
import { Poller } from "../../shell/platform/common/poller.ts";
import type { Shell } from "../../shell/statements/shell_interface.ts";
import { retryFor } from "../../base/retry.ts";
import { canAsk, say } from "../../shell/user/ask.ts";
import type { Engine } from "../engine/engine.ts";
import { KeyboardRelay } from "./keyboard_relay.ts";
import { revealControls } from "./preview.ts";

/** The default timeout of a statement, in seconds. The user's machine may be much slower than the author's. */
const STEP_TIMEOUT = 600;

/** Shell code that runs the EXIT trap now, as the shell would when it ends. */
const RUN_EXIT_TRAP = '(\\eval "$(\\trap -p EXIT)"); \\trap - EXIT';

export const print = (text: string): void => void writeAll(Deno.stdout, text);

/** A block context whose one-shot shells are connected to the user's keyboard. */
class InteractiveContext extends BlockContext {
  keyboardFor!: (shell: Shell) => KeyboardRelay;
  #current?: { shell: Shell; keyboard: KeyboardRelay };

  override async shell(options?: { fresh?: boolean }): Promise<Shell> {
    const shell = await super.shell(options);
    if (shell !== this.#current?.shell) {
      this.#current = { shell, keyboard: this.keyboardFor(shell) };
      await this.#current.keyboard.attach(shell);
    }
    return shell;
  }

  /** The shell is kept until the run ends, because its exit would hang up the background jobs that it started. */
  override async releaseShell(): Promise<void> {
    if (!this.#current) return;
    const { shell, keyboard } = this.#current;
    this.#current = undefined;
    if (shell.alive && !this.block.sharesPage) {
      await shell.run(RUN_EXIT_TRAP, { hidden: true, timeout: STEP_TIMEOUT });
    }
    await keyboard.detach();
  }
}

function withLongTimeout(block: Block): Block {
  const recordsUntilTimeout = block.params.expect === false || /\bexpect\W+false/i.test(block.body);
  return recordsUntilTimeout ? block : { ...block, params: { timeout: STEP_TIMEOUT, ...block.params } };
}

export class InteractiveRunner implements AsyncDisposable {
  /** Each shell keeps its first pseudo-terminal, even if several steps share the shell. */
  readonly #samples = new BoundSamples();
  readonly #keyboards = new Map<Shell, KeyboardRelay>();
  #show = print;
  #poller?: Poller;

  constructor(
    readonly page: Page,
    readonly engine: Engine,
    readonly executor: Executor,
    readonly signal: AbortSignal,
  ) {}

  #jobOf(block: Block): Job {
    const { page } = this;
    const { setup } = readSetup(block, this.engine.runtime.modes.isBuiltIn({ block, page }));
    return { block, page, key: String(block.line), setup, lane: page.path };
  }

  #workplaceOf(block: Block): BlockContext {
    const { project, runtime } = this.engine;
    const task = this.#jobOf(block);
    const mayOpenTerminals = Deno.permissions.querySync({ name: "ffi" }).state === "granted";
    // In a terminal session, the input comes from the page and not from the user.
    const hasTerminal = block.session || block.params.tty ||
      (block.sharesPage && isOnTerminal(block, this.page));
    if (hasTerminal || !canAsk() || !mayOpenTerminals) {
      return new BlockContext(task, project, runtime);
    }
    const place = new InteractiveContext(task, project, runtime);
    place.keyboardFor = (shell) => {
      const keyboard = this.#keyboards.get(shell) ??
        new KeyboardRelay(this.#poller ??= new Poller(), (text) => this.#show(text));
      this.#keyboards.set(shell, keyboard);
      return keyboard;
    };
    return place;
  }

  /** Runs a block while showing its output, and returns whether it passed. */
  async run(block: Block): Promise<boolean> {
    const job = this.#jobOf(block);
    const confined = this.engine.project.sandbox || block.isSandboxed ? this.executor : undefined;
    const unmet = await this.executor.unmetRequirement(job, this.signal);
    if (unmet) return say(revealControls(`Skipped: ${unmet}`)), true;
    const place = this.#workplaceOf(withLongTimeout(block));
    let lastShown: string | undefined;
    const show = (text: string): void => {
      lastShown = place.mask()(text);
      print(lastShown);
    };
    place.live = this.#show = show;
    // A step may be run again after a failure. A server from its last attempt would then be in the way.
    await this.engine.runtime.shells.endBackground(this.page.path, place.key);
    const execution = await this.#samples.run(job, async (bindings) => {
      const options = { signal: this.signal, bindings };
      if (confined) return confined.run({ ...job, block: withLongTimeout(block) }, options);
      const once = (): Promise<Execution> => executeBlock(place, { ...options, id: `step_${block.line}` });
      return (await retryFor(job.setup.retry ?? 0, this.signal, once, ({ failure }) => !failure)).last;
    });
    const { result, warnings, verdicts } = execution;
    // Output may well differ on the user's machine. So a mismatch counts only for a command that also failed.
    const failure = execution.failure ?? block.transcript?.error ??
      failureOfVerdicts(verdicts.filter(({ statement }) => result.statements?.[statement]?.exit));
    if (lastShown === undefined) show(outputOf(result));
    if (lastShown && !lastShown.endsWith("\n")) print("\n");
    const page = this.page.path;
    for (const warning of warnings) say(revealControls(`warning: ${describe({ page, ...warning })}`));
    if (failure) say(revealControls(`error: ${describe({ page, ...failure })}`));
    return !failure;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const keyboard of this.#keyboards.values()) keyboard[Symbol.dispose]();
    await this.#poller?.[Symbol.asyncDispose]();
  }
}
