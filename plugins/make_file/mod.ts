/** Writes the body to a file, and shows it. */
import { type Context, type Result, writeFile } from "../../core/contract/mod.ts";
import { catResult, namedFile } from "../_files/named_file.ts";
import { writeNamed } from "../_files/write.ts";
import { spellingOf } from "../_params/text.ts";
import { permissionsOf } from "./permissions.ts";
import { fillPlaceholders } from "./placeholders.ts";

export const req_kw = ["fn"];
export const fmt_default = "mk_console";

/**
 * Adds the final newline. A piped body may have one already. A body from the page ends in a newline only if its last
 * line is empty, and then needs another.
 */
function withFinalNewline(body: string, source: string): string {
  const endsInEmptyLine = /\n[ \t>]*\n.*$/.test(source);
  return !body || (body.endsWith("\n") && !endsInEmptyLine) ? body : `${body}\n`;
}

/** The values for placeholders: the environment variables and the block's parameters, as strings. */
function valuesOf({ lp: { env, params, source } }: Context): Record<string, string> {
  const [header] = source.split("\n", 1);
  const values = { ...env };
  for (const [key, value] of Object.entries(params)) {
    if (typeof value === "string") values[key] = value;
    else values[key] = typeof value === "object" ? JSON.stringify(value) : spellingOf(key, value, header);
  }
  return values;
}

export async function run(cmd: string, kw: Context): Promise<Result> {
  const { params, source } = kw.lp;
  const mode = permissionsOf(params.chmod);
  const body = withFinalNewline(cmd, source);
  const content = kw.replace ? fillPlaceholders(body, valuesOf(kw)) : body;
  const file = await namedFile(kw);
  writeNamed(file, (path) => writeFile(path, content, { replaces: "named", mode }));
  return catResult(file, content, kw);
}
