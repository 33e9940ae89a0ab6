/** A body that is kept in a file of its own. Its lines are not the page's. */
import { dirname, relative, resolve } from "../../base/files/path_names.ts";
import { expandPath, statOf } from "../../base/files/paths.ts";
import { InputError, type Remark } from "../../base/problem.ts";
import { textOf, withUnixLines } from "../../base/text/decode.ts";
import type { BodyFile } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import type { Workplace } from "./workplace.ts";

/**
 * Reads the file that a block runs. That waits for the block's turn, since an earlier one may write it.
 *
 * @throws {BlockFailure} When it is missing.
 */
export function readSrc(
  src: string,
  { page, project, env }: Workplace,
): { body: string; bodyFile: BodyFile } {
  const file = resolve(dirname(page.file), expandPath(src, env));
  if (!statOf(file)?.isFile) {
    throw new BlockFailure(`Cannot run "${src}": no such file. The path starts at the page's folder`);
  }
  return {
    body: withUnixLines(textOf(Deno.readFileSync(file))).replace(/\n$/, ""),
    bodyFile: { file, path: relative(project.root, file), line: 1, isWhole: true },
  };
}

/** What a mode says about a line of its body, as a remark on the page. */
export function remarkOn(message: string, line: number | undefined, header: number, file?: BodyFile): Remark {
  return file && line
    ? { line: header, message: `${file.path}:${line}: ${message}` }
    : { line: line ?? header, message };
}

/** A mode's error, with a line of the file moved into its words. */
export function blamingFile(error: unknown, header: number, file?: BodyFile): unknown {
  if (!file || !(error instanceof InputError) || !error.line) return error;
  const { line, message } = remarkOn(error.message, error.line, header, file);
  const { statements, cause } = error as BlockFailure;
  return Object.assign(new BlockFailure(message, { line, statements }), { cause });
}
