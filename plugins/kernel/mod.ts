/** Runs a block in a Jupyter kernel, and shows what a notebook would. */
import {
  BlockFailure,
  type Context,
  messageOf,
  type Result,
  stopMessage,
  waitOptionsOf,
} from "../../core/contract/mod.ts";
import { RemoteError } from "../../core/contract/process.ts";
import type { StderrPolicy } from "../_program/stderr.ts";
import { bodyLocation } from "../_script/body_location.ts";
import type { OutputCollector } from "../_script/output_collector.ts";
import { isShared } from "../_script/request.ts";
import { runChecked } from "../_script/run_script.ts";
import { type CellResult, JupyterClient } from "./jupyter_client.ts";
import { richestForm } from "./outputs.ts";
import { withPageLines } from "./traceback.ts";

export const handles_timeout = true;

async function collectOutputs(
  { outputs }: CellResult,
  collector: OutputCollector,
  stderr: StderrPolicy,
): Promise<void> {
  for (const output of outputs) {
    if (output.type === "stream") {
      if (output.name === "stderr" && stderr.setting) stderr.add(output.text);
      else collector.print(output.text);
      continue;
    }
    const form = richestForm(output.data);
    if (typeof form === "string") collector.printLine(`${form}\n`);
    else if (form) await collector.show(form);
    else if (Object.keys(output.data).length) {
      collector.kw.lp.note(
        `An output is left out, since a page cannot hold ${Object.keys(output.data).join(" or ")}`,
      );
    }
  }
}

async function runCell(collector: OutputCollector, stderr: StderrPolicy): Promise<void> {
  const { code, kw: { lp, lang, name } } = collector;
  if (name !== undefined && typeof name !== "string") {
    throw new BlockFailure('"name" needs a value: the name of a kernel');
  }
  const client = lp.keep(isShared(lp) ? "jupyter" : `jupyter ${lp.page.line}`, () => new JupyterClient(lp));
  // IPython drops leading empty lines and numbers the rest from 1, so they are removed and counted here.
  const [blank] = /^\s*\n|^/.exec(code)!;
  const cell = await client.run({
    ...waitOptionsOf(lp.params),
    code: code.slice(blank.length),
    name,
    lang,
    directory: await lp.directory(),
    changesDirectory: !!lp.params.cwd || lp.startDir !== lp.project.root,
    env: lp.env,
    changes: lp.envChanges,
  }, lp).catch((error) => {
    throw lp.signal.aborted || error instanceof Deno.errors.NotCapable
      ? error
      : new BlockFailure(messageOf(error));
  });
  await collectOutputs(cell, collector, stderr);

  const places = client.cellLocations(cell.kernel);
  const { path, line: first } = bodyLocation(lp.page);
  if (cell.count !== null) places.set(cell.count, { path, line: first + blank.split("\n").length - 1 });
  const statements = [collector.statement(null)];
  switch (cell.end) {
    case "error": {
      const { text, line } = withPageLines(cell.reason, places, cell.count);
      throw Object.assign(new BlockFailure(text, { line, statements }), { cause: new RemoteError(text) });
    }
    case "timeout":
    case "limit":
      throw new BlockFailure(stopMessage(cell.end, lp.params), { statements });
    case "input":
      throw new BlockFailure("The block asks for input, and a page has none to give", { statements });
    case "dead":
      throw new BlockFailure(cell.reason, { statements });
  }
}

export function run(code: string, kw: Context): Promise<Result> {
  if (!code.trim() && !kw.kill_session && !kw.new_session) {
    kw.lp.warn("This block has no body, so it does nothing");
  }
  return runChecked(code, kw, kw.lang || "text", runCell);
}
