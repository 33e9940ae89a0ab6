/** The result of scanning a file: its parts, its blocks and its diagnostics. */
import type { Diagnostic } from "../base/problem.ts";
import type { Block } from "./block.ts";
import type { Part } from "./page_parts.ts";
import type { Params } from "./value.ts";

/** The lines of a page. After snippets and replacements, their indexes differ from the lines of the author's file. */
export interface SourceLines {
  lines: string[];
  /** The line in the author's file, counted from 1, that `lines[index]` comes from. */
  lineOf(index: number): number;
}

/** A temporary folder that a format wants its blocks to start in. Paths are relative to that folder. */
export interface TempDirSpec {
  /** The folder in which the blocks start. */
  start: string;
  /** Environment variables that hold the path of a folder. */
  folders: Record<string, string>;
  /** Other environment variables. */
  env: Record<string, string>;
}

/** A code block that is shown and does not run. */
export interface InertCode {
  /** Its first and last line in the author's file, with its fence. */
  line: number;
  lastLine: number;
  lang: string;
  lines: readonly string[];
  /** The parameters that apply at its place. */
  params: Params;
  /** The line of the block whose expected output it is, if it is that. */
  outputOf?: number;
  /** Whether it states a result. It is known only if a parser has read the code. */
  statesResult?: boolean;
}

export interface Document {
  /** The spans of the page, from top to bottom. */
  parts: Part[];
  blocks: Block[];
  /** The lines of the examples that have no mark, and that therefore do not run. */
  unmarked: number[];
  /** Every code block that does not run, except those in output regions. */
  inertCode: InertCode[];
  /** The pages that `after=` names, as they are written. */
  after: { line: number; path: string }[];
  /** If there is any error, nothing on the page runs. */
  errors: Diagnostic[];
  warnings: Diagnostic[];
  notes: Diagnostic[];
  tempDir?: TempDirSpec;
}

export const emptyDocument = (): Document => ({
  parts: [],
  blocks: [],
  unmarked: [],
  inertCode: [],
  after: [],
  errors: [],
  warnings: [],
  notes: [],
});
