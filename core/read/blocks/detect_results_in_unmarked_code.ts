/**
 * Parses a page's unmarked code blocks to find those that state a result. For speed, loading a page only guesses
 * that.
 */
import type { Page } from "../../model/page.ts";
import type { InertCode } from "../../model/scanned_document.ts";
import type { CodeText, SyntaxContext } from "../../model/syntax.ts";
import { preloadSyntaxes, syntaxOf } from "../syntaxes/table.ts";

/**
 * Returns the page with `statesResult` set on each code block that does not run and that a parser can read. The code
 * is only parsed.
 */
export async function withParsedInertCode(page: Page, context: SyntaxContext): Promise<Page> {
  const unknown = new Map(page.inertCode.flatMap((inert): [InertCode, CodeText][] => {
    const { lines, lang, params, outputOf, statesResult } = inert;
    const code = { lines, lang, params: { ...params, examples: true }, isMarked: false };
    return !outputOf && statesResult === undefined && syntaxOf(code)?.needsExamples ? [[inert, code]] : [];
  }));
  await preloadSyntaxes([...unknown.values()], context);
  const inertCode: InertCode[] = [];
  for (const inert of page.inertCode) {
    const code = unknown.get(inert);
    const location = { lineOf: () => inert.line, rangeOf: () => undefined, presets: context.presets };
    const read = code && await (await syntaxOf(code)!.reader()).read(code, location, context);
    inertCode.push(read?.program ? { ...inert, statesResult: read.program.statesResult } : inert);
  }
  return { ...page, inertCode };
}
