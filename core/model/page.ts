import { dirname } from "../base/files/posix_path.ts";
import type { Diagnostic } from "../base/problem.ts";
import type { Document, SourceLines } from "./scanned_document.ts";
import { type Format, isSourceCode } from "./format.ts";
import type { Project } from "./project.ts";

/** The text of a page before its blocks are found. Snippets and replacements are applied to it. */
export interface Draft extends SourceLines {
  /** The absolute path. */
  file: string;
  /** The path from the project root. */
  path: string;
  /** The path from the docs folder. The page's path in the output is derived from it. */
  docsPath: string;
  format: Format;
  /** The absolute paths of the files whose text was included in the page. */
  includes: string[];
  /** The author's lines on which `{!FILE!}` included text that looks like Jinja. */
  includedJinja?: number[];
  warnings: Diagnostic[];
  notes: Diagnostic[];
}

/** A file that lp has read and scanned. */
export interface Page extends Draft, Document {
  /** Whether the page was given as a string, and therefore has no cache file. */
  virtual: boolean;
}

/** Whether lp may keep the page's results in a file beside it. */
export const hasCacheFile = ({ virtual, format }: Page): boolean => !virtual && !isSourceCode(format);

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
