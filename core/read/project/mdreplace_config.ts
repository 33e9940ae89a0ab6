import { join, resolve } from "../../base/files/posix_path.ts";
import type { Project } from "../../model/project.ts";
import { isDict } from "../../model/value.ts";

/** An option of the replace step, from the config's top or from under `replace`. */
export function optionOf({ config }: Project, name: "replacement_file" | "separator"): string | undefined {
  const own = isDict(config.replace) ? config.replace : {};
  const value = config[name] ?? own[name] ?? (name === "separator" ? own.seperator : undefined);
  return value as string | undefined;
}

/** The files that may hold the table of replacements. The first one that exists is used. */
export function tableFiles(project: Project): string[] {
  const folder = project.docs ?? project.root;
  const named = optionOf(project, "replacement_file");
  return named
    ? [resolve(folder, named)]
    : ["ts", "js", "py"].map((ending) => join(folder, `mdreplace.${ending}`));
}
