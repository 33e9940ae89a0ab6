/**
 * Converts TeX between dollar signs to MathML. Manuals are full of prices and shell variables, so an ambiguous dollar
 * sign stays text.
 */
import type { MarkdownIt, StateBlock, StateCore, StateInline, Token } from "markdown-it";
import temml from "npm:temml@0.14.0";
import { messageOf } from "../../../base/problem.ts";
import { INLINE_MATH } from "./math_patterns.ts";
import type { ParserEnv } from "./parser_env.ts";
import { depthAt, firstCharAt, INTERRUPTS, textAt } from "./parser_helpers.ts";

const INLINE = new RegExp(INLINE_MATH, "y");
/** Matches a price or a shell variable that is followed by ordinary words. */
const PROSE = /^\$(\d|[A-Z_]{2})[^\\]*\s[a-z]{2,}\s/;
const DISPLAY = [
  { start: /^\$\$/, end: "$$", whole: /^\$\$([^]+)\$\$$/ },
  { start: /^\\\[$/, end: "\\]", whole: /^\\\[([^]+)\\\]$/ },
  ...["equation", "align", "alignat", "gather", "multline"].map((name) => ({
    start: new RegExp(String.raw`^\\begin\{${name}\*?\}`),
    end: `\\end{${name}`,
    whole: /^([^]+\})$/,
  })),
];
/** The longest formula. Without a limit, each unclosed formula would cause a search through the whole page. */
const MAX_LINES = 200;

function inlineMath(state: StateInline, silent: boolean): boolean {
  INLINE.lastIndex = state.pos;
  const found = INLINE.exec(state.src);
  if (!found || INLINE.lastIndex > state.posMax || PROSE.test(found[0])) return false;
  let mathml: string;
  try {
    mathml = temml.renderToString(found.slice(1).join(""), { throwOnError: true });
  } catch {
    // Text that is not valid TeX was not meant as a formula.
    return false;
  }
  if (!silent) {
    state.push("math", "", 0).content = mathml;
    (state.env as unknown as ParserEnv).hasMath = true;
  }
  state.pos += found[0].length;
  return true;
}

/** Finds a formula on its own lines that begins at `start`. Returns its TeX and the line after it. */
function displayedAt(
  state: StateBlock,
  start: number,
  limit: number,
): { tex: string; end: number } | undefined {
  const form = DISPLAY.find((form) => form.start.test(textAt(state, start).trimEnd()));
  if (!form) return undefined;
  const lines: string[] = [];
  for (let line = start; line < Math.min(limit, start + MAX_LINES) && !state.isEmpty(line); line++) {
    lines.push(textAt(state, line).trimEnd());
    const closer = lines.at(-1)!.indexOf(form.end, line === start ? 2 : 0);
    if (closer < 0) continue;
    // A line such as `$$a$$ and $$b$$` is a sentence with inline formulas.
    if (lines.at(-1)!.includes(form.end, closer + 2)) return undefined;
    const tex = form.whole.exec(lines.join("\n"))?.[1].trim();
    return tex ? { tex, end: line + 1 } : undefined;
  }
}

/** Converts a formula on its own lines to a `math` fence, as GitHub writes it. */
function displayMath(state: StateBlock, line: number, limit: number, silent: boolean): boolean {
  if (!"$\\".includes(firstCharAt(state, line)) || depthAt(state, line) > 3) return false;
  const found = displayedAt(state, line, limit);
  if (!found || silent) return found !== undefined;
  Object.assign(state.push("fence", "code", 0), { info: "math", content: found.tex, map: [line, found.end] });
  state.line = found.end;
  return true;
}

/** Typesets a `math` fence. If it is not valid TeX, it stays code and gets a warning. */
function typesetFence(token: Token, env: ParserEnv): void {
  try {
    const mathml = temml.renderToString(token.content, { displayMode: true, throwOnError: true });
    Object.assign(token, { type: "math", content: `<div class="lp-math" tabindex="0">${mathml}</div>\n` });
    env.hasMath = true;
  } catch (error) {
    const reason = messageOf(error).trim().replace(/ at (position \d+|end of input)[^]*/, "");
    env.warn(token, `The formula is shown as code: ${reason}`);
  }
}

function typesetFences({ tokens, env }: StateCore): void {
  for (const token of tokens) {
    if (token.type === "fence" && token.info === "math") typesetFence(token, env as unknown as ParserEnv);
  }
}

export default function math(md: MarkdownIt): void {
  md.inline.ruler.before("escape", "math", inlineMath);
  md.block.ruler.before("table", "math", displayMath, INTERRUPTS);
  md.core.ruler.push("math", typesetFences);
  md.renderer.rules.math = (tokens, i) => tokens[i].content;
}
