import { linkStatOf } from "../../base/files/fs.ts";
import { resolve } from "../../base/files/posix_path.ts";
import type { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { environmentOf, type Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { SECRET_NAME, type Variables } from "../../shell/output/mask_secrets.ts";

/** The folder and the variables that all blocks of a page start with. */
export interface PageEnv {
  /** The project root, or the page's temporary folder. */
  startDir: string;
  /** The object is frozen, so values that are computed from it can be cached. */
  env: Record<string, string>;
  /** The variables whose names say that they hold secrets. */
  secretVariables: Variables;
  /** When the page started, by `Date.now()`. */
  startedAt: number;
  /** The absolute paths of the files that its steps name, from the start folder, and that did not exist then. */
  missingFiles: string[];
}

/** @param scratch Gives the page's temporary folder, if its format asks for one. */
export function pageEnvOf(page: Page, project: Project, scratch: () => ScratchFolder): PageEnv {
  const { start, folders = {}, env: added } = page.tempDir ?? {};
  const paths = new Map<string, string>();
  const pathOf = (name: string): string => paths.getOrInsertComputed(name, () => scratch().folder(name));
  const env = environmentOf(page, project);
  // In a program made by "deno compile", the executable is lp itself.
  if (!Deno.build.standalone) env.LP_DENO = Deno.execPath();
  for (const [name, folder] of Object.entries(folders)) env[name] = pathOf(folder);
  const startDir = start === undefined ? project.root : pathOf(start);
  const named = page.blocks.flatMap(({ step, params: { file, scratch } }) =>
    step && file && !scratch ? [resolve(startDir, String(file))] : []
  );
  return {
    startDir,
    startedAt: Date.now(),
    missingFiles: named.filter((path) => !linkStatOf(path)),
    env: Object.freeze(Object.assign(env, added)),
    secretVariables: Object.keys(env).filter((name) => SECRET_NAME.test(name)).map((
      name,
    ) => [name, env[name]]),
  };
}
