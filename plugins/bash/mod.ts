/** Runs a body's statements in bash, one at a time, and records each one's output. */
import { BlockFailure, type Context, messageOf, type Result } from "../../core/contract/mod.ts";
import { StderrPolicy } from "../_program/stderr.ts";
import { openBody } from "./body.ts";
import { StepRunner } from "./step_runner.ts";

export const handles_timeout = true;

const SCRIPT_MODES: Record<string, string> = {
  python: "python",
  py: "python",
  python3: "python",
  ts: "ts",
  typescript: "ts",
  js: "js",
  javascript: "js",
};

/** Returns a hint for a failed block whose fence names another language and whose header names no mode. */
async function hintOn({ lang, lp }: Context): Promise<string> {
  const mayTypeToRepl = lp.session || lp.params.tty || lp.shown?.examples;
  if (!lang || mayTypeToRepl || lp.params.mode || /\blp:bash\b/.test(lp.source)) return "";
  const isShell = /^(ba|z|fi)?sh$/.test(lang);
  const runsInExec = !isShell && (await import("../exec/interpreters.ts")).interpreterOf(lang, lp.config);
  const mode = Object.hasOwn(SCRIPT_MODES, lang) ? SCRIPT_MODES[lang] : runsInExec && "exec";
  return mode
    ? `\nThe block ran in bash, since a fence's language chooses no mode. Did you mean "${lang} lp:${mode}"?`
    : "";
}

export async function run(cmd: string, kw: Context): Promise<Result> {
  const stderr = new StderrPolicy(kw.lp);
  const runner = new StepRunner({
    ...kw.lp,
    shell: async (options) => stderr.around(await kw.lp.shell(options)),
  });
  const { examples } = kw.lp.shown ?? {};
  const body = examples
    ? (await import("./transcript.ts")).transcriptBody(examples, runner)
    : await openBody(cmd, kw.lp, () => runner.reader());
  let line: number | undefined;
  try {
    for (let step; (step = await body.next());) {
      line = step.line;
      stderr.choose(step.params);
      if (await runner.perform(step)) body.again();
      stderr.check();
    }
    line = undefined;
    if (!examples) runner.finish();
  } catch (error) {
    const cause = error as Partial<BlockFailure>;
    const failure = new BlockFailure(messageOf(error) + await hintOn(kw), {
      line: cause.line ?? line,
      statements: runner.statements,
    });
    throw Object.assign(failure, { cause });
  }
  return { res: runner.statements };
}
