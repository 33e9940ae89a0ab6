import { InputError } from "../../../base/problem.ts";
import {
  type BlockPart,
  closesRegion,
  type CodePart,
  opensRegion,
  type Part,
  regionMarkers,
} from "../../../model/part.ts";
import { readFence, splitMargin } from "./fences.ts";

/** Called for something that is probably not what the author meant, with the line's index. */
export type Warn = (index: number, message: string) => void;

const HEADER = /^(\S+)\s+lp(?::([^\s,]+)|\s?=\s?[Tt]rue)?(?:,|\s|$)(?!\s?=)/;
const SHORT_FORM = /^`(lp:([^\s,`]+)(?=[\s,`]),?([^`]*))`$/;

/** Parameters that no other tool gives a fence. */
const ONLY_OURS = new RegExp(
  String
    .raw`^[\w+#-]+(?:\s+[\w-]+(?:=(?:"[^"]*"|'[^']*'|[^\s"']\S*))?)*?\s+(?:(?:asserts?|expect|new_session|rpl|` +
    String
      .raw`wait_after|max_output)=|(?:addsrc|hide_cmd|kill_session|with_paths|skip_(?:this|other|above|below)|` +
    String.raw`shown=next|eval=on_(?:page_)?change|fmt=(?:xtf|xt_flat|mk_cmd_out|mk_console))(?![^\s,=]))`,
);

/** Info strings that are no header, yet were surely meant as one, each with the way to mend it. */
const NEAR_MISSES: [RegExp, string][] = [
  [/^lp(?::\S|\s+\w+=)/, 'put a language before "lp"'],
  [/^\S+\s+(?:LP|Lp)(?:[:\s]|$)/, 'write "lp" in lower case'],
  [/^\S+\s+lp:(?:\s|$)/, 'put a mode right after "lp:", or leave out the colon'],
  [/^\{\s?\.?\w+\s+lp[\s:}]/, "write its header without braces"],
  [/^\S+(?:\s+\w+=(?:"[^"]*"|[^\s"]+))+\s+lp(?:[:\s]|$)/, 'put "lp" right after the language'],
  [ONLY_OURS, 'put "lp" after the language'],
];

export const isHeader = (info: string): boolean => HEADER.test(info);

export const isShortForm = (text: string): boolean => SHORT_FORM.test(text);

