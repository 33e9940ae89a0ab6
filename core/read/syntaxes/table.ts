/** The example syntaxes. To add one, write a folder that exports a `Syntax`, and list it here. */
import type { Block } from "../../model/block.ts";
import type { SyntaxMatcher } from "../../model/comparison.ts";
import type { Project } from "../../model/project.ts";
import type { CodeText, Syntax, SyntaxContext } from "../../model/syntax.ts";
import type { Value } from "../../model/value.ts";
import { cram } from "./cram/mod.ts";
import { doctest } from "./doctest/mod.ts";
import { firstLineOf, STATUS_LINE } from "./http/start_line_patterns.ts";
import { http } from "./http/mod.ts";
import { resultComments } from "./result_comments/mod.ts";
import { shell } from "./shell/mod.ts";
import { testcode } from "./testcode/mod.ts";

/** The first one that recognizes a body reads it. */
export const SYNTAXES: Syntax[] = [shell, doctest, testcode, cram, resultComments, http];

/** The syntax of a body, if it has one. With a `mode`, only the syntaxes that run in that mode count. */
export function syntaxOf(code: CodeText, mode?: string): Syntax | undefined {
  return SYNTAXES.find((syntax) => (mode ?? syntax.mode) === syntax.mode && syntax.recognizes(code));
}

/** Lets each syntax parse those bodies of a page together that it is likely to be asked for. */
export async function preloadSyntaxes(codes: readonly CodeText[], context: SyntaxContext): Promise<void> {
  for (const [syntax, own] of Map.groupBy(codes, (code) => syntaxOf(code))) {
    const reader = own.length > 1 ? await syntax?.reader() : undefined;
    if (reader && "preload" in reader) await reader.preload?.(own, context);
  }
}

/** The blocks of a page, without the unmarked ones that their syntax finds needless. */
export function selected(blocks: readonly Block[]): Block[] {
  return SYNTAXES.reduce((all, syntax) => syntax.select?.(all) ?? all, [...blocks]);
}

/**
 * The syntax of a block's transcript. The output below a block with `shown=next` is compared like that of a shell, unless
 * the block is a request, or a step such as `curl -i` whose output the page shows as a response.
 */
export function syntaxOfBlock({ transcript, mode, step, shown }: Block): Syntax {
  const showsResponse = !!shown &&
    (mode === http.mode || (!!step && STATUS_LINE.test(firstLineOf(shown.lines))));
  return SYNTAXES.find(({ name }) => name === transcript?.notation) ?? (showsResponse ? http : shell);
}

/** The matcher of a syntax, with what the parameter `match` changes about it. */
export async function matcherOf(syntax: Syntax, match: Value | undefined): Promise<SyntaxMatcher> {
  const matcher = await syntax.matcher();
  // The other syntaxes have a form of their own for what they show.
  if (match !== "json" || (syntax !== shell && syntax !== doctest)) return matcher;
  const { compareJson } = await import("./json/match.ts");
  return { ...matcher, compare: (input) => compareJson(input, matcher.compare) };
}

/**
 * Lets each syntax add to its examples what depends on the page's other blocks or on the project. See `Syntax.link`.
 */
export async function linked(blocks: readonly Block[], file: string, project: Project): Promise<Block[]> {
  let all = [...blocks];
  for (const syntax of SYNTAXES) all = await syntax.link?.(all, file, project) ?? all;
  return all;
}
