/**
 * Accepts common markdown that the parser and its plugins would otherwise read differently from what the author
 * meant.
 */
import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";
import { depthAt, firstCharAt, pushInline, textAt } from "./parser_helpers.ts";

/** `#include` and `#42` are not headings, although MkDocs treats them as such. */
const TIGHT_HEADING = /^(#{2,6}(?=[\p{L}\p{N}])|#(?=\p{Lu}\p{Ll}))(.*)$/u;
/**
 * Matches a link target with spaces. It must end like a file name, because `list[0](a b)` is code without its
 * backticks.
 */
const SPACED_PATH =
  /(?<=\]\( *)[^\s<>()"][^\n<>()"]*?\.(?:md|markdown|html?|png|jpe?g|gif|svg|webp|avif|pdf|txt|csv|zip)(?:#[^\s()]*)?(?=\)| +["')])/iy;
const INSIDE_WORD = /(?<=\w)(?:==(?=\w)|:(?=\w+:\w))/y;

/** Parses `##Title`, which has no space after the hashes. */
function tightHeading(state: StateBlock, line: number): boolean {
  if (firstCharAt(state, line) !== "#" || depthAt(state, line) > 3) return false;
  const [, marks, title] = TIGHT_HEADING.exec(textAt(state, line)) ?? [];
  if (!marks) return false;
  state.push("heading_open", `h${marks.length}`, 1).map = [line, line + 1];
  pushInline(state, title.trimEnd().replace(/(?<!#)#+$/, "").trimEnd(), line);
  state.push("heading_close", `h${marks.length}`, -1);
  state.line = line + 1;
  return true;
}

/** Keeps signs inside a word as text: `a==b` starts no highlight, and `00:ab:cd` contains no emoji. */
function signInsideWord(state: StateInline, silent: boolean): boolean {
  INSIDE_WORD.lastIndex = state.pos;
  const sign = INSIDE_WORD.exec(state.src)?.[0];
  if (!sign) return false;
  // This is the token type of an escaped character, which later rules skip.
  if (!silent) state.push("text_special", "", 0).content = sign;
  state.pos += sign.length;
  return true;
}

/** Accepts `[text](my page.md)`. */
function allowSpacesInLinks({ helpers }: MarkdownIt): void {
  const parseStrictly = helpers.parseLinkDestination;
  helpers.parseLinkDestination = (text, start, limit) => {
    SPACED_PATH.lastIndex = start;
    const path = SPACED_PATH.exec(text)?.[0];
    return path?.includes(" ")
      ? { ok: true, pos: start + path.length, str: path }
      : parseStrictly(text, start, limit);
  };
}

/** Accepts `**Note:**text`, and the same in writing systems that put no space after punctuation. */
function allowTextAfterBold({ inline }: MarkdownIt): void {
  inline.State = class extends inline.State {
    override scanDelims(start: number, canSplitWord: boolean): ReturnType<StateInline["scanDelims"]> {
      const run = super.scanDelims(start, canSplitWord);
      const endsBold = /^[:!?。，：！？）」]\*\*/.test(this.src.slice(Math.max(0, start - 1), start + 2));
      return endsBold ? { ...run, can_close: true } : run;
    }
  };
}

export default function leniency(md: MarkdownIt): void {
  md.block.ruler.after("heading", "tight_heading", tightHeading);
  md.inline.ruler.before("escape", "sign_inside_word", signInsideWord);
  allowSpacesInLinks(md);
  allowTextAfterBold(md);
}
