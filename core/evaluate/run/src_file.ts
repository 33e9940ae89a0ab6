/** A body that is kept in a file of its own. Its lines are not the page's. */
import { dirname, resolve } from "../../base/files/posix_path.ts";
import { expandPath, statOf } from "../../base/files/fs.ts";
import { InputError } from "../../base/problem.ts";
import { type BodyFile, diagnosticAt } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import { bodyIn } from "../../read/project/read_body_file.ts";
import type { BlockContext } from "./block_context.ts";

/**
 * Reads the file that a block runs. That waits for the block's turn, since an earlier one may write it.
 *
 * @throws {BlockFailure} When it is missing.
 */
export function readSrc(
  src: string,
  { page, project, env }: BlockContext,
): { body: string; bodyFile: BodyFile } {
  const file = resolve(dirname(page.file), expandPath(src, env));
  if (!statOf(file)?.isFile) {
    throw new BlockFailure(`Cannot run "${src}": no such file. The path starts at the page's folder`);
  }
  return bodyIn(file, project);
}

/** A mode's error, with a line of the file moved into its words. */
export function withFileLine(error: unknown, header: number, file?: BodyFile): unknown {
  if (!file || !(error instanceof InputError) || !error.line) return error;
  const { line, message } = diagnosticAt(error.message, error.line, header, file);
  const { statements, cause } = error as BlockFailure;
  return Object.assign(new BlockFailure(message, { line, statements }), { cause });
}
