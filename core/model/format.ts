/** The interface of a page format. `read/formats/table.ts` lists the formats that lp has. */
import type { Document, SourceLines } from "./scanned_document.ts";
import type { CodePart, Listing } from "./page_parts.ts";
import type { Params } from "./value.ts";

/** Where a code block stands among the other elements of its page. */
export interface CodeSurroundings {
  /** The index of the line of the heading above it, or -1. */
  section: number;
  /** The index of the line after the nearest heading, comment or code block above it. Only prose stands between. */
  proseStart: number;
}

/** What a format needs to know about the project in order to scan a file. */
export interface ScanOptions {
  /** The absolute path of the file. */
  file: string;
  /** Parameters from the config, the environment and flags. */
  defaults: Params;
  /** The values of `dir_repo` and `dir_project`. */
  presets: Record<string, string>;
  /** The environment variables of the run. */
  env: Record<string, string>;
  /** Whether a mode of this name exists. A comment is a hidden block only if its mode does. */
  hasMode(name: string): boolean;
  /** Whether the mode of this name is lp's own, and not a plugin of the project that has the same name. */
  isBuiltIn(name: string): boolean;
  /**
   * Is asked about each code block that has no mark. If it gives parameters, the code block is read as if a comment
   * with those stood above it. `lp adopt` tries its marks in this way before it writes them. Default: none is marked.
   */
  markOf?(code: CodePart, surroundings: CodeSurroundings): string | undefined;
}

/** How lp finds the blocks in one kind of file, and how it writes text back into that file. */
export interface Format {
  /** The name that messages use. */
  name: string;
  /** The file endings, with their dots. */
  endings: readonly string[];
  /**
   * lp takes such files from a folder only if one of these parameters is set, so with an empty list it never does. A
   * file that is named on the command line or in the config's `include` is always taken. Default: no parameter is
   * needed.
   */
  enabledBy?: readonly string[];
  /**
   * Set for source code, whose examples are in its comments. It is a quick test of a file's text, and may give true for a
   * file without examples. lp passes over a source file that has none, and keeps no cache file beside one.
   */
  mayHaveExamples?(text: string): boolean;
  /**
   * What can publish such a page: lp's own site and the other site generators, or only those generators.
   * Default: lp only tests and updates it.
   */
  publishedBy?: "site" | "hosts";
  /** Whether it is markdown or a dialect of it, and so gets snippets, replacements and output regions. Default: false. */
  isMarkdown?: boolean;
  /** Finds the blocks of a file. It runs none of the project's code, and reports mistakes in the document. */
  scan(source: SourceLines, options: ScanOptions): Document | Promise<Document>;
  /** Spells a one-line comment with this text. Default: lp writes no comments into such a file. */
  comment?(text: string): string;
  /** Escapes one line of output that `lp update` writes into a listing. Default: the line is written as it is. */
  escape?(line: string, listing: Listing): string;
  /** Loads a function that converts the markdown which lp generates into this format. Default: none is needed. */
  converter?(dialect?: string): Promise<(markdown: string) => string>;
}

export const isSourceCode = (format: Format | undefined): boolean => format?.mayHaveExamples !== undefined;
