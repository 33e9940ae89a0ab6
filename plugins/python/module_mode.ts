/**
 * Turns a Python module that has a `run` function into a mode. The helper process reads and applies the module's other
 * attributes.
 */
import {
  BlockFailure,
  type Context,
  parseParams,
  parseStructured,
  type Plugin,
  type Result,
  type Value,
} from "../../core/contract/mod.ts";
import { requestForBlock } from "../_script/request.ts";
import { helperFor } from "../_script/run_script.ts";
import { OutputCollector } from "../_script/output_collector.ts";
import { launcher } from "./launcher.ts";

/** The body for `multi_line_to_list`: a line with a `# lp:` comment is a dict. Null if a comment is unreadable. */
function linesOf(body: string): Value {
  try {
    return body.split("\n").filter((line) => line.trim()).map((line) => {
      const [, cmd, header] = /^(.*?)\s+# lp: (.*)$/.exec(line) ?? [];
      return header ? { ...parseParams(header), cmd } : line;
    });
  } catch {
    return null;
  }
}

/** @param file The module's source, in a folder of `PYTHONPATH`. */
export function pythonPlugin(name: string, file: string): Plugin {
  const run = async (text: string, kw: Context): Promise<Result> => {
    // This needs another process than the one for python blocks, which is busy waiting if its `show` has called this
    // mode.
    const helper = helperFor(kw, "python modes", launcher);
    const body = { text, parsed: parseStructured(text) ?? null, lines: linesOf(text) };
    try {
      const request = { name, file, body, compat: kw.lp.compat };
      return await requestForBlock(helper, new OutputCollector(text, kw), "mode", request) as Result;
    } catch (error) {
      if (!(error instanceof BlockFailure) || error.message.startsWith(`The mode "${name}" `)) throw error;
      throw new BlockFailure(`The plugin "${name}" failed: ${error.message}`, {
        statements: error.statements,
      });
    }
  };
  return { run, handles_timeout: true };
}
