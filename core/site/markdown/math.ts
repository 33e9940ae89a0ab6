/** TeX between dollars, as MathML. Manuals are full of prices and shell variables, so in doubt a dollar is text. */
import type { MarkdownIt, StateBlock, StateCore, StateInline, Token } from "markdown-it";
import { messageOf } from "../../problem.ts";
import type { PageEnv } from "./mod.ts";
import { INLINE_MATH } from "./extensions.ts";
import { depthAt, firstCharAt, INTERRUPTS, textAt } from "./tokens.ts";
import temml from "npm:temml@0.14.0";

const INLINE = new RegExp(INLINE_MATH, "y");
/** A price or a variable, and then plain words. */
const PROSE = /^\$(\d|[A-Z_]{2})[^\\]*\s[a-z]{2,}\s/;
const DISPLAY = [
  { start: /^\$\$/, whole: /^\$\$((?:(?!\$\$)[^])+)\$\$$/ },
  { start: /^\\\[$/, whole: /^\\\[([^]+)\\\]$/ },
  {
    start: /^\\begin\{(equation|align(at)?|gather|multline)\*?\}/,
    whole: /^(\\begin\{([a-z]+\*?)\}[^]*\\end\{\2\})$/,
  },
];

function inlineMath(state: StateInline, silent: boolean): boolean {
  INLINE.lastIndex = state.pos;
  const found = INLINE.exec(state.src);
  if (!found || INLINE.lastIndex > state.posMax || PROSE.test(found[0])) return false;
  let mathml: string;
  try {
    mathml = temml.renderToString(found.slice(1).join(""), { throwOnError: true });
  } catch {
    // What is no TeX was not meant as a formula.
    return false;
  }
  if (!silent) {
    state.push("math", "", 0).content = mathml;
    (state.env as unknown as PageEnv).hasMath = true;
  }
  state.pos += found[0].length;
  return true;
}

/** A formula on lines of its own becomes the fence that GitHub has for it. */
function displayMath(state: StateBlock, start: number, limit: number, silent: boolean): boolean {
  if (!"$\\".includes(firstCharAt(state, start)) || depthAt(state, start) > 3) return false;
  const form = DISPLAY.find((form) => form.start.test(textAt(state, start).trimEnd()));
  const lines: string[] = [];
  for (let line = start; form && line < limit && !state.isEmpty(line); line++) {
    lines.push(textAt(state, line).trimEnd());
    const tex = form.whole.exec(lines.join("\n"))?.[1];
    if (tex === undefined) continue;
    if (silent) return true;
    Object.assign(state.push("fence", "code", 0), {
      info: "math",
      content: tex.trim(),
      map: [start, line + 1],
    });
    state.line = line + 1;
    return true;
  }
  return false;
}

/** A fence that is no TeX stays code. */
function typesetFence(token: Token, env: PageEnv): void {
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
    if (token.type === "fence" && token.info === "math") typesetFence(token, env as unknown as PageEnv);
  }
}

export default function math(md: MarkdownIt): void {
  md.inline.ruler.before("escape", "math", inlineMath);
  md.block.ruler.before("table", "math", displayMath, INTERRUPTS);
  md.core.ruler.push("math", typesetFences);
  md.renderer.rules.math = (tokens, i) => tokens[i].content;
}
