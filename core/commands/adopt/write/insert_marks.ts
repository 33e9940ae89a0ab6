/** Marks code blocks in a page's text, and changes no other byte. */
import { splitLines } from "../../../base/range.ts";
import { builtInMode } from "../../../model/built_in_modes.ts";
import type { Page } from "../../../model/page.ts";
import type { Params } from "../../../model/value.ts";
import { type LineEdit, withEdits } from "../../../write/target/line_edits_to_text_edits.ts";
import { headerTextOf } from "../find/format_header_parameters.ts";
import { type Candidate, inPageOrder } from "../find/read_candidates.ts";

/** All that is to be written into one page. */
export interface PageMarks {
  /** The parameters of an `lp:page` line. Undefined if the page gets none. */
  pageLine?: Params;
  blocks: ReadonlyMap<Candidate, Params>;
}

export interface MarkedText {
  text: string;
  /** The line at which each marked block starts in that text. */
  lines: Map<Candidate, number>;
}

function editFor(
  { block, code }: Candidate,
  params: Params,
  lines: readonly string[],
  { format }: Page,
): LineEdit {
  const { lead, prefix } = block.part;
  const { info, marker } = code!.fence;
  const start = block.line - 1 - (code!.start - (code!.markLine ?? code!.start));
  const parameters = headerTextOf(params);
  // A comment cannot go above a fence that shares its line with a list marker. `file` counts only in a comment.
  if (marker && !params.file && (/^[\w+-]+$/.test(info) || (lead !== prefix && !info))) {
    const lang = info ? "" : builtInMode(block.mode)?.transcriptStyle?.language ?? "console";
    return { start, end: start + 1, lines: [`${lines[start].trimEnd()}${lang} lp ${parameters}`.trimEnd()] };
  }
  const comment = format.comment!(parameters ? `lp: ${parameters}` : "lp");
  if (format.isMarkdown) return { start, end: start + 1, lines: [prefix + comment, start] };
  // In a format where indentation is significant, a comment is indented like the element below it, and ends with an
  // empty line.
  return { start, end: start + 1, lines: [/^\s*/.exec(lines[start])![0] + comment, "", start] };
}

export const pageLineOf = ({ format }: Page, params: Params): string =>
  format.comment!(`lp:page ${headerTextOf(params)}`);

/** Returns the edit that adds the `lp:page` line, below the page's front matter. */
function pageLineEdit(lines: readonly string[], page: Page, params: Params): LineEdit {
  const [first] = page.parts;
  // lp itself reads only YAML, but Hugo and Zola put TOML between two lines of "+++".
  const tomlEnd = lines[0] === "+++" ? lines.indexOf("+++", 1) + 1 : 0;
  const start = first?.kind === "front-matter" ? first.end : tomlEnd;
  const added = [...start ? [""] : [], pageLineOf(page, params), ...lines[start].trim() ? [""] : []];
  return { start, end: start + 1, lines: [...added, start] };
}

/** @param page The page that the text stands for. */
export function withMarks(text: string, page: Page, { pageLine, blocks }: PageMarks): MarkedText {
  const lines = splitLines(text);
  const candidates = inPageOrder(blocks.keys());
  const edits = candidates.map((each) => editFor(each, blocks.get(each)!, lines, page));
  const marked = withEdits(text, edits);
  const top = pageLine ? [pageLineEdit(splitLines(marked), page, pageLine)] : [];
  let added = top.length && top[0].lines.length - 1;
  const starts = new Map<Candidate, number>();
  for (const [i, candidate] of candidates.entries()) {
    starts.set(candidate, edits[i].start + 1 + added);
    added += edits[i].lines.length - 1;
  }
  return { text: withEdits(marked, top), lines: starts };
}
