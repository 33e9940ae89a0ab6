/** Runs a block in a Python subprocess. `print` gives text, and `show` gives markdown. */
import { type Context, lazy, type Result } from "../../core/contract/mod.ts";
import { runScript } from "../_script/script.ts";
import { launcher } from "./launcher.ts";

const loadTranscript = lazy<typeof import("./transcript.ts")>("./transcript.ts", import.meta);

export const handles_timeout = true;

export async function run(code: string, kw: Context): Promise<Result> {
  const { shown } = kw.lp;
  if (shown?.examples) return (await loadTranscript()).runTranscript(shown.examples, kw);
  return runScript(code, kw, {
    kernel: "python",
    lang: "python",
    launcher,
    program: { code, isShown: !!shown, sortsDicts: kw.lp.compat },
  });
}
