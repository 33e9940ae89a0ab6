import type { Params } from "../../model/value.ts";

/** The argument that a function in a replacement table is called with. */
export interface ReplaceContext {
  /** The line that holds the key. */
  line: string;
  page: { file: string; path: string; docsPath: string };
  config: Params;
  /** The page's text. */
  markdown: string;
}

/** Keys with their values: text, a list of lines, `{ line }`, `{ admonition }`, or a function that gives one. */
export type ReplacementEntries = [key: string, value: unknown][];

export interface ReplacementTable extends Partial<AsyncDisposable> {
  entries: ReplacementEntries;
}
