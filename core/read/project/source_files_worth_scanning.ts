/** Decides which files of source code are worth scanning for examples. */
import { isInside, statOf } from "../../base/files/fs.ts";
import { dirname, relative } from "../../base/files/posix_path.ts";
import { textOf } from "../../base/text/decode.ts";
import type { Project } from "../../model/project.ts";
import { formatOf } from "../formats/table.ts";
import { type IsIgnored, rulesAbove, withRulesOf } from "./walk_with_gitignore.ts";

/** The folders of installed Python packages, and the names of minified files. */
const NOT_AUTHORED = /(?:^|\/)(?:site|dist)-packages\/|[.-]min\.\w+$/;
/** A file whose lines are longer than this on average counts as minified. */
const MINIFIED_LINE = 500;

function isMinified(text: string): boolean {
  let lines = 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
  return text.length > lines * MINIFIED_LINE;
}

/**
 * Returns a test for the files in the docs folder that git ignores. The search for pages does not apply `.gitignore`
 * there.
 */
function ignoredInDocs({ docs, repo }: Project): (file: string) => Promise<boolean> {
  const known = new Map<string, Promise<IsIgnored>>();
  const rulesIn = (folder: string): Promise<IsIgnored> =>
    known.getOrInsertComputed(folder, async () => {
      const above = await (folder === docs ? rulesAbove(folder, repo) : rulesIn(dirname(folder)));
      return above(folder, true) ? () => true : await withRulesOf(folder, above);
    });
  return async (file) => !!docs && isInside(docs, file) && (await rulesIn(dirname(file)))(file, false);
}

/**
 * Leaves out the source files that have no examples, and those that are installed, minified or ignored by git.
 *
 * @param isNamed Whether the user has named this file itself. It is then left out only if it has no examples.
 */
export async function filterSourceCode(
  files: readonly string[],
  isNamed: (file: string) => boolean,
  project: Project,
): Promise<string[]> {
  const isIgnored = ignoredInDocs(project);
  const isWanted = async (file: string): Promise<boolean> => {
    const format = formatOf(file);
    if (!format?.mayHaveExamples || !statOf(file)?.isFile) return true;
    if (!isNamed(file) && (NOT_AUTHORED.test(relative(project.root, file)) || await isIgnored(file))) {
      return false;
    }
    let text: string;
    try {
      text = textOf(Deno.readFileSync(file));
    } catch {
      // Loading the page reports why the file cannot be read.
      return true;
    }
    return format.mayHaveExamples(text) && (isNamed(file) || !isMinified(text));
  };
  const wanted: string[] = [];
  for (const file of files) if (await isWanted(file)) wanted.push(file);
  return wanted;
}
