/** `{!FILE!}`, as the extension markdown-include reads it. */
import { relative, resolve } from "../../base/files/posix_path.ts";
import { isInside, realPath, statOf } from "../../base/files/fs.ts";
import { reasonOf } from "../../base/files/error_reason.ts";
import { InputError } from "../../base/problem.ts";
import { CODE_SPAN } from "../../base/text/code_spans.ts";
import { textOf, withUnixLines } from "../../base/text/decode.ts";
import type { Draft } from "../../model/page.ts";
import { mayRead, type Project } from "../../model/project.ts";
import type { Params } from "../../model/value.ts";
import { switchOf } from "../../model/read_mkdocs_plugin_options.ts";
import { splitMargin } from "../formats/markdown/fences.ts";
import {
  blockLinesOf,
  type DraftLine,
  linesIn,
  linesOf,
  partsOf,
  refenced,
  type Scanner,
  withLines,
} from "../formats/markdown/edit_draft_lines.ts";

/** Matches a directive. A name that still contains Jinja does not match, and is left to MkDocs. */
const DIRECTIVE = /\{!([^{}]{1,1000}?)!(?:lines=([\d -]+))?\}/g;
const JINJA = /\{[{%#]/;
const HEADING = /^#+/;
const MAX_LINES = 1_000_000;
const MAX_FILES = 10_000;
const MAX_SIZE = 16 * 1024 * 1024;

/** What surrounds a directive. */
interface DirectiveContext {
  /** The chain of includes from the page to here. Each entry is a file with its line selector. */
  includeChain: readonly string[];
  /** The included file that contains the directive. It is undefined if the page itself does. */
  includingFile?: string;
  /** The line of the page at which the chain starts. */
  pageLine?: number;
  isCode: boolean;
  /** The level of the nearest heading above the directive. */
  depth: number;
}

/** The lines that a selector such as `1 3 8-10` names, in its order. */
function selectLines(lines: DraftLine[], selector: string | undefined): DraftLine[] {
  return !selector?.trim() ? lines : selector.trim().split(/ +/).flatMap((range) => {
    const [from, to = from] = range.split("-").map(Number);
    return lines.slice(Math.max(from, 1) - 1, to || undefined);
  });
}

/** Adds `levels` to the level of each heading. Lines in code blocks are left alone. */
function demoteHeadings(lines: DraftLine[], levels: number): DraftLine[] {
  const parts = levels > 0 ? partsOf(lines) : undefined;
  const demote = ({ text, number }: DraftLine): DraftLine => ({
    text: text.replace(HEADING, `$&${"#".repeat(levels)}`),
    number,
  });
  return parts?.flatMap((part) =>
    part.kind === "prose" ? linesIn(part, lines).map(demote) : linesIn(part, lines)
  ) ??
    lines;
}

/**
 * Appends included lines to the start of a line. Further lines get the margin of the surrounding list item, quote or
 * admonition.
 */
function appendLines(start: string, [first = "", ...more]: readonly string[]): string[] {
  const { prefix } = splitMargin(start);
  const hasMargin = more.every((line) => !line.trim() || line.startsWith(prefix)) &&
    !first.startsWith(prefix);
  return [start + first, ...more.map((line) => hasMargin ? line : line ? prefix + line : prefix.trimEnd())];
}

class IncludeExpander {
  readonly withJinja: number[] = [];
  #lineCount = 0;
  #fileCount = 0;

  constructor(
    readonly draft: Draft,
    readonly project: Project,
    readonly options: Params,
    readonly scan: Scanner,
  ) {}

  #fileOf(name: string): string {
    return resolve(this.project.root, String(this.options.base_path ?? "."), name);
  }

  /** The repository counts as the project, since a site in a subfolder often takes in the README above it. */
  #isInProject(file: string): boolean {
    const [top, real] = [realPath(this.project.repo), realPath(file)];
    return isInside(top, real) && !relative(top, real).split("/").includes(".git") &&
      mayRead(this.project, file);
  }

  /** Returns undefined if the file is missing. */
  #textOf(file: string, cannotInclude: (why: string) => Error): string | undefined {
    if (!this.#isInProject(file)) throw cannotInclude("it is outside the project");
    this.draft.includes.push(file);
    const info = statOf(file);
    if (!info?.isFile) return undefined;
    if (info.size > MAX_SIZE) throw cannotInclude("it is larger than the limit of 16 MiB");
    const encoding = String(this.options.encoding ?? "utf-8").replace(/^latin[-_]/i, "latin");
    try {
      const bytes = Deno.readFileSync(file);
      return /^utf[-_]?8/i.test(encoding)
        ? textOf(bytes)
        : withUnixLines(new TextDecoder(encoding).decode(bytes));
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
      throw cannotInclude(
        error instanceof RangeError ? `lp does not know the encoding "${encoding}"` : reasonOf(error),
      );
    }
  }

  async #read(
    name: string,
    selector: string | undefined,
    number: number,
    context: DirectiveContext,
  ): Promise<string[]> {
    const { includeChain, includingFile, pageLine = number, isCode, depth } = context;
    const cannotInclude = (why: string): Error =>
      new InputError(
        `Cannot include "${name}"${includingFile ? ` at ${includingFile}:${number}` : ""}: ${why}`,
        pageLine,
      );
    const file = this.#fileOf(name);
    const text = this.#textOf(file, cannotInclude)?.replace(/\n$/, "");
    if (text === undefined) {
      const error = cannotInclude(`there is no file "${relative(this.project.root, file) || "."}"`);
      if (switchOf(this.options.throwException)) throw error;
      this.draft.warnings.push({ line: pageLine, message: error.message });
      return [];
    }
    const step = `${realPath(file)}:${selector ?? ""}`;
    if (includeChain.includes(step)) throw cannotInclude("it includes itself");
    const lines = selectLines(text.split("\n").map((text, i) => ({ text, number: i + 1 })), selector);
    if (!lines.length) throw cannotInclude(`it has no lines ${selector}`);
    this.#lineCount += lines.length;
    if (this.#lineCount > MAX_LINES || ++this.#fileCount > MAX_FILES) {
      throw cannotInclude(`the page passes the limit of ${MAX_FILES} includes or ${MAX_LINES} lines`);
    }
    if (JINJA.test(text)) this.withJinja.push(pageLine);
    const { headingOffset, inheritHeadingDepth } = this.options;
    const levels = isCode ? 0 : (Number(headingOffset) || 0) + (switchOf(inheritHeadingDepth) ? depth : 0);
    const inner = {
      includeChain: [...includeChain, step],
      includingFile: relative(this.project.root, file),
      pageLine,
      isCode,
      depth,
    };
    return (await this.expand(demoteHeadings(lines, Math.min(levels, 6)), inner)).map(({ text }) => text);
  }

  /**
   * Whether a directive is only mentioned: it is in a code span and names no file, as on a page that explains the
   * syntax.
   */
  #isMention(name: string, at: number, line: string): boolean {
    const file = this.#fileOf(name);
    return line.matchAll(CODE_SPAN).some(({ 0: code, index }) => index < at && at < index + code.length) &&
      !(this.#isInProject(file) && statOf(file)?.isFile);
  }

  async #expandLine({ text, number }: DraftLine, context: DirectiveContext): Promise<DraftLine[]> {
    let texts = [""];
    let done = 0;
    for (const { 0: whole, 1: written, 2: selector, index } of text.matchAll(DIRECTIVE)) {
      const name = written.trim();
      if (!name || this.#isMention(name, index, text)) continue;
      const start = texts.pop() + text.slice(done, index);
      texts = texts.concat(appendLines(start, await this.#read(name, selector, number, context)));
      done = index + whole.length;
    }
    texts.push(texts.pop() + text.slice(done));
    return texts.map((text) => ({ text, number }));
  }

  async expand(lines: DraftLine[], context: DirectiveContext): Promise<DraftLine[]> {
    if (!lines.some(({ text }) => text.includes("{!"))) return lines;
    if (context.isCode) {
      const pieces: DraftLine[][] = [];
      for (const line of lines) pieces.push(await this.#expandLine(line, context));
      return pieces.flat();
    }
    const found = await this.scan(withLines(this.draft, lines));
    // The page has a block that is never closed. The later scan reports that.
    if (!found.parts.length) return lines;
    const isBlock = blockLinesOf(found, lines.length);
    const pieces: DraftLine[][] = [];
    let { depth } = context;
    for (const part of found.parts) {
      const own = linesIn(part, lines);
      if (part.kind === "prose") {
        for (const [i, line] of own.entries()) {
          depth = HEADING.exec(line.text)?.[0].length ?? depth;
          pieces.push(isBlock[part.start + i] ? [line] : await this.#expandLine(line, { ...context, depth }));
        }
      } else if (part.kind === "code" && !isBlock.subarray(part.start, part.end).includes(1)) {
        const taken = await this.expand(own, { ...context, isCode: true });
        pieces.push(taken === own ? own : refenced(taken, part.fence));
      } else pieces.push(own);
    }
    return pieces.flat();
  }
}

/**
 * Includes files in a page's prose and in code that is only shown. Blocks and their output are not changed.
 *
 * @param options The options of the extension in the config.
 * @throws {InputError} For a file that includes itself or is outside the project. A missing file is a warning, and
 * an error only with the option `throwException`.
 */
export async function withIncludes(
  draft: Draft,
  project: Project,
  options: Params,
  scan: Scanner,
): Promise<Draft> {
  const includes = new IncludeExpander(draft, project, options, scan);
  const lines = await includes.expand(linesOf(draft), {
    includeChain: [`${realPath(draft.file)}:`],
    isCode: false,
    depth: 0,
  });
  return { ...withLines(draft, lines), includedJinja: includes.withJinja };
}
