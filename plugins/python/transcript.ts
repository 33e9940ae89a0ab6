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
import type { HelperProcess } from "../_script/helper_process.ts";
import { OutputCollector } from "../_script/output_collector.ts";
import { requestForBlock } from "../_script/request.ts";
import { helperFor } from "../_script/run_script.ts";
import { HelperLease } from "./helper_pool.ts";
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
  "tolerance",
  "vary",
];

/** What `lp_helper/examples.py` answers for one example. */
interface ExampleAnswer extends Pick<Statement, "asked" | "prompts"> {
  /** What went to `sys.stdout`. */
  printed: string;
  /** The forms of its exception, the one that doctest compares first. Empty if it raised none. */
  tracebacks: string[];
}

/** The helper process of the block. For a docstring, it has imported the module. */
async function readyHelper(kw: Context): Promise<HelperProcess> {
  const { lp } = kw;
  if (!lp.docScope?.file.endsWith(".py")) return helperFor(kw, "python", launcher);
  const lease = lp.keep("python lease", () => new HelperLease(lp));
  const helper = await lease.helper;
  if (!lease.isLoaded || !helper.instance) {
    try {
      await requestForBlock(helper, new OutputCollector("", kw), "import", {});
    } catch (error) {
      throw error instanceof BlockFailure ? new BlockFailure(error.message, { line: error.line }) : error;
    }
    lease.isLoaded = true;
  }
  return helper;
}

/**
 * The output as doctest sees it, and the other forms that a page may show.
 *
 * @param onTerminal What the example printed in any way, which includes stderr and the output of child processes.
 */
function outputsOf(
  { printed, tracebacks }: ExampleAnswer,
  onTerminal: string,
): Pick<Statement, "output" | "alternatives"> {
  const texts = onTerminal === printed.replace(/\n$/, "") ? [printed] : [printed, onTerminal + "\n"];
  const withTracebacks = (text: string): string[] =>
    tracebacks.map((traceback) => (text && !text.endsWith("\n") ? text + "\n" : text) + traceback);
  const [output, ...alternatives] = new Set(tracebacks.length ? texts.flatMap(withTracebacks) : texts);
  return alternatives.length || tracebacks.length ? { output, alternatives } : { output };
}

async function statementOf(
  { cmd, line, lines, typed, params: own, isIdle, isScript = false }: Example,
  kw: Context,
  helper: HelperProcess,
  stderr: StderrPolicy,
): Promise<Statement> {
  const isCell = typed[0].prompt.includes("In [");
  if (isIdle && isCell && /^\s*[^#\s]/.test(cmd) && !cmd.includes("doctest:")) {
    kw.lp.note("This command is not checked, because only IPython itself can run it", line);
  }
  if (isIdle) return { cmd, output: "", exit: null, kind: "comment" };
  const params = { ...kw.lp.params, ...own };
  stderr.choose(own);
  const request = {
    cmd,
    line,
    lines,
    isCell,
    isScript,
    maxOutput: waitOptionsOf(params).maxOutput,
    limitMessage: stopMessage("limit", params),
  };
  const terminal = new OutputCollector(cmd, { ...kw, lp: { ...kw.lp, params } });
  const answer = await requestForBlock(helper, terminal, "example", request, stderr) as ExampleAnswer;
  stderr.check();
  const kept = Object.entries(own).filter(([key]) => key === "mask" || key === "rpl");
  return {
    cmd,
    ...outputsOf(answer, terminal.statement(0).output),
    exit: answer.tracebacks.length ? 1 : 0,
    asked: answer.asked,
    prompts: answer.prompts,
    params: kept.length ? Object.fromEntries(kept) : undefined,
  };
}

/** Whether the condition under which a block's examples are skipped is true. */
async function isSkipped(first: Example | undefined, kw: Context, helper: HelperProcess): Promise<boolean> {
  if (!first?.skipIf) return false;
  const test = { ...first, cmd: `print(bool(${first.skipIf}))`, params: {}, isIdle: false };
  const { output, exit } = await statementOf(test, kw, helper, new StderrPolicy(kw.lp));
  const lastLine = output.trimEnd().split("\n").at(-1);
  if (exit) throw new BlockFailure(`Cannot evaluate the condition of ":skipif:": ${lastLine}`);
  if (lastLine === "True") {
    kw.lp.note('This block is not checked, because of its ":skipif:" or ":pyversion:"');
  }
  return lastLine === "True";
}

/** Whether a docstring belongs to a definition that its module has not run, or has replaced. doctest passes it over. */
async function isUndefined(first: Example, kw: Context, helper: HelperProcess): Promise<boolean> {
  const owner = kw.lp.docScope?.conditionalOwner;
  if (
    !owner || await requestForBlock(helper, new OutputCollector("", kw), "isDefined", first.typed[0].text)
  ) return false;
  kw.lp.note(`This block is not checked, because the module does not use this definition of "${owner}"`);
  return true;
}

export async function runTranscript(examples: readonly Example[], kw: Context): Promise<Result> {
  for (const { params, line } of examples) {
    const stray = Object.keys(params).find((key) => !HONOURED.includes(key));
    if (stray) throw new BlockFailure(`"${stray}" has no effect behind ">>> "`, { line });
  }
  const helper = await readyHelper(kw);
  if (await isSkipped(examples[0], kw, helper) || await isUndefined(examples[0], kw, helper)) {
    return { res: examples.map(({ cmd }) => ({ cmd, output: "", exit: null, kind: "comment" })) };
  }
  const statements: Statement[] = [];
  const stderr = new StderrPolicy(kw.lp);
  for (const example of examples) {
    try {
      const statement = await statementOf(example, kw, helper, stderr);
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
