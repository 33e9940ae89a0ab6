/** `lp plugins fetch`: downloads everything that the pages would download on first use. No block runs. */
import { ICON_CODE, iconFile } from "../base/install/icon_sets.ts";
import { libraryText } from "../base/install/load_npm_package_file.ts";
import { installFolder, outerNodeModules } from "../base/install/install_folder.ts";
import { readIfExists } from "../base/files/fs.ts";
import { fetchOwnModules } from "../base/install/self_command.ts";
import { InputError, messageOf } from "../base/problem.ts";
import { BUILT_IN_MODES } from "../model/built_in_modes.ts";
import { type Modes, splitMode } from "../evaluate/modes/load_mode.ts";
import { SHARED_ASSETS } from "../evaluate/modes/validate_plugin.ts";
import { sourceFiles } from "../evaluate/modes/plugin_source_files.ts";
import { CACHE_SUFFIX } from "../model/file_names.ts";
import type { Options } from "../model/options.ts";
import type { Page } from "../model/page.ts";
import manifest from "../../package.json" with { type: "json" };
import { Engine } from "./engine/engine.ts";

const ASSET = /npm:(?:@[\w.-]+\/)?[\w.-]+@\d[\w.+-]*\/[\w./@-]+\.(?:m?js|css)\b/g;

const textIn = (file: string): string => new TextDecoder().decode(readIfExists(file));

/** Finds the npm files that a plugin's source or a cache refers to, directly or by the name of a shared asset. */
function assetsIn(text: string): string[] {
  const shared = Object.entries(SHARED_ASSETS).filter(([name]) => new RegExp(`["']${name}["']`).test(text));
  return (text + JSON.stringify(shared)).match(ASSET) ?? [];
}

/** Loads a mode, which fetches its code, and gives the npm files that its results need. */
async function needsOfMode(name: string, page: Page, modes: Modes): Promise<readonly string[]> {
  const origin = modes.origins.find(name, page.file);
  await modes.load(name, page);
  if (origin.kind === "built-in") return BUILT_IN_MODES[origin.name].libraries ?? [];
  return "file" in origin ? sourceFiles(origin.file).map(textIn).flatMap(assetsIn) : [];
}

/** Fetches lp's own libraries, unless a package manager has installed them. Deno would fetch each on first use. */
async function fetchOwnLibraries(): Promise<void> {
  const home = installFolder();
  if (outerNodeModules(home ?? "")) return;
  const names = Object.entries(manifest.dependencies).map(([name, version]) => `npm:${name}@${version}`);
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["cache", "--quiet", ...home ? ["--config", `${home}deno.json`] : ["--no-config"], ...names],
    env: { NO_COLOR: "1" },
  }).output();
  if (success) return;
  throw new InputError(
    `Cannot get lp's libraries from npm: ${
      new TextDecoder().decode(stderr).split("\n")[0].replace(/^error: /, "")
    }`,
  );
}

/**
 * Fetches everything, and gives a summary for the user.
 *
 * @throws {InputError} For the first thing that cannot be fetched, at the line that needs it.
 */
export async function fetchAll(options: Options): Promise<string> {
  await using engine = await Engine.open(options);
  const { pages } = await engine.load(engine.newLog());
  await fetchOwnLibraries();
  await fetchOwnModules();
  const packages = new Set<string>();
  const get = async (
    page: Page,
    line: number,
    find: () => Promise<readonly string[]> | string[],
  ): Promise<void> => {
    try {
      for (const specifier of await find()) {
        const [, id] = /^npm:(.+?@[^/]+)/.exec(specifier)!;
        if (packages.size < packages.add(id).size) await libraryText(specifier);
      }
    } catch (error) {
      throw new InputError(messageOf(error), line, page.path);
    }
  };
  for (const page of pages) {
    for (const { mode, line } of page.blocks) {
      for (const stage of mode.split("|")) {
        await get(page, line, () => needsOfMode(splitMode(stage).name, page, engine.runtime.modes));
      }
    }
    await get(page, 0, () => textIn(page.file + CACHE_SUFFIX).match(ASSET) ?? []);
    const icons = page.lines.join("\n").matchAll(new RegExp(ICON_CODE, "g"));
    await get(
      page,
      0,
      () => Array.from(icons, ([, name]) => iconFile(name)!.replace(/(?<=@\d[^/]*\/).*/, "package.json")),
    );
  }
  return `These pages now need no network${
    packages.size ? `. They use ${[...packages].sort().join(", ")}` : ""
  }`;
}
