/** The example syntaxes. To add one, write a folder that exports a `Syntax`, and list it here. */
import type { Block } from "../../model/block.ts";
import type { Project } from "../../model/project.ts";
import type { CodeText, Syntax } from "../../model/syntax.ts";
import { cram } from "./cram/mod.ts";
import { doctest } from "./doctest/mod.ts";
import { shell } from "./shell/mod.ts";
import { testcode } from "./testcode/mod.ts";

/** The first one that recognizes a body reads it. */
export const SYNTAXES: Syntax[] = [shell, doctest, testcode, cram];

/** The syntax of a body, if it has one. With a `mode`, only the syntaxes that run in that mode count. */
export function syntaxOf(code: CodeText, mode?: string): Syntax | undefined {
  return SYNTAXES.find((syntax) => (mode ?? syntax.mode) === syntax.mode && syntax.recognizes(code));
}

/** The syntax of a block's transcript. The output below a block with `shown=next` is compared like that of a shell. */
export function syntaxOfBlock({ transcript }: Block): Syntax {
  return SYNTAXES.find(({ name }) => name === transcript?.notation) ?? shell;
}

/** The blocks of a page, with what their examples learn from each other and from the project. */
export async function linked(blocks: readonly Block[], file: string, project: Project): Promise<Block[]> {
  let all = [...blocks];
  for (const syntax of SYNTAXES) all = await syntax.link?.(all, file, project) ?? all;
  return all;
}
