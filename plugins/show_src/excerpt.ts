import { dirname, relative, resolve } from "node:path";
import { BlockFailure, escapeRegExp, type ProjectInfo, statOf } from "../../core/contract/mod.ts";
import { sourcesIn, textIfContains } from "./search.ts";

export interface Excerpt {
  /** The absolute path. */
  file: string;
  /** The number of the first quoted line, counted from 1. */
  line: number;
  code: string;
}

async function filesIn(dir: string, { root, docs, site, repo }: ProjectInfo): Promise<string[]> {
  // If the pages are in the project's root, the folder above them is outside the project, so the root is tried first.
  const starts = docs === root ? [root, dirname(docs)] : [dirname(docs), root];
  const folder = starts.map((start) => resolve(start, dir)).find(statOf);
  if (!folder) throw new BlockFailure(`Cannot search "${dir}": no such directory`);
  return statOf(folder)!.isFile ? [folder] : await sourcesIn(folder, repo, site);
}

function dedent(lines: string[]): string {
  let margin: string | undefined;
  for (const line of lines.filter((line) => line.trim())) {
    margin ??= /^[ \t]*/.exec(line)![0];
    while (!line.startsWith(margin)) margin = margin.slice(0, -1);
  }
  return lines.map((line) => line.trim() && line.slice(margin!.length)).join("\n");
}

/** @throws {BlockFailure} Unless one file below `dir` has the marker, on two lines. */
export async function findExcerpt(delim: string, dir: string, project: ProjectInfo): Promise<Excerpt> {
  const marker = `:docs:${delim}`;
  // `a-b` and `a.b` are other names than `a`, but `a-->` ends a comment.
  const pattern = new RegExp(`${escapeRegExp(marker)}(?![-.]?[\\p{L}\\p{N}_])`, "u");
  const found = (await filesIn(dir, project)).flatMap((file) => {
    const text = textIfContains(":docs:", file);
    return pattern.test(text) ? [{ file, lines: text.split("\n") }] : [];
  });
  const refusal = (why: string): Error => new BlockFailure(`Cannot quote "${marker}": ${why}`);
  const names = found.map(({ file }) => `"${relative(project.root, file)}"`).join(", ");
  if (!found.length) {
    throw refusal(
      `no file in "${dir}" has this marker. Hidden and ignored files, and those over 1 MB, are skipped`,
    );
  }
  if (found.length > 1) throw refusal(`the marker is in ${found.length} files, expected one: ${names}`);
  const [{ file, lines }] = found;
  const marked = lines.flatMap((line, i) => pattern.test(line) ? [i + 1] : []);
  if (marked.length !== 2) {
    const where = marked.length === 1 ? `only on line ${marked[0]}` : `on lines ${marked.join(", ")}`;
    throw refusal(`${names} has the marker ${where}, expected it exactly twice`);
  }
  return { file, line: marked[0] + 1, code: dedent(lines.slice(marked[0], marked[1] - 1)) };
}
