/** Support for a block whose body is in another file. Line numbers then count in that file, and not in the page. */
import { dirname, resolve } from "../../base/files/posix_path.ts";
import { expandPath, statOf } from "../../base/files/fs.ts";
import { InputError } from "../../base/problem.ts";
import { type BodyFile, diagnosticAt } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import { bodyIn } from "../../read/project/read_body_file.ts";
import type { BlockContext } from "./block_context.ts";

/**
 * Reads the file that a block's `src` names. That happens only when the block runs, since an earlier block may write
 * the file.
 *
 * @throws {BlockFailure} When the file is missing.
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

/** Rewrites a mode's error so that its message names the line of the file, and its own line is the block's header. */
export function withFileLine(error: unknown, header: number, file?: BodyFile): unknown {
  if (!file || !(error instanceof InputError) || !error.line) return error;
  const { line, message } = diagnosticAt(error.message, error.line, header, file);
  const { statements, cause } = error as BlockFailure;
  return Object.assign(new BlockFailure(message, { line, statements }), { cause });
}
