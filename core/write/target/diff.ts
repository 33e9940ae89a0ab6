import { createTwoFilesPatch } from "npm:diff@9.0.0";

/** A unified diff of two versions of a file. */
export function unifiedDiff(path: string, before: string, after: string): string {
  return createTwoFilesPatch(path, path, before, after).replace(/^(Index.*\n)?=+\n/, "");
}
