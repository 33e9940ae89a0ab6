import type { PageInfo } from "../../core/contract/mod.ts";

/** The file that holds a block's body, absolute and as messages name it, and the body's first line there. */
export function bodyLocation(page: PageInfo): { file: string; path: string; line: number } {
  const { file, path } = page.bodyFile ?? page;
  return { file, path, line: Math.max(1, page.bodyLine) };
}
