/** Reads a page and finds its blocks. The page's diagnostics are all that lp can tell without running anything. */
import { relative } from "../../base/files/posix_path.ts";
import { type Diagnostic, InputError, messageOf } from "../../base/problem.ts";
import { decode, withUnixLines } from "../../base/text/decode.ts";
import { rangeOfSubject } from "../../base/text/locate_diagnostic_in_line.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import type { Document } from "../../model/scanned_document.ts";
import type { ScanOptions } from "../../model/format.ts";
import type { Draft, Page } from "../../model/page.ts";
import { presetsOf, type Project } from "../../model/project.ts";
import { emptyBlockWarnings } from "../blocks/lint_blocks.ts";
import { DEFAULT_FORMAT, formatOf } from "../formats/table.ts";
import { linked } from "../syntaxes/table.ts";
import { completeCodeBlocks } from "./add_bodies_and_cache_inputs.ts";
import { defaultsFor } from "./default_parameters_for_file.ts";

/** Changes a page's text before its blocks are found. It may throw an {@link InputError}. */
export type Preprocess = (draft: Draft, scan: (draft: Draft) => Promise<Document>) => Draft | Promise<Draft>;

export interface LoadOptions extends Partial<Pick<ScanOptions, "hasMode" | "isBuiltIn" | "markOf">> {
  /** The page's path in the docs folder. */
  docsPath: string;
  /** Applies snippets and replacements. Default: the page is read as it is written. */
  preprocess?: Preprocess;
  /** The page's text. Default: the content of its file. */
  text?: string;
  /** Whether the page has no file to keep a cache beside. Default: false. */
  virtual?: boolean;
}

const MAX_PAGE = 16 * 1024 * 1024;
const TOO_LARGE = "The page is larger than the limit of 16 MiB";

function readText(file: string, warnings: Diagnostic[]): string {
  if (Deno.statSync(file).size > MAX_PAGE) throw new InputError(TOO_LARGE);
  const bytes = Deno.readFileSync(file);
  const { text, encoding } = decode(bytes);
  if (encoding === "windows-1252") {
    const line = new TextDecoder().decode(bytes).split("\ufffd")[0].split("\n").length;
    warnings.push({ line, message: "The page is not UTF-8, and was read as Windows-1252" });
  }
  return text;
}

/** The page's error for a failure to read or preprocess it. */
function readingError(error: unknown): Diagnostic {
  if (error instanceof Deno.errors.NotCapable) throw error;
  return error instanceof InputError
    ? { line: error.line ?? 0, message: error.message }
    : { line: 0, message: `Cannot read the page: ${messageOf(error)}` };
}

/** Reads a page with the format that its ending names. Mistakes in the page are in its `errors`, and are not thrown. */
export async function loadPage(file: string, project: Project, options: LoadOptions): Promise<Page> {
  const { docsPath, hasMode = (name) => !!builtInMode(name), isBuiltIn = () => true, virtual = false } =
    options;
  const format = formatOf(file) ?? DEFAULT_FORMAT;
  const { env } = project;
  const defaults = await defaultsFor(file, project);
  const scanOptions = { file, defaults, env, presets: presetsOf(project), hasMode, isBuiltIn };
  const scan = async (draft: Draft): Promise<Document> => await format.scan(draft, scanOptions);

  const path = relative(project.root, file);
  const lineOf = (index: number): number => index + 1;
  let draft: Draft = {
    file,
    path,
    docsPath,
    format,
    lines: [],
    lineOf,
    includes: [],
    warnings: [],
    notes: [],
  };
  let writtenLines: readonly string[] = [];
  const errors: Diagnostic[] = [];
  try {
    const text = options.text?.replace(/^\ufeff/, "") ?? readText(file, draft.warnings);
    if (text.length > MAX_PAGE) throw new InputError(TOO_LARGE);
    writtenLines = draft.lines = withUnixLines(text).split("\n");
    if (format.isMarkdown) draft = await options.preprocess?.(draft, scan) ?? draft;
  } catch (error) {
    errors.push(readingError(error));
    draft.lines = [];
  }

  const document = await format.scan(draft, { ...scanOptions, markOf: options.markOf });
  const blocks = await linked(await completeCodeBlocks(draft, document, project, isBuiltIn), file, project);
  /** A diagnostic that has no range of its own gets that of the word which its message names, or of its line. */
  const withRanges = (...lists: Diagnostic[][]): Diagnostic[] =>
    lists.flat().map((each) =>
      each.range || !each.line
        ? each
        : { ...each, range: rangeOfSubject(each.line, writtenLines[each.line - 1] ?? "", each.message) }
    );
  return {
    ...draft,
    ...document,
    blocks: blocks.map((block) => Object.freeze(block)),
    errors: withRanges(errors, document.errors),
    warnings: withRanges(draft.warnings, document.warnings, emptyBlockWarnings(blocks)),
    notes: withRanges(draft.notes, document.notes),
    virtual,
  };
}
