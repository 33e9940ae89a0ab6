/**
 * Lets one Python process serve the docstrings of many files, since starting Python takes longer than most examples do.
 *
 * The process itself runs no code of the project. It forks a child for each file, so no file sees what another one has
 * imported or changed. `lp_helper/main.py` has the other half.
 */
import type { Context } from "../../core/contract/mod.ts";
import { HelperProcess } from "../_script/helper_process.ts";
import { launcher } from "./launcher.ts";

/** The seconds that a child has to end. It is idle by then, so it needs them only if a thread blocks it. */
const RELEASE_TIMEOUT = 5;

/** The processes that have the same environment. */
class HelperPool implements AsyncDisposable {
  readonly all: HelperProcess[] = [];
  readonly idle: HelperProcess[] = [];

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.all.map((helper) => helper[Symbol.asyncDispose]()));
  }
}

/** A process that one file has to itself, until the file is finished. */
export class HelperLease implements AsyncDisposable {
  readonly helper: HelperProcess;
  /** Whether the file's module has been imported. */
  isLoaded = false;
  readonly #pool: HelperPool;

  constructor({ env, project, keepForRun }: Context["lp"]) {
    // Each request sets the variables that name its page.
    const shared = Object.fromEntries(Object.entries(env).filter(([name]) => !name.startsWith("LP_DOCU_")));
    const where = { cwd: project.root, env: shared };
    this.#pool = keepForRun(`python ${JSON.stringify(where)}`, () => new HelperPool());
    this.helper = this.#pool.idle.pop() ?? new HelperProcess(() => launcher(where));
    if (!this.#pool.all.includes(this.helper)) this.#pool.all.push(this.helper);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const { helper } = this;
    const isClean = helper.instance &&
      await helper.request("release", [], { timeout: RELEASE_TIMEOUT }).catch(() => false);
    // Stopping the process also ends the programs that the file's examples have left running.
    if (!isClean) await helper.stop();
    this.#pool.idle.push(helper);
  }
}
