import { relative } from "../../base/files/posix_path.ts";
import { type Diagnostic, InputError, messageOf } from "../../base/problem.ts";
import { decode, withUnixLines } from "../../base/text/decode.ts";
import { isCramFile, isMdxFile } from "../../model/file_names.ts";
import type { Document, Draft, Page } from "../../model/page.ts";
import { presetsOf, type Project } from "../../model/project.ts";
import { scan, type ScanOptions } from "../blocks/resolve_header.ts";
import { mayHavePrompts, mayHaveTranscripts } from "../scan/signs.ts";
import { slipsOf } from "../formats/markdown/lint.ts";
import { completeCodeBlocks } from "./code_blocks.ts";

/** Changes a page's text before its blocks are found. It may throw an {@link InputError}. */
export type Preprocess = (draft: Draft, scan: (draft: Draft) => Promise<Document>) => Draft | Promise<Draft>;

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

export interface LoadOptions {
  /** Its path in the docs folder. */
  docsPath: string;
  preprocess?: Preprocess;
  hasMode?: ScanOptions["hasMode"];
  /** Whether the mode of this name is lp's own. Default: every one is. */
  isBuiltIn?(name: string): boolean;
  /** The page's text, when it is not to be read from `file`. */
  text?: string;
  /** Whether the page has no file to keep a cache beside. Default: false. */
  virtual?: boolean;
}

/** Finds the blocks with the parser for the page's format. */
async function scanDraft(draft: Draft, project: Project, hasMode: ScanOptions["hasMode"]): Promise<Document> {
  const { defaults, env } = project;
  const options = {
    defaults,
    presets: presetsOf(project),
    hasMode,
    isMdx: isMdxFile(draft.file),
  };
  if (isCramFile(draft.file)) {
    return (await import("../formats/cram/scan.ts")).scanCram(draft, draft.file, options, env);
  }
  const found = scan(draft, options);
  return mayHaveTranscripts(draft.lines, found, defaults)
    ? (await import("../blocks/find_blocks.ts")).scanWithTranscripts(draft, options)
    : found;
}

/** How many transcripts without a mark there are on pages that have no blocks. */
export async function unmarkedTranscriptsOn(pages: readonly Page[]): Promise<number> {
  const likely = pages.filter(({ file, lines }) => !isCramFile(file) && mayHavePrompts(lines));
  if (!likely.length) return 0;
  const { countUnmarked } = await import("../blocks/find_blocks.ts");
  return likely.reduce((sum, page) => sum + countUnmarked(page), 0);
}

/** Reads a page and finds its blocks. What is wrong with it is in its `errors`. */
export async function loadPage(file: string, project: Project, options: LoadOptions): Promise<Page> {
  let draft: Draft = {
    file,
    path: relative(project.root, file),
    docsPath: options.docsPath,
    lines: [],
    lineOf: (index) => index + 1,
    includes: [],
    warnings: [],
    notes: [],
  };
  const errors: Diagnostic[] = [];
  const scanned = (draft: Draft): Promise<Document> => scanDraft(draft, project, options.hasMode);
  try {
    const text = options.text?.replace(/^\ufeff/, "") ?? readText(file, draft.warnings);
    if (text.length > MAX_PAGE) throw new InputError(TOO_LARGE);
    draft.lines = withUnixLines(text).split("\n");
    if (!isCramFile(file)) draft = await options.preprocess?.(draft, scanned) ?? draft;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    const known = error instanceof InputError;
    errors.push({
      line: known && error.line || 0,
      message: (known ? "" : "Cannot read the page: ") + messageOf(error),
    });
    draft.lines = [];
  }
  const found = await scanned(draft);
  await completeCodeBlocks(draft, found, project, options.isBuiltIn ?? (() => true));
  return {
    ...draft,
    ...found,
    errors: [...errors, ...found.errors],
    warnings: [...draft.warnings, ...found.warnings, ...isCramFile(file) ? [] : slipsOf(draft, found)],
    notes: [...draft.notes, ...found.notes],
    virtual: options.virtual ?? false,
  };
}
