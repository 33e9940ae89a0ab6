/** `lp init` */
import { writeFile } from "../base/files/safe_write.ts";
import { basename, join, relative } from "../base/files/posix_path.ts";
import { linkStatOf, statOf } from "../base/files/fs.ts";
import type { Options } from "../model/options.ts";
import { openProject } from "../read/project/open_project.ts";
import { settingsOf } from "./engine/settings.ts";
import starterPage from "./starter_page.md" with { type: "text" };

/** Writes a starter page and config where there are none, and says what it did. */
export async function init(options: Options): Promise<string[]> {
  const { root, cwd, docs = join(root, "docs"), configFile } = await openProject(settingsOf(options).project);
  const homePage = ["index.md", "README.md"].map((name) => join(docs, name)).find(statOf);
  const files = [
    [configFile ?? join(root, "lp.yml"), `site_name: ${JSON.stringify(basename(root))}\n`],
    [homePage ?? join(docs, "index.md"), starterPage],
  ];
  return files.map(([file, content]) => {
    if (linkStatOf(file)) return `Kept ${relative(cwd, file)}, which is already there`;
    writeFile(file, content, { replaces: "nothing" });
    return `Wrote ${relative(cwd, file)}`;
  });
}
