import { relative } from "../../base/files/posix_path.ts";
import { textOf, withUnixLines } from "../../base/text/decode.ts";
import type { BodyFile } from "../../model/block.ts";
import type { Project } from "../../model/project.ts";

/** A whole file as a body. */
export function bodyIn(file: string, { root }: Project): { body: string; bodyFile: BodyFile } {
  return {
    body: withUnixLines(textOf(Deno.readFileSync(file))).replace(/\n$/, ""),
    bodyFile: { file, path: relative(root, file), line: 1, isWhole: true },
  };
}
