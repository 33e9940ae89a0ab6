/** Runs a block in a Python subprocess. `print` gives text, and `show` gives markdown. */
import type { Context, Result } from "../../core/contract/mod.ts";
import { runScript } from "../_script/run_script.ts";
import { launcher } from "./launcher.ts";

// Core reaches the other uses of Python through this file too.
export { pythonPlugin } from "./module_mode.ts";
export { loadTable } from "./replacement_table.ts";

export const handles_timeout = true;

export async function run(code: string, kw: Context): Promise<Result> {
  const { shown } = kw.lp;
  if (shown?.examples) return (await import("./transcript.ts")).runTranscript(shown.examples, kw);
  return runScript(code, kw, {
    helperName: "python",
    lang: "python",
    launcher,
    program: { code, isShown: !!shown, sortsDicts: kw.lp.compat },
  });
}
