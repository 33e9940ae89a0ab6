/** Runs the commands of a Python transcript. lp compares their output. */
import {
  BlockFailure,
  checkAsserts,
  type Context,
  type Example,
  plainText,
  readOutput,
  type Result,
  type Statement,
  stopMessage,
  waitOptionsOf,
} from "../../core/contract/mod.ts";
import { StderrPolicy } from "../_program/stderr.ts";
import { OutputCollector } from "../_script/output_collector.ts";
import { requestForBlock } from "../_script/request.ts";
import { helperFor } from "../_script/run_script.ts";
import { launcher } from "./launcher.ts";

/** The parameters of a `# lp:` comment that mean something behind `>>> `. */
const HONOURED = [
  "asserts",
  "cmt",
  "exit",
  "hide_cmd",
  "mask",
  "match",
  "max_output",
  "rpl",
  "silent",
  "stderr",
  "timeout",
];

async function statementOf(
  { cmd, line, params: own, isIdle }: Example,
  kw: Context,
  stderr: StderrPolicy,
): Promise<Statement> {
  if (isIdle) return { cmd, output: "", exit: null, kind: "comment" };
  const params = { ...kw.lp.params, ...own };
  stderr.choose(own);
  const request = {
    cmd,
    line,
    maxOutput: waitOptionsOf(params).maxOutput,
    limitMessage: stopMessage("limit", params),
  };
  // As under doctest, only what goes to sys.stdout is output.
  const ignoredOutput = new OutputCollector(cmd, { ...kw, lp: { ...kw.lp, params } });
  const answer = await requestForBlock(
    helperFor(kw, "python", launcher),
    ignoredOutput,
    "example",
    request,
    stderr,
  ) as Statement;
  stderr.check();
  const kept = Object.entries(own).filter(([key]) => key === "mask" || key === "rpl");
  return { ...answer, cmd, params: kept.length ? Object.fromEntries(kept) : undefined };
}

export async function runTranscript(examples: readonly Example[], kw: Context): Promise<Result> {
  for (const { params, line } of examples) {
    const stray = Object.keys(params).find((key) => !HONOURED.includes(key));
    if (stray) throw new BlockFailure(`"${stray}" has no effect behind ">>> "`, { line });
  }
  const statements: Statement[] = [];
  const stderr = new StderrPolicy(kw.lp);
  for (const example of examples) {
    try {
      const statement = await statementOf(example, kw, stderr);
      statements.push(statement);
      const output = example.params.asserts
        ? await readOutput(statement.output, { ...kw.lp.params, ...example.params })
        : "";
      if (!example.isIdle) await checkAsserts(example.params, plainText(output), example.cmd);
    } catch (error) {
      if (!(error instanceof BlockFailure)) throw error;
      throw new BlockFailure(error.message, {
        line: example.line,
        statements: [...statements, ...error.statements ?? []],
      });
    }
  }
  return { res: statements };
}
