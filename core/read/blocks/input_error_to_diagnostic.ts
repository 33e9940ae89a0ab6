import { type Diagnostic, InputError } from "../../base/problem.ts";
import type { SourceLines } from "../../model/scanned_document.ts";

/**
 * Converts an `InputError` to an error of the page, and rethrows any other error.
 *
 * @param index The index of the line to report, if the error has no line of its own.
 */
export function errorOf(error: unknown, { lineOf }: SourceLines, index: number): Diagnostic {
  if (!(error instanceof InputError)) throw error;
  return { line: lineOf(error.line ? error.line - 1 : index), message: error.message };
}
