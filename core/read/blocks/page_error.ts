import { type Diagnostic, InputError } from "../../base/problem.ts";
import type { SourceLines } from "../../model/scanned_document.ts";

/**
 * Turns a mistake that a reader has thrown into an error of the page. Any other error is thrown on.
 *
 * @param index The line to blame, if the mistake names none.
 */
export function errorOf(error: unknown, { lineOf }: SourceLines, index: number): Diagnostic {
  if (!(error instanceof InputError)) throw error;
  return { line: lineOf(error.line ? error.line - 1 : index), message: error.message };
}
