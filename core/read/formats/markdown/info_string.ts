/** Reads the text behind a fence's backticks, and the short form of a block. */
import type { BlockPart } from "../../../model/page_parts.ts";

/** The pieces of a header, before its parameters are parsed. */
export type HeaderFields = Pick<BlockPart, "header" | "lang" | "mode" | "parameters">;

const HEADER = /^(\S+)\s+lp(?::([^\s,]+)|\s?=\s?[Tt]rue)?(?:,|\s|$)(?!\s?=)/;
const SHORT_FORM = /^`(lp:([^\s,`]+)(?=[\s,`]),?([^`]*))`$/;

/** Matches an info string with a parameter that no other tool gives a fence. */
const HAS_LP_PARAMETER = new RegExp(
  String
    .raw`^[\w+#-]+(?:\s+[\w-]+(?:=(?:"[^"]*"|'[^']*'|[^\s"']\S*))?)*?\s+(?:(?:asserts?|expect|new_session|rpl|` +
    String
      .raw`wait_after|max_output)=|(?:addsrc|hide_cmd|kill_session|with_paths|skip_(?:this|other|above|below)|` +
    String.raw`shown=next|eval=on_(?:page_)?change|fmt=(?:xtf|xt_flat|mk_cmd_out|mk_console))(?![^\s,=]))`,
);

/** Whether `lp` is a word of its own in an info string, and not the end of a title such as "How to use lp". */
function hasMisplacedMark(info: string): boolean {
  if (!info.includes("lp")) return false;
  const words = info.replace(/"[^"]*"|'[^']*'|\[[^\]]*\]/g, "").split(/[\s,;{}]+/).filter(Boolean);
  const mark = words.findIndex((word, i) => i > 0 && /^\.?lp(:\S+)?$/.test(word));
  const plainWords = words.slice(1, mark).filter((word) => /^\p{L}\p{Ll}*$/u.test(word));
  return mark > 0 && plainWords.length <= 1 && !words[mark + 1]?.startsWith("=");
}

/** Common misspellings of a header, each with the advice that corrects it. */
const NEAR_MISSES: [{ test(info: string): boolean }, string][] = [
  [/^lp(?::\S|\s+\w+=)/, 'put a language before "lp"'],
  [/^\S+\s+(?:LP|Lp)(?:[:\s]|$)/, 'write "lp" in lower case'],
  [/^\S+\s+lp:(?:\s|$)/, 'put a mode right after "lp:", or leave out the colon'],
  [/^\{\s?\.?\w+\s+\.?lp[\s:}]/, "write its header without braces"],
  [
    { test: hasMisplacedMark },
    'put "lp" right after the language and a space, or mark it with a comment above',
  ],
  [HAS_LP_PARAMETER, 'put "lp" after the language'],
];

export const isHeader = (info: string): boolean => HEADER.test(info);

/** Reads an info string such as `bash lp timeout=3`. It gives undefined if the string has no `lp` after the language. */
export function readHeader(info: string): HeaderFields | undefined {
  const [mark, lang, mode] = HEADER.exec(info) ?? [];
  return mark === undefined ? undefined : { header: info, lang, mode, parameters: info.slice(mark.length) };
}

/** Reads a line such as `` `lp:show_file fn=a.txt` ``. */
export function readShortForm(line: string): HeaderFields | undefined {
  const [, header, mode, parameters] = SHORT_FORM.exec(line) ?? [];
  return header === undefined ? undefined : { header, lang: "", mode, parameters };
}

/** How to correct an info string that was probably meant as a header. */
export function adviceOnInfo(info: string): string | undefined {
  return NEAR_MISSES.find(([pattern]) => pattern.test(info))?.[1];
}
