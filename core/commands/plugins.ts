/** `lp plugins list` and `lp plugins update` */
import { relative } from "../base/files/posix_path.ts";
import { InputError, UsageError } from "../base/problem.ts";
import { splitMode } from "../evaluate/modes/load_mode.ts";
import type { ModeOrigin } from "../evaluate/modes/find_plugin_source.ts";
import { LOCK_NAME } from "../model/file_names.ts";
import type { Options } from "../model/options.ts";
import type { Params } from "../model/value.ts";
import { Engine } from "./engine/engine.ts";

export interface ModeListing {
  name: string;
  /** "built-in", a path from the project root, or a URL. */
  from: string;
  /** Set only for a restricted plugin. */
  allow?: Params;
}

/** The modes that have a name, then those that pages name by a path or a URL. No plugin is loaded. */
async function originsOf(engine: Engine): Promise<ModeOrigin[]> {
  const { origins } = engine.runtime.modes;
  const found = new Map(origins.names().map((name) => [name, origins.find(name)]));
  const { pages } = await engine.load(engine.newLog()).catch((error) => {
    if (error instanceof UsageError && !engine.settings.paths.length) return { pages: [] };
    throw error;
  });
  for (const { blocks, file } of pages) {
    for (const { name } of blocks.flatMap(({ mode }) => mode.split("|").map(splitMode))) {
      try {
        const origin = origins.find(name, file);
        if (origin.kind !== "built-in") found.set(name, origin);
      } catch (error) {
        // A build reports an unknown mode, with its line.
        if (!(error instanceof InputError)) throw error;
      }
    }
  }
  return [...found].map(([name, origin]) => ({ ...origin, name }));
}

function placeOf(origin: ModeOrigin, root: string): string {
  if (origin.kind === "remote") return origin.url;
  return "file" in origin ? relative(root, origin.file) : "built-in";
}

export async function listPlugins(options: Options): Promise<ModeListing[]> {
  await using engine = await Engine.open(options);
  return (await originsOf(engine)).map((origin) => ({
    name: origin.name,
    from: placeOf(origin, engine.project.root),
    allow: "allow" in origin ? origin.allow : undefined,
  }));
}

function permissionsNote(allow: Params): string {
  const rights = Object.entries(allow).map(([kind, grant]) => `${kind}: ${grant}`).join("; ");
  return `  (sandboxed, ${rights || "no permissions"})`;
}

export function listingText(modes: readonly ModeListing[]): string {
  const width = Math.min(24, Math.max(...modes.map(({ name }) => name.length)));
  return modes.map(({ name, from, allow }) =>
    `${name.padEnd(width)}  ${from}${allow ? permissionsNote(allow) : ""}\n`
  )
    .join("");
}

/** The URL or file of a restricted plugin. Undefined for any other. */
function restrictedModule(origin: ModeOrigin): string | undefined {
  if (origin.kind === "remote") return origin.url;
  return origin.kind === "file" && origin.allow ? origin.file : undefined;
}

/** Pins every remote plugin of the project as it is now, and says what it did. */
export async function updatePlugins(options: Options): Promise<string> {
  await using engine = await Engine.open({ ...options, paths: [] });
  const modules = (await originsOf(engine)).flatMap((origin) => restrictedModule(origin) ?? []);
  if (!modules.length) return "The project has no remote plugins";
  const { lock } = await engine.runtime.modes.restrictedLoader();
  const hasChanged = await lock.update(modules);
  return `${hasChanged ? `Pinned anew in ${LOCK_NAME}` : "Unchanged"}: ${modules.join(", ")}`;
}
