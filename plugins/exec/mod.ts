/** Writes the body to a file, and runs that with its language's program, in the block's shell. */
import {
  BlockFailure,
  checkAsserts,
  compileCondition,
  type Context,
  lenientParam,
  messageOf,
  plainText,
  readOutput,
  type Reply,
  type Result,
  type Shell,
  shellQuote,
  stopMessage,
  tailOf,
  waitOptionsOf,
} from "../../core/contract/mod.ts";
import { reportMissingInScript, warnOfMissingCommand } from "../_program/missing_command.ts";
import { StderrPolicy } from "../_program/stderr.ts";
import { ScriptChecks } from "../_script/checks.ts";
import { type Interpreter, interpreterOf, LANGUAGES } from "./interpreters.ts";
import { SourceFile } from "./source_file.ts";
import { withVariableLog } from "./variable_log.ts";

export const handles_timeout = true;

function interpreterFor({ lang, lp }: Context): Interpreter {
  const own = lenientParam(lp.params, "with") as string | undefined;
  if ("with" in lp.params && own === undefined) {
    throw new BlockFailure(`"with" needs a command, such as with='perl -w {}'`);
  }
  const found = interpreterOf(lang, lp.config, own);
  if (found) return found;
  throw new BlockFailure(
    `Cannot run ${lang ? `the language "${lang}"` : "a block that has no language"}: name its program with ` +
      `with='PROGRAM {}', or under "interpreters" in the config. lp knows ${LANGUAGES.join(", ")}`,
  );
}

/**
 * Fails if the interpreter is missing. It asks the shell, since an earlier block may have changed the shell's `PATH`.
 */
async function assertProgramExists({ command, install }: Interpreter, shell: Shell): Promise<void> {
  const [, program] = /^\s*(?:\w+=\S*\s+)*([\w./+-]+)(?:\s|$)/.exec(command) ?? [];
  if (!program || !shell.alive) return;
  const { exit } = await shell.run(`\\command -v ${shellQuote(program)}`, { hidden: true });
  if (exit === 0) return;
  throw new BlockFailure(
    `Cannot start "${program}": it is not on PATH. Install ${
      install ?? "it"
    }, or name another program with with='PROGRAM {}'`,
  );
}

async function checkReply(reply: Reply, checks: ScriptChecks, { lp }: Context): Promise<void> {
  const { params, shown, session } = lp;
  const hasTerminal = !!(session || params.tty);
  if (reply.end === "limit" || (reply.end === "timeout" && params.expect !== false)) {
    throw new BlockFailure(stopMessage(reply.end, params));
  }
  const message = reply.exit && checks.errorFor(reply.exit, !!shown && reply.output.trim() !== "");
  if (message) {
    throw new BlockFailure(message + (checks.exit ? "" : `. If that is intended, add exit=${reply.exit}`));
  }
  if (params.expect && (reply.end === "unmatched" || !hasTerminal)) {
    await checkAsserts(
      { asserts: params.expect },
      plainText(await readOutput(reply.output, params)),
      checks.code,
    );
  }
  await checks.apply(reply.output, reply.exit ?? 0);
}

export async function run(code: string, kw: Context): Promise<Result> {
  const { lp, lp: { params, params: { expect } } } = kw;
  const interpreter = interpreterFor(kw);
  if (!code.trim()) lp.warn("This block has no body, so it does nothing");
  const checks = new ScriptChecks(code, kw.lang, lp);
  const stderr = new StderrPolicy(lp, checks.comments);
  const shell = await lp.shell();
  if (await shell.reader() === "program") {
    throw new BlockFailure("Cannot run the block: a program has its session's terminal");
  }
  const folder = crypto.randomUUID().slice(0, 8);
  const variableLog = withVariableLog(code, interpreter, lp, folder);
  const source = new SourceFile(code, variableLog.interpreter, lp, shell.directory, folder);
  // In a subshell, so that a `cd` or an `exit` in the command leaves a session as it is.
  const raw = await stderr.around(shell).run(`(\\eval ${shellQuote(source.command)})`, {
    ...waitOptionsOf(params),
    onOutput: lp.live,
    script: interpreter.extension === "bash" ? code : undefined,
    expect: expect
      ? await compileCondition(expect)
      : expect === false
      ? "timeout"
      : expect === ""
      ? "nothing"
      : undefined,
  });
  variableLog.report();
  lp.signal.throwIfAborted();
  if (raw.exit === 127) await assertProgramExists(interpreter, shell);
  const output = source.rewrite(
    raw.end === "limit" ? tailOf(lp.mask(raw.output.slice(-100_000))) : raw.output,
  );
  const statement = { cmd: code, output, exit: raw.exit, params: { prompt: "" } };
  try {
    await checkReply({ ...raw, output }, checks, kw);
    stderr.check(source.rewrite);
  } catch (error) {
    const { line, text = "" } = raw.exit && source.findErrorLine(lp.mask(plainText(output))) || {};
    throw new BlockFailure(`${messageOf(error)}\n${tailOf(text)}`.trimEnd(), {
      line,
      statements: [statement],
    });
  }
  if (raw.exit !== 127) {
    const isShell = /^(ba|z|fi)?sh$/.test(interpreter.extension);
    await (isShell ? warnOfMissingCommand : reportMissingInScript)(plainText(output), lp, checks.comments);
  }
  return { res: [statement] };
}
