/** Chooses the files that `lp adopt` reads, and counts the examples in those that it cannot read. */
import { isInside, readIfExists, statOf } from "../../../base/files/fs.ts";
import { extname, relative } from "../../../base/files/posix_path.ts";
import { textOf } from "../../../base/text/decode.ts";
import type { Sources } from "../../../model/source_files.ts";
import { languageOf } from "../../../read/header/language.ts";
import type { CandidatePage } from "./read_candidates.ts";

/**
 * Matches the paths that are skipped: changelogs, which describe old versions, and files that are not the project's
 * own docs or are wrong on purpose.
 */
const PASSED_OVER = new RegExp(
  [
    String
      .raw`(^|/)(change-?logs?|changes|history|news|release[-_ ]?notes|releases|whats[-_]?new)([-_.][^/]*\.(md|rst)$|\.(md\w?|markdown|rst|txt)$|(\.d)?/)`,
    String
      .raw`(^|/)_*(vendor(ed)?|third[-_]?party|bower_components|fixtures?|test[-_]?data|snapshots|tests?)_*/`,
  ].join("|"),
  "i",
);
const UNREAD_DOCS = /\.(a(scii)?doc|org|ipynb|texi(nfo)?|pod|rdoc|textile|[rq]md|txt|tex|html|[1-8])$/i;
const FIRST_PROMPT = /(?<!^[\s"]*(?:\$|>>>) .*\n)^[ \t"]*(?:\$|>>>) \S/gm;
/** The prompts and result comments of other languages. */
const OTHER_RESULT = /(?:#|\/\/|--|;) ?=> \S|^\s*(?:irb|iex|ghci|julia|scala|user=|php )\S*> \S/m;
const MAX_FILE_SIZE = 1 << 20;

/** Whether a file was found in a folder, and is of a kind that `lp adopt` takes only when it is named. */
function isPassedOver(file: string, { given }: Sources): boolean {
  return given.every((path) => !isInside(path, file) || PASSED_OVER.test(relative(path, file)));
}

export const filesToTry = (sources: Sources): string[] =>
  sources.pages.filter((file) => !isPassedOver(file, sources));

/** Counts the examples that lp cannot read, by the kind of file or of code block that has them. */
export class UnreadExamples {
  readonly counts = new Map<string, number>();

  #add(kind: string, count: number): void {
    if (count) this.counts.set(kind, (this.counts.get(kind) ?? 0) + count);
  }

  addOtherFiles(sources: Sources): void {
    const pages = new Set(sources.pages);
    for (const file of sources.files) {
      if (!UNREAD_DOCS.test(file) || pages.has(file) || isPassedOver(file, sources)) continue;
      const bytes = (statOf(file)?.size ?? Infinity) < MAX_FILE_SIZE ? readIfExists(file) : undefined;
      this.#add(
        `${extname(file).toLowerCase()} files`,
        bytes && textOf(bytes).match(FIRST_PROMPT)?.length || 0,
      );
    }
  }

  addCodeBlocks({ page }: CandidatePage): void {
    for (const part of page.parts) {
      if (part.kind !== "code" || !OTHER_RESULT.test(part.fence.body.join("\n"))) continue;
      this.#add(`${languageOf(part.fence.info).toLowerCase() || "plain"} code blocks`, 1);
    }
  }
}
