import type { PageInfo } from "../../core/contract/mod.ts";

/** Where a block's body is: the file's absolute path, its name for messages, and the line at which the body starts. */
export function bodyLocation(page: PageInfo): { file: string; path: string; line: number } {
  const { file, path } = page.bodyFile ?? page;
  return { file, path, line: Math.max(1, page.bodyLine) };
}
