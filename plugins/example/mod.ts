/**
 * Runs JavaScript, TypeScript or Python whose comments state results. It only observes the statements. lp compares what
 * it saw with the comments, so that a cached result is judged like a new one.
 */
import { BlockFailure, type Context, type Result } from "../../core/contract/mod.ts";
import { Observations } from "./observations.ts";

export const handles_timeout = true;
export const honours = ["exit"];

export async function run(_code: string, kw: Context): Promise<Result> {
  const { program, examples } = kw.lp.shown ?? {};
  if (!program || !examples) {
    const lang = kw.lang ? `, not "${kw.lang}"` : "";
    throw new BlockFailure(`The mode "example" needs a fence in the language js, ts or python${lang}`);
  }
  const observations = new Observations(program, examples, kw);
  const unparsed = program.steps.find(({ error }) => error);
  if (unparsed) observations.add(unparsed.example, { error: unparsed.error });
  else if (program.language === "python") await (await import("./python.ts")).runPython(observations, kw);
  else await (await import("./javascript.ts")).runJavaScript(observations, kw);
  return { res: observations.statements() };
}
