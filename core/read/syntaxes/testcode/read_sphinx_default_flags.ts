/** Gives the examples of Sphinx's directives the flags of `doctest_default_flags`. conf.py is only read, and never run. */
import { isInside, statOf } from "../../../base/files/fs.ts";
import { dirname, join } from "../../../base/files/posix_path.ts";
import { textOf } from "../../../base/text/decode.ts";
import type { Block } from "../../../model/block.ts";
import { mayRead, type Project } from "../../../model/project.ts";

const SPHINX_DEFAULT = ["ELLIPSIS", "IGNORE_EXCEPTION_DETAIL", "DONT_ACCEPT_TRUE_FOR_1"];
/** The value is names joined by `|`, on one line or in parentheses. */
const SETTING = /^doctest_default_flags\b[^=\n]*=[ \t]*(\([^)]*\)|(?:\\\r?\n|.)*)/m;

/** The flags that the nearest conf.py above a page turns on. */
function flagNamesFor(file: string, project: Project): string[] {
  for (let folder = dirname(file);; folder = dirname(folder)) {
    const path = join(folder, "conf.py");
    if (statOf(path)?.isFile && mayRead(project, path)) {
      const [, value] = SETTING.exec(textOf(Deno.readFileSync(path)).replace(/#.*/g, "")) ?? [];
      return value === undefined ? SPHINX_DEFAULT : value.match(/\b(?!SKIP\b)[A-Z][A-Z_\d]+\b/g) ?? [];
    }
    if (folder === dirname(folder) || !isInside(project.repo, dirname(folder))) return SPHINX_DEFAULT;
  }
}

export function withDefaultFlags(blocks: readonly Block[], file: string, project: Project): Block[] {
  const flags = Object.fromEntries(flagNamesFor(file, project).map((name) => [name, true]));
  return blocks.map((block) => {
    if (!block.transcript?.examples[0]?.isSphinxTest) return block;
    const examples = block.transcript.examples.map((each) => ({
      ...each,
      flags: { ...flags, ...each.flags },
    }));
    return { ...block, transcript: { ...block.transcript, examples } };
  });
}
