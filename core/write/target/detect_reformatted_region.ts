/** Tells whether a region differs from the output only because a formatter has changed its layout. */
import { loadAll } from "js-yaml";
import markdownIt from "markdown-it";

const parser = markdownIt({ html: true });

/** A fence's code, without what a formatter may change. */
function normalizedCode(code: string, lang: string): string {
  if (/^json/i.test(lang)) return code.replace(/("(?:\\.|[^"\\])*")|\s+/g, "$1");
  try {
    if (/^ya?ml\b/i.test(lang)) return JSON.stringify([loadAll(code), code.match(/(?<=^|\s)#.*\S/gm)]);
  } catch {
    // A formatter does not change code that it cannot parse.
  }
  return code.split("\n").map((line) => line.trimEnd()).join("\n").replace(/^\n+/, "").trimEnd();
}

function outdented(code: string): string {
  const width = (code.match(/^[ \t]*(?=\S)/gm) ?? []).reduce(
    (least, { length }) => Math.min(least, length),
    code.length,
  );
  return code.replace(new RegExp(`^[ \\t]{${width}}`, "gm"), "");
}

function meaningOf(lines: readonly string[], change: (code: string) => string = String): string {
  const tokens = parser.parse(lines.join("\n"), {});
  const code = tokens.filter(({ type }) => type === "fence").map((token) => {
    const essence = normalizedCode(change(token.content), token.info);
    token.content = "";
    return essence;
  });
  const html = parser.renderer.render(tokens, parser.options, {});
  return JSON.stringify([code, html.replace(/(<pre[^]*?<\/pre>)|\s+/g, (_, pre) => pre ?? " ")]);
}

/** Whether `shown` may be what a formatter has made of `written`. `deno fmt` outdents code. */
export const isReformatted = (shown: readonly string[], written: readonly string[]): boolean =>
  [meaningOf(written), meaningOf(written, outdented)].includes(meaningOf(shown));
