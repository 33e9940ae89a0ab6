/** The result of scanning a file: its parts, its blocks and its diagnostics. */
import type { Diagnostic } from "../base/problem.ts";
import type { Block } from "./block.ts";
import type { Part } from "./page_parts.ts";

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

export interface Document {
  /** The spans of the page, from top to bottom. */
  parts: Part[];
  blocks: Block[];
  /** The lines of the examples that have no mark, and that therefore do not run. */
  unmarked: number[];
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
  after: [],
  errors: [],
  warnings: [],
  notes: [],
});
