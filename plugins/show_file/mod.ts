/** Shows a file, or some of its lines. */
import { BlockFailure, type Context, type Result, statOf } from "../../core/contract/mod.ts";
import { catResult, namedFile } from "../_files/named_file.ts";
import { selectLines } from "./lines.ts";

export const req_kw = ["fn"];
export const fmt_default = "mk_console";

export async function run(_: string, kw: Context): Promise<Result> {
  const file = await namedFile(kw);
  const refusal = (why: string): Error => new BlockFailure(`Cannot show "${file.name}": ${why}`);
  const info = statOf(file.path);
  // Declared first, so that `lp serve` sees a missing file appear.
  await kw.lp.dependOn(file.path);
  if (!info) throw refusal("no such file");
  if (!info.isFile) throw refusal(info.isDirectory ? "it is a directory" : "it is not a regular file");
  const text = await kw.lp.readText(file.path);
  if (text.includes("\0")) throw refusal("it is not a text file");
  if (kw.lines === undefined || kw.lines === "") return catResult(file, text, kw);
  const { content, filter } = selectLines(text, String(kw.lines), file.name);
  return catResult(file, content, kw, filter);
}
