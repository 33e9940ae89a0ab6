/** The files that `lp update` writes besides the pages: pictures, recordings, and the files that plugins keep. */
import { assertWritable, Refusal, writeFile } from "../base/files/safe_write.ts";
import { dirname, relative } from "../base/files/posix_path.ts";
import { hasContent, statOf } from "../base/files/fs.ts";
import { InputError } from "../base/problem.ts";
import { isPublishable } from "../read/formats/table.ts";
import type { EvaluatedPage, SideFile } from "../model/outcome.ts";
import type { PageChanges } from "../write/target/page_update_edits.ts";
import { contentOf } from "../write/target/add_page_assets.ts";

/** A file that is missing, or whose content differs from what it should be. */
export interface OutdatedFile extends SideFile {
  /** Its path from the page's folder. */
  name: string;
  /** The line of the block that makes the file. */
  line: number;
  /** Whether lp may replace an existing file of this name, because the page gives the name or lp generated it. */
  mayReplace: boolean;
  /** Whether a block in the sandbox made it. Such a block must not be able to write a file outside the sandbox. */
  isSandboxed: boolean;
}

export async function outdatedFilesOf(
  { page, outcomes }: EvaluatedPage,
  pictures: PageChanges["pictures"],
): Promise<OutdatedFile[]> {
  const all = new Map<string, Omit<OutdatedFile, "name" | "isSandboxed">>();
  for (const [path, { file, ...rest }] of pictures) {
    all.set(path, { ...rest, path, content: await contentOf(file) });
  }
  for (const { block: { line }, sideFiles = [] } of outcomes) {
    for (const sideFile of sideFiles) all.set(sideFile.path, { ...sideFile, line, mayReplace: true });
  }
  const sandboxedLines = new Set(
    page.blocks.filter(({ isSandboxed }) => isSandboxed).map(({ line }) => line),
  );
  return [...all.values()].filter(({ path, content }) => !hasContent(path, content))
    .map((file) => ({
      ...file,
      name: relative(dirname(page.file), file.path),
      isSandboxed: sandboxedLines.has(file.line),
    }));
}

/** Returns the message that `lp update --check` prints for an outdated file. */
export const describeOutdated = ({ name, path }: OutdatedFile): string =>
  `The ${isPublishable(name) || name.endsWith(".cast") ? "file" : "picture"} "${name}" is ${
    statOf(path) ? "out of date" : "missing"
  }`;

/** @throws {InputError} When one of them would replace a file of the user's. Then none is written. */
export function writeSideFiles(files: readonly OutdatedFile[]): void {
  const policyOf = (
    { mayReplace }: OutdatedFile,
  ) => ({ replaces: mayReplace ? "named" : "nothing" } as const);
  for (const file of files) {
    try {
      assertWritable(file.path, policyOf(file));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new InputError(`Not updated. Cannot write "${file.name}": ${error.message}`, file.line);
    }
  }
  for (const file of files) writeFile(file.path, file.content, policyOf(file));
}
