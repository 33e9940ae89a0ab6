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
import type { Stderr } from "../_program/stderr.ts";
import { placeOfBody } from "../_script/place.ts";
import type { Printout } from "../_script/printout.ts";
import { isShared } from "../_script/request.ts";
import { runChecked } from "../_script/script.ts";
import { Bridge, type Cell } from "./bridge.ts";
import { formOf } from "./outputs.ts";
import { relocated } from "./traceback.ts";

export const handles_timeout = true;

async function present({ outputs }: Cell, printout: Printout, stderr: Stderr): Promise<void> {
  for (const output of outputs) {
    if (output.type === "stream") {
      if (output.name === "stderr" && stderr.setting) stderr.add(output.text);
      else printout.print(output.text);
      continue;
    }
    const form = formOf(output.data);
    if (typeof form === "string") printout.printLine(`${form}\n`);
    else if (form) await printout.show(form);
    else if (Object.keys(output.data).length) {
      printout.kw.lp.note(
        `An output is left out, since a page cannot hold ${Object.keys(output.data).join(" or ")}`,
      );
    }
  }
}

async function perform(printout: Printout, stderr: Stderr): Promise<void> {
  const { code, kw: { lp, lang, name } } = printout;
  if (name !== undefined && typeof name !== "string") {
    throw new BlockFailure('"name" needs a value: the name of a kernel');
  }
  const bridge = lp.keep(isShared(lp) ? "jupyter" : `jupyter ${lp.page.line}`, () => new Bridge(lp));
  // IPython drops empty lines at the start, and would count from the first that is left.
  const [blank] = /^\s*\n|^/.exec(code)!;
  const cell = await bridge.run({
    ...waitOptionsOf(lp.params),
    code: code.slice(blank.length),
    name,
    lang,
    directory: await lp.directory(),
    moves: !!lp.params.cwd || lp.home !== lp.project.root,
    env: lp.env,
    changes: lp.changes,
  }, lp).catch((error) => {
    throw lp.signal.aborted || error instanceof Deno.errors.NotCapable
      ? error
      : new BlockFailure(messageOf(error));
  });
  await present(cell, printout, stderr);

  const places = bridge.placesIn(cell.kernel);
  const { path, line: first } = placeOfBody(lp.page);
  if (cell.count !== null) places.set(cell.count, { path, line: first + blank.split("\n").length - 1 });
  const statements = [printout.statement(null)];
  switch (cell.end) {
    case "error": {
      const { text, line } = relocated(cell.reason, places, cell.count);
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
  return runChecked(code, kw, kw.lang || "text", perform);
}
