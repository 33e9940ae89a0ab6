import type { Range } from "./range.ts";

/** An error or a warning, with the place that caused it. */
export interface Problem {
  /** The file, relative to the project root. It is empty if the problem concerns no file. */
  page: string;
  /** The line in that file, from 1, or 0 when the whole file is meant. */
  line: number;
  message: string;
}

/** A mistake in the command line, the options or the config. The command line exits with 2. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** A mistake in a page or another input. The code that catches the error adds the file's name. */
export class InputError extends Error {
  override name = "InputError";

  /** The code that throws passes the line and the page if it knows them. */
  constructor(message: string, readonly line?: number, readonly page?: string) {
    super(message);
  }
}

/**
 * The message of a thrown value, without the system's error numbers. It has no colour codes either, which Deno puts
 * into the errors of an import.
 */
export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/\x1b\[[\d;:]*m/g, "").replace(/ \(os error \d+\)/, "");
}

/** Converts a thrown value to a problem. The problem has a place only if the error has one. */
export function problemOf(error: unknown): Problem {
  const { page = "", line = 0 } = error instanceof InputError ? error : {};
  return { page, line, message: messageOf(error) };
}

/** `file:line: message`, leaving out the parts that a problem does not have. */
export function describe({ page, line, message }: Problem): string {
  return page ? `${page}${line ? `:${line}` : ""}: ${message}` : message;
}

/** An error, a warning or a note about one line of a page. */
export interface Diagnostic {
  line: number;
  message: string;
  /** The exact place, for an editor. A scanned page has one for each diagnostic that has a line. */
  range?: Range;
}
