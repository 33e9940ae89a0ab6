import { relative } from "node:path";
import { InputError, messageOf, type Remark } from "../../base/problem.ts";
import { decode, withUnixLines } from "../../base/text/decode.ts";
import type { Draft, Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { scan } from "../scan/blocks.ts";

/** Changes a page's text before its blocks are found. It may throw an {@link InputError}. */
export type Preprocess = (draft: Draft) => Draft | Promise<Draft>;

const MAX_PAGE = 16 * 1024 * 1024;
const TOO_LARGE = "The page is larger than the limit of 16 MiB";

function readText(file: string, warnings: Remark[]): string {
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
  /** The page's text, when it is not to be read from `file`. */
  text?: string;
  /** Whether the page has no file to keep a cache beside. Default: false. */
  virtual?: boolean;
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
  };
  const errors: Remark[] = [];
  try {
    const text = options.text?.replace(/^\ufeff/, "") ?? readText(file, draft.warnings);
    if (text.length > MAX_PAGE) throw new InputError(TOO_LARGE);
    draft.lines = withUnixLines(text).split("\n");
    draft = await options.preprocess?.(draft) ?? draft;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    const known = error instanceof InputError;
    errors.push({
      line: known && error.line || 0,
      message: (known ? "" : "Cannot read the page: ") + messageOf(error),
    });
    draft.lines = [];
  }
  const found = scan(draft, {
    defaults: project.defaults,
    presets: { dir_repo: project.repo, dir_project: project.root },
  });
  return {
    ...draft,
    ...found,
    errors: [...errors, ...found.errors],
    warnings: [...draft.warnings, ...found.warnings],
    virtual: options.virtual ?? false,
  };
}
