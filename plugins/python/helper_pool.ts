/**
 * Lets one Python process serve the docstrings of many files, since starting Python takes longer than most examples do.
 *
 * The process itself runs no code of the project. It forks a child for each file, so no file sees what another one has
 * imported or changed. `lp_helper/main.py` has the other half.
 */
import type { Context } from "../../core/contract/mod.ts";
import { HelperProcess, type LaunchSpec } from "../_script/helper_process.ts";
import { launcher } from "./launcher.ts";

/** The seconds that a child has to end. It is idle by then, so it needs them only if a thread blocks it. */
const RELEASE_TIMEOUT = 5;

/**
 * The Python processes that share one environment. There is at most one for each CPU core, since more would only add
 * startup time.
 */
class HelperPool implements AsyncDisposable {
  readonly #all: HelperProcess[] = [];
  readonly #idle: HelperProcess[] = [];
  readonly #waiting: ((helper: HelperProcess) => void)[] = [];

  constructor(readonly where: Pick<LaunchSpec, "cwd" | "env">) {}

  take(): Promise<HelperProcess> {
    if (!this.#idle.length && this.#all.length < navigator.hardwareConcurrency) {
      this.#all.push(new HelperProcess(() => launcher(this.where)));
      this.#idle.push(this.#all.at(-1)!);
    }
    return new Promise((resolve) =>
      this.#idle.length ? resolve(this.#idle.pop()!) : this.#waiting.push(resolve)
    );
  }

  giveBack(helper: HelperProcess): void {
    if (this.#waiting.length) this.#waiting.shift()!(helper);
    else this.#idle.push(helper);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#all.map((helper) => helper[Symbol.asyncDispose]()));
  }
}

/** A process that one file has to itself, until the file is finished. */
export class HelperLease implements AsyncDisposable {
  readonly helper: Promise<HelperProcess>;
  /** Whether the file's module has been imported. */
  isLoaded = false;
  readonly #pool: HelperPool;

  constructor({ env, project, keepForRun }: Context["lp"]) {
    // Each request sets the variables that name its page.
    const shared = Object.fromEntries(Object.entries(env).filter(([name]) => !name.startsWith("LP_DOCU_")));
    const where = { cwd: project.root, env: shared };
    this.#pool = keepForRun(`python ${JSON.stringify(where)}`, () => new HelperPool(where));
    this.helper = this.#pool.take();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const helper = await this.helper;
    try {
      const isClean = helper.instance &&
        await helper.request("release", [], { timeout: RELEASE_TIMEOUT }).catch(() => false);
      // Stopping the process also ends the programs that the file's examples have left running.
      if (!isClean) await helper.stop();
    } finally {
      this.#pool.giveBack(helper);
    }
  }
}
