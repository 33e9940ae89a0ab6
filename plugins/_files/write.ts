import { BlockFailure, messageOf } from "../../core/contract/mod.ts";

/** A file that a block names. */
export interface NamedFile {
  /** The absolute path. */
  path: string;
  /** The name to show on the page and in messages. */
  name: string;
}

function reasonOf(error: unknown): string {
  const isBlocked = error instanceof Deno.errors.AlreadyExists || error instanceof Deno.errors.NotADirectory;
  return isBlocked ? "a part of its path is a file" : messageOf(error).replace(/ \(os error.*/s, "");
}

/**
 * Calls `write`, and turns its error into a message that names the file as the page does.
 *
 * @throws {BlockFailure} When it cannot be written.
 */
export function writeNamed({ path, name }: NamedFile, write: (path: string) => void): void {
  const refusal = (why: string): Error => new BlockFailure(`Cannot write "${name}": ${why}`);
  if (name.endsWith("/")) throw refusal("it is a directory");
  try {
    write(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw refusal(reasonOf(error));
  }
}
