/** Runs a body's statements in bash, one at a time, and records each one's output. */
import {
  BlockFailure,
  type CommandControl,
  type Context,
  messageOf,
  type Result,
  type Shell,
} from "../../core/contract/mod.ts";
import { StderrPolicy } from "../_program/stderr.ts";
import { openBody } from "./body.ts";
import { isBackground } from "./long_running.ts";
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

/** The helpers, with shells that apply `stderr`. All commands of a background block run in another shell than the page's. */
function withShells(lp: Context["lp"], stderr: StderrPolicy): Context["lp"] {
  const around = (control: CommandControl): CommandControl => ({
    ...control,
    shell: stderr.around(control.shell),
  });
  let other: CommandControl | undefined;
  const otherShell = async (): Promise<CommandControl> => {
    const control = other ??= await lp.openBackgroundShell();
    return around({
      ...control,
      leaveRunning: (command) => (other = undefined, control.leaveRunning(command)),
    });
  };
  if (isBackground(lp.params)) {
    const shell = async (): Promise<Shell> => (await otherShell()).shell;
    return { ...lp, shell, openBackgroundShell: otherShell, controlNextCommand: otherShell };
  }
  return {
    ...lp,
    shell: async (options) => stderr.around(await lp.shell(options)),
    openBackgroundShell: async () => around(await lp.openBackgroundShell()),
    controlNextCommand: async (options) => around(await lp.controlNextCommand(options)),
  };
}

export async function run(cmd: string, kw: Context): Promise<Result> {
  const stderr = new StderrPolicy(kw.lp);
  const runner = new StepRunner(withShells(kw.lp, stderr));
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
