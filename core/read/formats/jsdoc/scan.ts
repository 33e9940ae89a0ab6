/** Scans the doc comments of a JavaScript or TypeScript file. Only an example that states a result becomes a block. */
import { type Document, emptyDocument, type SourceLines } from "../../../model/scanned_document.ts";
import type { ScanOptions } from "../../../model/format.ts";
import type { BlockPart, Fence, Listing } from "../../../model/page_parts.ts";
import { findBlocks } from "../../blocks/find_blocks.ts";
import { errorOf } from "../../blocks/input_error_to_diagnostic.ts";
import { languageOf } from "../../header/language.ts";
import { exampleLanguageOf } from "../../syntaxes/result_comments/quick_detection.ts";
import { resultComments } from "../../syntaxes/result_comments/mod.ts";
import { parseJavaScript } from "../../syntaxes/result_comments/parse_javascript.ts";
import { statesResult } from "../../syntaxes/result_comments/read.ts";
import { readHeader } from "../markdown/info_string.ts";
import { type CommentLine, docCommentsOf, isTypeScript } from "./doc_comments.ts";
import { type DocCode, examplesIn, trimmed } from "./examples.ts";

/** A value with these characters would end the doc comment. */
const COMMENT_END = String.raw`\*/`;
/** `deno test --doc` skips a fence with this word behind its language. */
const IGNORE = /^\S+\s+(?:\S+\s+)*ignore(?:\s|$)/;

/** The code of an example. Text behind the tag is its title, unless it is the start of a program. */
function codeLinesOf({ lines, mayHaveTitle }: DocCode, lang: string): CommentLine[] {
  if (!mayHaveTitle) return lines;
  const isCode = /[;=({[]|\/\//.test(lines[0].text) &&
    !("error" in
      parseJavaScript(lines.map(({ text }) => text).join("\n"), exampleLanguageOf(lang) === "typescript"));
  return isCode ? lines : trimmed(lines.slice(1));
}

/** The text before a new line of an example. Its star must not touch the slash of a `//`. */
function prefixOf(lines: readonly CommentLine[]): string {
  const { margin } = lines.findLast(({ text }) => text.trim())!;
  const prefix = margin.includes("/**") ? `${/^\s*/.exec(margin)![0]} * ` : margin.replace(/@.*/, "");
  return prefix.replace(/\*$/, "* ");
}

/** Converts an example to a part of the page. Returns undefined for a fence that is empty or in another language. */
function partOf(code: DocCode, fileLanguage: string): BlockPart | undefined {
  const { start, info = "" } = code;
  const lang = languageOf(info) || fileLanguage;
  const lines = codeLinesOf(code, lang);
  if (!lines.length || !exampleLanguageOf(lang)?.endsWith("script")) return undefined;
  const parameters = [readHeader(info)?.parameters, IGNORE.test(info) && "skip_this"].filter(Boolean).join(
    " ",
  );
  const margin = { lead: lines[0].margin, prefix: prefixOf(lines) };
  const end = lines.at(-1)!.index + 1;
  const body = lines.map(({ text }) => text);
  return {
    kind: "block",
    start,
    end,
    regionEnd: end,
    ...margin,
    fence: { ...margin, marker: "", info: lang, body, end, closed: true, nested: false },
    header: info || "@example",
    lang,
    mode: resultComments.mode,
    parameters,
    bodyStart: lines[0].index,
    markedBy: "nothing",
  };
}

async function anyStatesResult(parts: readonly BlockPart[]): Promise<boolean> {
  for (const { fence, lang } of parts) if (await statesResult({ lines: fence!.body, lang })) return true;
  return false;
}

const listingOf = ({ body, prefix }: Fence, start: number): Listing => ({
  start,
  body,
  prefix,
  marker: "",
  reserved: COMMENT_END,
});

export async function scanJsdoc(source: SourceLines, options: ScanOptions): Promise<Document> {
  const { file } = options;
  let comments: CommentLine[][];
  try {
    comments = docCommentsOf(source.lines, file);
  } catch (error) {
    return { ...emptyDocument(), errors: [errorOf(error, source, 0)] };
  }
  const document = emptyDocument();
  const lines = [...source.lines];
  let count = 0;
  for (const comment of comments) {
    // A result is located by its text, so the code behind the comment is cut off while its examples are read.
    const { index, margin, text } = comment.at(-1)!;
    lines[index] = margin + text;
    for (const example of examplesIn(comment)) {
      const items = example.flatMap((code) => partOf(code, isTypeScript(file) ? "ts" : "js") ?? []);
      if (!await anyStatesResult(items)) continue;
      const structure = {
        items,
        listingOf,
        marginAround: (fence: Fence) => fence,
        regionEnd: (end: number) => end,
      };
      const found = await findBlocks(structure, { lines, lineOf: source.lineOf }, options);
      const docScope = { file, id: String(++count) };
      document.parts.push(...found.parts);
      document.blocks.push(...found.blocks.map((block) => ({ ...block, docScope })));
      for (const key of ["errors", "warnings", "notes"] as const) document[key].push(...found[key]);
    }
    lines[index] = source.lines[index];
  }
  return document;
}
