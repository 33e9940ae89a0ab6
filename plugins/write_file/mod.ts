/** Writes the body to the file that a step names, or adds it to that file's end. */
import { type Context, lenientParam, type Result } from "../../core/contract/mod.ts";
import { locateStepFile, readStepFile, writeStepFile } from "../_files/step_files.ts";

export const req_kw = ["file"];
export const appliesChecks = [];

const NEWLINE = 0x0a;

export async function run(body: string, { lp }: Context): Promise<Result> {
  const file = await locateStepFile(String(lp.params.file), lp);
  const before = lenientParam(lp.params, "append") && readStepFile(file) || new Uint8Array();
  const separator = before.length && before.at(-1) !== NEWLINE ? "\n" : "";
  const text = !body || body.endsWith("\n") ? body : body + "\n";
  const added = new TextEncoder().encode(separator + text);
  const content = new Uint8Array(before.length + added.length);
  content.set(before);
  content.set(added, before.length);
  writeStepFile(file, content, lp);
  return { res: [] };
}