function frontMatterEnd(lines: readonly string[]): number {
  if (lines[0]?.trimEnd() !== "---" || !/^(?:[\w"'][^:]*:(?:\s|$)|#)/.test(lines[1] ?? "")) return 0;
  const end = lines.findIndex((line, i) => i > 0 && /^(---|\.\.\.)\s*$/.test(line));
  // Between two rulers there may be prose with a colon, but front matter has no fence at its margin.
  return lines.slice(0, end).some((line) => /^(```|~~~|`lp:)/.test(line)) ? 0 : end + 1;
}

/** Whether a line ends inside an HTML comment, given whether it starts inside one. */
export function endsInComment(line: string, inside: boolean): boolean {
  if (!line.includes(inside ? "-->" : "<!--")) return inside;
  let code = "";
  for (const [token] of line.matchAll(/<!--(?:-?>)?|-->|`+|\\./g)) {
    if (inside) inside = !token.endsWith(">") || token.startsWith("\\");
    else if (code) code = token === code ? "" : code;
    else if (token[0] === "`") code = token;
    else inside = token === "<!--";
  }
  return inside;
}

/** Whether the `<!--` on a line starts a comment, or is prose that mentions one. */
export function startsComment(lines: readonly string[], start: number, lastCommentEnd: number): boolean {
  if (start >= lastCommentEnd) return /^ {0,3}<!--/.test(lines[start]);
  if (splitMargin(lines[start]).rest.startsWith("<") || lines[start].trimEnd().endsWith("<!--")) return true;
  // One that starts inside a sentence ends within its paragraph.
  for (let i = start + 1; lines[i]?.trim(); i++) if (lines[i].includes("-->")) return true;
  return false;
}

/** Whether an MDX comment starts on a line, where only tags precede it. Formatters may put its brace on the line above. */
function startsMdxComment(lines: readonly string[], at: number): boolean {
  if (!lines[at].includes("/*")) return false;
  const { rest } = splitMargin(lines[at]);
  return /^(?:<[^<>]*>\s*)*\{\s*\/\*/.test(rest) ||
    (rest.startsWith("/*") && /^[\s>]*\{\s*$/.test(lines[at - 1] ?? ""));
}

/** The line after the output region that starts at or just below `lines[from]`, else `from`. */
export function regionEnd(lines: readonly string[], from: number): number {
  const restOf = (i: number): string => splitMargin(lines[i]).rest.trimEnd();
  let start = from;
  while (start < lines.length && restOf(start) === "") start++;
  if (start === lines.length || !opensRegion(restOf(start))) return from;
  for (let i = start + 1; i < lines.length; i++) {
    if (closesRegion(restOf(i))) return i + 1;
    const fence = readFence(lines, i);
    if (opensRegion(restOf(i)) || (fence && isHeader(fence.info))) break;
    if (fence) i = fence.end - 1;
  }
  const [opener, closer] = regionMarkers(restOf(start).startsWith("{"));
  throw new InputError(`"${opener}" is never closed: add "${closer}" below the output`, start + 1);
}

function shortForm(lines: readonly string[], start: number): BlockPart | undefined {
  if (!lines[start].includes("`lp:")) return undefined;
  const { lead, prefix, rest } = splitMargin(lines[start]);
  const [, header, mode, parameters] = SHORT_FORM.exec(rest.trimEnd()) ?? [];
  // A list of mode names, as a manual has them, is text.
  if (!header || lead !== prefix) return undefined;
  const end = start + 1;
  return { kind: "block", start, end, lead, prefix, header, lang: "", mode, parameters, regionEnd: end };
}

function fenced(lines: readonly string[], start: number, warn: Warn): BlockPart | CodePart | undefined {
  const fence = readFence(lines, start, isHeader);
  if (!fence) {
    const { rest } = splitMargin(lines[start]);
    if (/^`{3,}[^`\s]+\s+lp[:\s]/.test(rest) && !rest.includes("```", rest.search(/[^`]/))) {
      throw new InputError(
        "A backtick fence cannot have a backtick in its header. Fence it with ~~~",
        start + 1,
      );
    }
    return undefined;
  }
  const { lead, prefix, info, end } = fence;
  const [whole, lang, mode] = HEADER.exec(info) ?? [];
  if (whole === undefined) {
    const advice = NEAR_MISSES.find(([pattern]) => pattern.test(info))?.[1];
    if (advice) warn(start, `This block does not run: ${advice}`);
    return { kind: "code", start, end, fence };
  }
  if (!fence.closed) throw new InputError(`The block is never closed: expected ${fence.marker}`, start + 1);
  const parameters = info.slice(whole.length);
  return {
    kind: "block",
    start,
    end,
    lead,
    prefix,
    fence,
    header: info,
    lang,
    mode,
    parameters,
    regionEnd: end,
  };
}

/**
 * Cuts a page into front matter, prose, shown code and blocks.
 *
 * @throws {InputError} For a block or an output region that is never closed. Its line counts from 1.
 */
export function splitParts(lines: readonly string[], warn: Warn = () => {}, isMdx = false): Part[] {
  let proseStart = frontMatterEnd(lines);
  const parts: Part[] = proseStart ? [{ kind: "front-matter", start: 0, end: proseStart }] : [];
  const lastCommentEnd = lines.findLastIndex((line) => line.includes("-->"));
  let inComment = false;
  for (let i = proseStart; i < lines.length; i++) {
    if (isMdx && !inComment && startsMdxComment(lines, i)) {
      let end = i;
      while (end < lines.length && !lines[end].includes("*/")) end++;
      if (end === lines.length) warn(i, "This comment is never closed, so it hides the rest of the page");
      i = end;
      continue;
    }
    const mayOpen = !inComment && (lines[i].includes("`") || lines[i].includes("~~~"));
    const part = mayOpen ? fenced(lines, i, warn) ?? shortForm(lines, i) : undefined;
    if (!part) {
      const wasInComment: boolean = inComment;
      inComment = endsInComment(lines[i], inComment);
      if (inComment && !wasInComment) {
        inComment = startsComment(lines, i, lastCommentEnd);
        if (inComment && i >= lastCommentEnd) {
          warn(i, "This HTML comment is never closed, so it hides the rest of the page");
        }
      }
      continue;
    }
    if (i > proseStart) parts.push({ kind: "prose", start: proseStart, end: i });
    parts.push(part);
    proseStart = part.kind === "block" ? part.regionEnd = regionEnd(lines, part.end) : part.end;
    i = proseStart - 1;
  }
  if (proseStart < lines.length) parts.push({ kind: "prose", start: proseStart, end: lines.length });
  return parts;
}
