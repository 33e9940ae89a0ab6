/**
 * Runs trials in parallel. A "trial" is one run of some blocks of a page, and its "scene" lists those blocks and
 * their parameters. Each sandbox runs one block at a time, so that its trace of system calls belongs to that block.
 *
 * Starting a sandbox takes longer than most trials do. So a further one starts only when trials have to wait, and a
 * sandbox is used again until a trial comes across something that an earlier one has left there.
 */
import { basename, dirname } from "../../../base/files/posix_path.ts";
import { after } from "../../../base/timers.ts";
import type { Block } from "../../../model/block.ts";
import type { Page } from "../../../model/page.ts";
import { outputOf } from "../../../model/result.ts";
import type { Activity } from "../../../model/traced_inputs.ts";
import type { Engine } from "../../engine/engine.ts";
import { isShellBlock } from "../find/analyze_commands.ts";
import { type Candidate, inPageOrder } from "../find/read_candidates.ts";
import { blockIn, type BlockRun, type Scene, type Trial } from "./trial_and_scene_types.ts";

/** How many milliseconds a trial waits for a sandbox before another one starts. */
const PATIENCE = 250;

/** A sandbox, and what the trials so far have left in it. */
class TrialSandbox {
  readonly #written = new Set<string>();
  /** Whether the sandbox may contain leftovers that `#written` does not list, such as a running server. */
  #isSpoiled = false;

  constructor(readonly engine: Engine) {}

  get isClean(): boolean {
    return !this.#isSpoiled && !this.#written.size;
  }

  async #renew(): Promise<void> {
    this.#written.clear();
    this.#isSpoiled = false;
    await this.engine.renewSandbox();
  }

  async #evaluate(page: Page, scene: Scene, onBlock?: TrialOptions["onBlock"]): Promise<BlockRun[]> {
    const { engine } = this;
    const candidates = inPageOrder(scene.blocks.keys());
    const blocks = candidates.map((candidate) => blockIn(scene, candidate));
    const activities = new Map<Block, Activity | undefined>();
    await engine.sandbox.current!.takeActivity();
    const { pages: [{ outcomes }] } = await engine.evaluate([{ ...page, blocks, after: [], virtual: true }], {
      save: "none",
      log: engine.newLog(false),
      continuesAfterFailure: true,
      select: (groups) => new Set(groups.flat()),
      async afterBlock(block) {
        activities.set(block, await engine.sandbox.current!.takeActivity());
        onBlock?.(candidates[blocks.indexOf(block)]);
      },
    });
    return candidates.map((candidate, i) => ({
      candidate,
      outcome: outcomes[i],
      activity: activities.get(blocks[i]),
    }));
  }

  /** Whether these runs have seen a file as an earlier trial left it. */
  #sawLeftovers(runs: readonly BlockRun[]): boolean {
    const left = new Set(this.#written);
    return runs.some(({ candidate, activity, outcome }) => {
      const { used = [], missing = [], listed = [], written = [] } = activity ?? {};
      const output = outputOf(outcome?.result ?? {});
      const isShown = (path: string): boolean =>
        listed.includes(dirname(path)) && output.includes(basename(path));
      // Before lp writes a file, it checks the path, but the result does not depend on what was there.
      const hasSeen = candidate.role !== "file" &&
        ([...used, ...missing].some((path) => left.has(path)) ||
          (listed.length > 0 && left.values().some(isShown)));
      for (const path of written) left.delete(path);
      return hasSeen;
    });
  }

  async run(page: Page, scene: Scene, { isLong, onBlock }: TrialOptions): Promise<Trial> {
    if (this.#isSpoiled || (isLong && !this.isClean)) await this.#renew();
    let runs = await this.#evaluate(page, scene, onBlock);
    if (this.#sawLeftovers(runs) && !this.engine.settings.signal.aborted) {
      await this.#renew();
      runs = await this.#evaluate(page, scene);
    }
    for (const { candidate, outcome, activity } of runs) {
      for (const path of activity?.written ?? []) this.#written.add(path);
      const mayHaveWritten = !activity && !!outcome?.result &&
        (isShellBlock(candidate.block) || candidate.role === "file");
      this.#isSpoiled ||= mayHaveWritten || !!activity?.hasListened;
    }
    return { scene, runs };
  }
}

export interface TrialOptions {
  /** Whether it would take longer to repeat the trial than to start a new sandbox for it. Default: false. */
  isLong?: boolean;
  /** Called after each block. */
  onBlock?(candidate: Candidate): void;
}

export class SandboxPool implements AsyncDisposable {
  readonly #all: Promise<TrialSandbox>[] = [];
  readonly #idle: TrialSandbox[] = [];
  readonly #waiting = new Set<(sandbox: TrialSandbox | Promise<TrialSandbox>) => void>();

  /**
   * @param first An engine that the pool takes over.
   * @param size The most sandboxes that run at once.
   */
  constructor(first: Engine, readonly open: () => Promise<Engine>, readonly size: number) {
    this.#idle.push(new TrialSandbox(first));
    this.#all.push(Promise.resolve(this.#idle[0]));
  }

  async #take(): Promise<TrialSandbox> {
    if (this.#idle.length) return this.#idle.splice(this.#idle.findIndex(({ isClean }) => isClean), 1)[0];
    const { promise, resolve } = Promise.withResolvers<TrialSandbox>();
    this.#waiting.add(resolve);
    const grow = (): void => {
      if (this.#all.length >= this.size || !this.#waiting.delete(resolve)) return;
      this.#all.push(this.open().then((engine) => new TrialSandbox(engine)));
      resolve(this.#all.at(-1)!);
    };
    return await promise.finally(after(PATIENCE, grow));
  }

  #giveBack(sandbox: TrialSandbox): void {
    const [next] = this.#waiting;
    if (this.#waiting.delete(next)) next(sandbox);
    else this.#idle.push(sandbox);
  }

  /** @throws {UsageError} When no sandbox can be started. */
  async run(page: Page, scene: Scene, options: TrialOptions = {}): Promise<Trial> {
    const sandbox = await this.#take();
    try {
      const isEmpty = !scene.blocks.size || sandbox.engine.settings.signal.aborted;
      const unrun = inPageOrder(scene.blocks.keys()).map((candidate) => ({ candidate }));
      return isEmpty ? { scene, runs: unrun } : await sandbox.run(page, scene, options);
    } finally {
      this.#giveBack(sandbox);
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.allSettled(this.#all.map(async (sandbox) => (await sandbox).engine[Symbol.asyncDispose]()));
  }
}
