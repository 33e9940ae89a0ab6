import { dirname } from "../base/files/posix_path.ts";
import type { Diagnostic } from "../base/problem.ts";
import type { Block } from "./block.ts";
import type { Part } from "./part.ts";
import type { Project } from "./project.ts";

/** A page's lines, each with its line in the author's file. They differ after replacements. */
export interface SourceLines {
  lines: string[];
  /** The author's line number, from 1, of `lines[index]`. */
  lineOf(index: number): number;
}

export interface Document {
  parts: Part[];
  blocks: Block[];
  /** Pages that `after=` names, as written. */
  after: { line: number; path: string }[];
  /** With any error, nothing on the page runs. */
  errors: Diagnostic[];
  warnings: Diagnostic[];
  notes: Diagnostic[];
  /** The empty folder that its format has its blocks start in. */
  tempDir?: TempDirSpec;
}

/** An empty folder for blocks, and the variables that go with it. Paths are relative to that folder. */
export interface TempDirSpec {
  /** Where the blocks start. */
  start: string;
  /** Variables that name folders in it. */
  folders: Record<string, string>;
  env: Record<string, string>;
}

/** A markdown or cram file, read and scanned. */
export interface Page extends Document, SourceLines {
  /** Absolute. */
  file: string;
  /** Relative to the project root. */
  path: string;
  /** Relative to the folder that output paths start at. */
  docsPath: string;
  /** Files whose text was taken into the page, absolute. */
  includes: string[];
  /** The author's lines on which `{!FILE!}` brought in text that looks like Jinja. */
  includedJinja?: number[];
  /** Whether it came as a string, and so has no cache. */
  virtual: boolean;
}

/** A page before its blocks are found. */
export interface Draft extends SourceLines {
  file: string;
  path: string;
  docsPath: string;
  includes: string[];
  includedJinja?: number[];
  warnings: Diagnostic[];
  notes: Diagnostic[];
}

/** The variables that a page's blocks and path parameters see. */
export function environmentOf(
  { file, docsPath }: Page,
  { env, docs, root }: Project,
): Record<string, string> {
  return {
    ...env,
    LP_DOCU_FILE: file,
    LP_DOCU_DIR: dirname(file),
    LP_DOCU_ROOT: docs ?? (file.endsWith(docsPath) ? file.slice(0, -docsPath.length - 1) : root),
    LP_PROJECT_ROOT: root,
  };
}
