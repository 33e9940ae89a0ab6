import { dirname } from "node:path";
import { BlockFailure, messageOf, statOf, writeAtomically } from "../../core/contract/mod.ts";

/** A file that a block names. */
export interface NamedFile {
  /** Absolute. */
  path: string;
  /** For the page and for messages. */
  name: string;
}

function reasonOf(error: unknown): string {
  const isBlocked = error instanceof Deno.errors.AlreadyExists || error instanceof Deno.errors.NotADirectory;
  return isBlocked ? "a part of its path is a file" : messageOf(error).replace(/ \(os error.*/s, "");
}

/**
 * Replaces a file in one step, and makes the folders above it.
 *
 * @throws {BlockFailure} When it cannot be written.
 */
export function writeFile({ path, name }: NamedFile, content: string | Uint8Array, mode?: number): void {
  const refusal = (why: string): Error => new BlockFailure(`Cannot write "${name}": ${why}`);
  const present = statOf(path);
  if (present?.isDirectory || name.endsWith("/")) throw refusal("it is a directory");
  // The rename would put a plain file in the place of a device or a pipe.
  if (present && !present.isFile) throw refusal("it is not a regular file");
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, content, { mode });
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw refusal(reasonOf(error));
  }
}
