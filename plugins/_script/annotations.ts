/** The `# lp:` comments of a script. It runs as a whole, so each is about the whole block. */
import {
  BlockFailure,
  CHECKS,
  messageOf,
  type Params,
  parseParams,
  together,
} from "../../core/contract/mod.ts";

const STRINGS = String.raw`"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'`;
/** Finds strings too, so that nothing in one is taken for a comment. */
const TOKENS = {
  python: new RegExp(String.raw`"""(?:[^\\]|\\[^])*?"""|'''(?:[^\\]|\\[^])*?'''|${STRINGS}|(#.*)`, "g"),
  other: new RegExp(String.raw`\x60(?:[^\x60\\]|\\[^])*\x60|${STRINGS}|/\*[^]*?\*/|(//.*)`, "g"),
};

/**
 * The checks in the comments of some code.
 *
 * @param firstLine The code's line in the page.
 * @throws {BlockFailure} When one cannot be read.
 */
export function checksIn(code: string, lang: string, firstLine: number): Params {
  if (!code.includes("lp:")) return {};
  const found: Params[] = [];
  for (const { 1: comment = "", index } of code.matchAll(lang === "python" ? TOKENS.python : TOKENS.other)) {
    const [, text = ""] = /(?:#|\/\/)[ \t]*lp:(.*)/.exec(comment) ?? [];
    if (!/\b(asserts?|exit|expect)\s?=/.test(text)) continue;
    try {
      const checks = Object.entries(parseParams(text)).filter(([key]) => CHECKS.includes(key));
      found.splice(0, 1, together([...found, Object.fromEntries(checks)]));
    } catch (error) {
      throw new BlockFailure(messageOf(error), {
        line: firstLine + code.slice(0, index).split("\n").length - 1,
      });
    }
  }
  return found[0] ?? {};
}
