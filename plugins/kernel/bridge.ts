/** The Python process that talks to Jupyter kernels, through `jupyter_client`. */
import { type Context, ScratchFolder } from "../../core/contract/mod.ts";
import { Kernel } from "../_script/kernel.ts";
import { launcher } from "../python/launcher.ts";
import jupyter from "../python/lp_kernel/jupyter.py" with { type: "text" };
import cell from "../python/lp_kernel/jupyter_cell.py" with { type: "text" };
import process from "../python/lp_kernel/jupyter_process.py" with { type: "text" };
import { SOURCES } from "../python/sources.ts";
import type { Output } from "./outputs.ts";
import type { CellPlace } from "./traceback.ts";

/** What came of a block. */
export interface Cell {
  /** The name of the kernel that ran it. */
  kernel: string;
  outputs: Output[];
  /** `input`: the code asked for some. `dead`: the kernel is gone. */
  end: "ok" | "error" | "timeout" | "limit" | "input" | "dead";
  /** The traceback of an error, or how the kernel died. */
  reason: string;
  /** The kernel's number for it. */
  count: number | null;
}

const ALL_SOURCES = {
  ...SOURCES,
  "lp_kernel.jupyter": jupyter,
  "lp_kernel.jupyter_cell": cell,
  "lp_kernel.jupyter_process": process,
};

/** Kernels and packages are mostly installed in the home folder, which `scratch` replaces. */
function withUsersKernels(env: Record<string, string>): Record<string, string> {
  const { HOME, XDG_DATA_HOME } = Deno.env.toObject();
  return { ...env, ...HOME && { HOME }, ...XDG_DATA_HOME && { XDG_DATA_HOME } };
}

export class Bridge implements AsyncDisposable {
  readonly #folder = new ScratchFolder();
  readonly #python: Kernel;
  readonly #places = new Map<string, Map<number, CellPlace>>();
  #isBusy = false;

  constructor(lp: Context["lp"]) {
    const { project, env } = lp;
    this.#python = new Kernel(() => ({
      ...launcher({ cwd: project.root, env: lp.home === project.root ? env : withUsersKernels(env) }),
      setup: [ALL_SOURCES],
    }));
  }

  /** Where the cells that a kernel has run are, by its number for each. */
  placesIn(kernel: string): Map<number, CellPlace> {
    if (!this.#places.has(kernel)) this.#places.set(kernel, new Map());
    return this.#places.get(kernel)!;
  }

  /** @throws {Error} When there is no such kernel, or it cannot start. */
  async run(task: object, { signal, noteVariable }: Context["lp"]): Promise<Cell> {
    this.#isBusy = true;
    try {
      const params = [{ ...task, folder: this.#folder.path }];
      return await this.#python.request("cell", params, { signal, methods: { noteVariable } }) as Cell;
    } finally {
      this.#isBusy = false;
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#python.instance && !this.#isBusy) {
      await this.#python.request("shutdown", [], { timeout: 5 }).catch(() => {});
    }
    await this.#python[Symbol.asyncDispose]();
    this.#folder[Symbol.dispose]();
  }
}
