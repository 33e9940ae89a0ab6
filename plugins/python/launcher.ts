/** Finds the Python interpreter, and says how to start the helper process with it. */
import { join, resolve } from "node:path";
import { BlockFailure, findProgram } from "../../core/contract/mod.ts";
import type { LaunchSpec } from "../_script/helper_process.ts";
import boot from "./boot.py" with { type: "text" };
import { SOURCES } from "./sources.ts";

/** The interpreter to look for, and what to say when it is missing. */
function wantedInterpreter(
  { LP_PYTHON, VIRTUAL_ENV, LPDOC_PYTHON }: LaunchSpec["env"],
): { name: string; lack: string } {
  if (LP_PYTHON) return { name: LP_PYTHON, lack: `LP_PYTHON names "${LP_PYTHON}", which is no program` };
  if (VIRTUAL_ENV) {
    const lack = `the virtual environment "${VIRTUAL_ENV}" has no "bin/python"`;
    return { name: join(VIRTUAL_ENV, "bin", "python"), lack };
  }
  // The commands of lp's Python wheel set this to the Python that they were installed for.
  if (LPDOC_PYTHON) return { name: LPDOC_PYTHON, lack: `"${LPDOC_PYTHON}" is missing. Set LP_PYTHON` };
  const lack = '"python3" is not on PATH. Install it with your package manager, or set LP_PYTHON';
  return { name: "python3", lack };
}

function interpreterOf({ cwd, env }: Pick<LaunchSpec, "cwd" | "env">): string {
  const { name, lack } = wantedInterpreter(env);
  const found = findProgram(name.includes("/") ? resolve(cwd, name) : name, env);
  if (!found) throw new BlockFailure(`Cannot start Python: ${lack}`);
  return resolve(found);
}

export function launcher(where: Pick<LaunchSpec, "cwd" | "env">): LaunchSpec {
  // -u keeps prints in order with what children write, and -B keeps __pycache__ out of the project.
  const command = [interpreterOf(where), "-u", "-B", "-c", boot];
  // A plot must never open a window and wait for it to be closed.
  const env = { MPLBACKEND: "agg", ...where.env };
  return { title: "Python", command, cwd: where.cwd, env, setup: [SOURCES] };
}
