/** Reads the `# lp:` comments of a script. A script runs as a whole, so each comment applies to the whole block. */
import {
  BlockFailure,
  CHECKS,
  escapeRegExp,
  isParameter,
  joinParams,
  messageOf,
  type Params,
  parseParams,
} from "../../core/contract/mod.ts";

const STRINGS = String.raw`"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'`;
/** The delimiters of block comments in C, Pascal, Haskell, Lua, Julia and PowerShell. */
const PAIRS = [["/*", "*/"], ["(*", "*)"], ["{-", "-}"], ["--[[", "]]"], ["#=", "=#"], ["<#", "#>"]]
  .map((pair) => pair.map(escapeRegExp));
/** These delimiters can also be code, as in `(*p)`, so they count only where `lp:` follows them. */
const ENCLOSED = PAIRS.map(([open, close]) => String.raw`${open}[\s*]*lp:[^]*?(?=${close})`).join("|");
const OPENER = PAIRS.map(([open]) => open).join("|");
const IN_ENCLOSED = new RegExp(String.raw`(?<=^(?:${OPENER})?[ \t*]*)lp:(.*(?:\n[ \t*]*\w+=.*)*)`, "gm");
const IN_LINE = /(?:#|\/\/|^--|^[%;!])[ \t]*lp:(.+)/g;
/** Patterns for comments. They match string literals too, so that text inside a string is not taken for a comment. */
const TOKENS = {
  python: new RegExp(String.raw`"""(?:[^\\]|\\[^])*?"""|'''(?:[^\\]|\\[^])*?'''|${STRINGS}|(#.*)`, "g"),
  js: new RegExp(String.raw`\x60(?:[^\x60\\]|\\[^])*\x60|${STRINGS}|(//.*)|(/\*[^]*?)\*/`, "g"),
  other: new RegExp(
    String.raw`${STRINGS}|((?:#|//|--|[%;!])[ \t]*lp:.*)|(${ENCLOSED}|^[ \t]*\*[ \t]*lp:.*?(?=\*[/)]|$))`,
    "gm",
  ),
};
const APPLIED = [...CHECKS, "stderr"];

const tokensOf = (lang: string): RegExp =>
  lang === "python" ? TOKENS.python : /^[jt]s$/.test(lang) ? TOKENS.js : TOKENS.other;

/**
 * Yields the text behind each `lp:`, with its offset. In a block comment, following lines that start with `key=` belong
 * to it.
 */
function* lpCommentsIn(code: string, lang: string): Generator<{ text: string; index: number }> {
  for (const { 1: toLineEnd, 2: enclosed = "", index } of code.matchAll(tokensOf(lang))) {
    for (const found of toLineEnd ? toLineEnd.matchAll(IN_LINE) : enclosed.matchAll(IN_ENCLOSED)) {
      yield { text: found[1].replace(/\n[ \t*]*/g, " "), index: index + found.index };
    }
  }
}

/**
 * Collects the checks, such as `asserts` and `exit`, from the comments of some code.
 *
 * @param firstLine The code's line in the page.
 * @param note Called for each parameter that works only in a block's header.
 * @throws {BlockFailure} When a comment does not parse.
 */
export function checksIn(
  code: string,
  lang: string,
  firstLine: number,
  note: (message: string, line: number) => void,
): Params {
  if (!code.includes("lp:")) return {};
  const found: Params[] = [];
  for (const { text, index } of lpCommentsIn(code, lang)) {
    const line = firstLine + code.slice(0, index).split("\n").length - 1;
    const keys = Array.from(
      text.replace(new RegExp(STRINGS, "g"), "").matchAll(/(?<![^\s,])(\w+)(?=\s?=)|^\s*(\w+)\s*$/g),
      (m) => m[1] ?? m[2],
    );
    for (const key of keys.filter((key) => isParameter(key) && ![...APPLIED, "assert"].includes(key))) {
      note(`"${key}" has no effect in a script's comment. Put it in the block's header`, line);
    }
    if (!/\b(asserts?|exit|expect|stderr)\s?=/.test(text)) continue;
    try {
      const checks = Object.entries(parseParams(text)).filter(([key]) => APPLIED.includes(key));
      found.splice(0, 1, joinParams([...found, Object.fromEntries(checks)]));
    } catch (error) {
      throw new BlockFailure(messageOf(error), { line });
    }
  }
  return found[0] ?? {};
}
