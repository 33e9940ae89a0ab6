/** Gives Python examples the flags that a project sets for all of them, in pytest's `doctest_optionflags`. */
import { isInside, readIfExists, statOf } from "../../../base/files/fs.ts";
import { dirname, join } from "../../../base/files/posix_path.ts";
import { textOf } from "../../../base/text/decode.ts";
import type { Block } from "../../../model/block.ts";
import { mayRead, type Project } from "../../../model/project.ts";
import type { Example } from "../../../model/transcript.ts";
import { parseFlags } from "./flags.ts";

/** The files that pytest reads, in its order, each with the sections that can hold its settings. */
const SECTIONS: Record<string, string[]> = {
  "pytest.toml": ["pytest"],
  "pytest.ini": ["pytest"],
  ".pytest.ini": ["pytest"],
  "pyproject.toml": ["tool.pytest.ini_options", "tool.pytest"],
  "tox.ini": ["pytest"],
  "setup.cfg": ["tool:pytest"],
};
/** The value reaches to the next key. It is a list of names in both INI and TOML, so neither needs a parser here. */
const SETTING = /^[ \t]*doctest_optionflags[ \t]*[=:]([^=]*?)(?=^[ \t]*[\w.-]+[ \t]*[=:]|(?![^]))/m;

/** The text of one of these sections, without its comments. */
function sectionOf(text: string, names: readonly string[]): string | undefined {
  const pieces = text.replace(/(?:^|[ \t])[#;].*/gm, "").split(/^[ \t]*\[+([\w.:" -]+)\]+[ \t]*$/m);
  const index = pieces.findIndex((name, i) => i % 2 === 1 && names.includes(name.trim()));
  return index < 0 ? undefined : pieces[index + 1];
}

/** Reads the flags from the nearest file that has a section for pytest, as pytest does. */
function flagsFor(file: string, project: Project): Example["flags"] {
  for (let folder = dirname(file);; folder = dirname(folder)) {
    for (const [name, sections] of Object.entries(SECTIONS)) {
      const path = join(folder, name);
      const bytes = statOf(path)?.isFile && mayRead(project, path) ? readIfExists(path) : undefined;
      const section = bytes && sectionOf(textOf(bytes), sections);
      if (section === undefined) continue;
      const names = SETTING.exec(section)?.[1].match(/\w+/g) ?? [];
      return parseFlags(names.filter((name) => name !== "SKIP").map((name) => `+${name}`).join(" ")).flags;
    }
    if (folder === dirname(folder) || !isInside(project.repo, dirname(folder))) return undefined;
  }
}

/** An example's own flags override those of the project. */
export function withProjectFlags(
  blocks: readonly Block[],
  notation: string,
  file: string,
  project: Project,
): Block[] {
  const flags = flagsFor(file, project);
  return blocks.map((block) => {
    if (!flags || block.transcript?.notation !== notation) return block;
    const examples = block.transcript.examples.map((each) => ({
      ...each,
      flags: { ...flags, ...each.flags },
    }));
    return { ...block, transcript: { ...block.transcript, examples } };
  });
}
