/** Tells where HTML comments, and the JSX comments of some dialects, start and end. */
import type { Comment } from "../../blocks/page_structure_types.ts";
import { splitMargin } from "./fences.ts";

/** Whether a line ends inside an HTML comment, given whether it starts inside one. */
export function endsInComment(line: string, startsInside: boolean): boolean {
  if (!line.includes(startsInside ? "-->" : "<!--")) return startsInside;
  let inside = startsInside;
  let codeSpan = "";
  for (const [token] of line.matchAll(/<!--(?:-?>)?|-->|`+|\\./g)) {
    if (inside) inside = !token.endsWith(">") || token.startsWith("\\");
    else if (codeSpan) codeSpan = token === codeSpan ? "" : codeSpan;
    else if (token[0] === "`") codeSpan = token;
    else inside = token === "<!--";
  }
  return inside;
}

/**
 * Whether the `<!--` on a line starts a comment, and is not prose that mentions one.
 *
 * @param lastCommentEnd The index of the last line of the page that has a `-->`.
 */
export function startsComment(lines: readonly string[], start: number, lastCommentEnd: number): boolean {
  if (start >= lastCommentEnd) return /^ {0,3}<!--/.test(lines[start]);
  if (splitMargin(lines[start]).rest.startsWith("<") || lines[start].trimEnd().endsWith("<!--")) return true;
  // A comment that starts inside a sentence must end within its paragraph.
  for (let i = start + 1; lines[i]?.trim(); i++) if (lines[i].includes("-->")) return true;
  return false;
}

/** Whether a JSX comment starts on a line, with only tags before it. Formatters may put its brace on the line above. */
export function startsJsxComment(lines: readonly string[], at: number): boolean {
  if (!lines[at].includes("/*")) return false;
  const { rest } = splitMargin(lines[at]);
  return /^(?:<[^<>]*>\s*)*\{\s*\/\*/.test(rest) ||
    (rest.startsWith("/*") && /^[\s>]*\{\s*$/.test(lines[at - 1] ?? ""));
}

/** The comment that starts at the start of `lines[start]`, if it also ends at the end of a line before `limit`. */
export function commentAt(
  lines: readonly string[],
  start: number,
  limit: number,
  hasJsx: boolean,
): Comment | undefined {
  if (!/<!--|\/\*/.test(lines[start])) return undefined;
  const { lead, prefix, rest } = splitMargin(lines[start]);
  const [opener] = (hasJsx ? /^(?:<!--|\{\s*\/\*)/ : /^<!--/).exec(rest) ?? [];
  if (!opener) return undefined;
  const closer = opener === "<!--" ? /-->/ : /\*\/\s*\}/;
  const text: string[] = [];
  for (let i = start; i < limit; i++) {
    const margin = [prefix, prefix.trimEnd()].find((margin) => lines[i].startsWith(margin)) ?? "";
    const line = i === start ? rest.slice(opener.length) : lines[i].slice(margin.length);
    const at = line.search(closer);
    if (at < 0) text.push(line);
    else if (line.slice(at).replace(closer, "").trim()) return undefined;
    else {
      if (i === start || line.slice(0, at).trim()) text.push(line.slice(0, at).trimEnd());
      return { kind: "comment", start, end: i + 1, lead, prefix, text };
    }
  }
}
