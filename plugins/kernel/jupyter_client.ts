/** Talks to Jupyter kernels, through a Python helper process that uses `jupyter_client`. */
import { type Context, ScratchFolder } from "../../core/contract/mod.ts";
import { HelperProcess } from "../_script/helper_process.ts";
import { launcher } from "../python/launcher.ts";
import jupyter from "../python/lp_helper/jupyter.py" with { type: "text" };
import cell from "../python/lp_helper/jupyter_cell.py" with { type: "text" };
import process from "../python/lp_helper/jupyter_process.py" with { type: "text" };
import { SOURCES } from "../python/sources.ts";
import type { JupyterOutput } from "./outputs.ts";
import type { CellLocation } from "./traceback.ts";

/** The result of running a block as a notebook cell. */
export interface CellResult {
  /** The name of the kernel that ran it. */
  kernel: string;
  outputs: JupyterOutput[];
  /** How the cell ended. `input`: the code asked for input. `dead`: the kernel died. */
  end: "ok" | "error" | "timeout" | "limit" | "input" | "dead";
  /** The traceback of an error, or how the kernel died. */
  reason: string;
  /** The kernel's execution count for the cell. */
  count: number | null;
}

const ALL_SOURCES = {
  ...SOURCES,
  "lp_helper.jupyter": jupyter,
  "lp_helper.jupyter_cell": cell,
  "lp_helper.jupyter_process": process,
};

/**
 * Restores the user's home folder, which `scratch` replaces, since kernels and packages are usually installed there.
 */
function withUsersKernels(env: Record<string, string>): Record<string, string> {
  const { HOME, XDG_DATA_HOME } = Deno.env.toObject();
  return { ...env, ...HOME && { HOME }, ...XDG_DATA_HOME && { XDG_DATA_HOME } };
}

export class JupyterClient implements AsyncDisposable {
  readonly #folder = new ScratchFolder();
  readonly #python: HelperProcess;
  readonly #places = new Map<string, Map<number, CellLocation>>();
  #isBusy = false;

  constructor(lp: Context["lp"]) {
    const { project, env } = lp;
    this.#python = new HelperProcess(() => ({
      ...launcher({ cwd: project.root, env: lp.startDir === project.root ? env : withUsersKernels(env) }),
      setup: [ALL_SOURCES],
    }));
  }

  /** The locations of the cells that a kernel has run, by execution count. */
  cellLocations(kernel: string): Map<number, CellLocation> {
    if (!this.#places.has(kernel)) this.#places.set(kernel, new Map());
    return this.#places.get(kernel)!;
  }

  /** @throws {Error} When there is no such kernel, or it cannot start. */
  async run(request: object, { signal, noteVariable }: Context["lp"]): Promise<CellResult> {
    this.#isBusy = true;
    try {
      const params = [{ ...request, folder: this.#folder.path }];
      return await this.#python.request("cell", params, { signal, methods: { noteVariable } }) as CellResult;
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
