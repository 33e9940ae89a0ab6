/** Finds where the code of a mode is: among lp's own plugins, in the project, on `PYTHONPATH` or at a URL. */
import { fromFileUrl } from "../../base/files/file_url.js";
import { delimiter, dirname, join, resolve } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";
import { InputError } from "../../base/problem.ts";
import { suggestion } from "../../base/text/did_you_mean.ts";
import type { Project } from "../../model/project.ts";
import { isDict, type Params, type Value } from "../../model/value.ts";
import { BUILT_IN_NAMES, builtInMode } from "../../model/built_in_modes.ts";

/** Where a mode comes from. A plugin that is remote, or has `allow`, runs restricted by Deno's permissions. */
export type ModeOrigin =
  | { kind: "built-in"; name: string }
  | { kind: "file"; name: string; file: string; allow?: Params }
  | { kind: "python-module"; name: string; file: string }
  | { kind: "remote"; name: string; url: string; allow: Params };

const REMOTE = /^(https?:\/\/|jsr:|npm:)/;
const IS_PATH = /\/|\.m?[jt]s$/;
const DEFINES_RUN =
  /^(?:(?:async\s+)?def\s+run\s*\(|run\s*[:=]|from\s+\S+\s+import\s+(?:\([^)]*|.*)(?:\brun\b|\*))/m;

function entriesOf(folder: string): string[] {
  return statOf(folder)?.isDirectory ? Array.from(Deno.readDirSync(folder), ({ name }) => name).sort() : [];
}

const firstFile = (paths: string[]): string | undefined => paths.find((path) => statOf(path)?.isFile);

/**
 * Whether a folder is Python's standard library. `PYTHONPATH` may name it, and its `pdb` and `subprocess` would pass
 * for plugins because they define `run`.
 */
function isStandardLibrary(folder: string): boolean {
  return ["os.py", "sysconfig.py"].every((file) => statOf(join(folder, file)));
}

/** Finds where modes come from. It reads folders and never loads a plugin. */
export class ModeFinder {
  /** The folders that are searched for plugins: `lp_plugins/`, and then those of `LP_PLUGIN_PATH`. */
  readonly folders: string[];
  readonly #pythonFolders: string[];
  #inFolders?: Map<string, string>;
  readonly #found = new Map<string, ModeOrigin>();

  constructor(readonly project: Project) {
    const { root, cwd, env, untrusted, sandbox } = project;
    const foldersIn = (list = ""): string[] =>
      untrusted && !sandbox
        ? []
        : list.split(delimiter).filter(Boolean).map((folder) => resolve(cwd, folder));
    this.folders = [join(root, "lp_plugins"), ...foldersIn(env.LP_PLUGIN_PATH)];
    this.#pythonFolders = foldersIn(env.PYTHONPATH);
  }

  /** The plugins in {@link folders}, by name. */
  inFolders(): Map<string, string> {
    const files = new Map<string, string>();
    for (const folder of this.folders) {
      for (const name of new Set(entriesOf(folder).map((entry) => entry.replace(/\.[jt]s$/, "")))) {
        const candidates = [`${name}.ts`, `${name}.js`, `${name}/mod.ts`].map((path) => join(folder, path));
        const file = firstFile(candidates);
        if (file && !files.has(name)) files.set(name, file);
      }
    }
    return files;
  }

  /** The file of a module on `PYTHONPATH`. */
  pythonModule(name: string): string | undefined {
    if (!/^[A-Za-z_][\w.]*$/.test(name)) return undefined;
    const folders = this.#pythonFolders.filter((folder) => !isStandardLibrary(folder));
    const stems = folders.map((folder) => join(folder, ...name.split(".")));
    return firstFile(stems.flatMap((stem) => [join(stem, "__init__.py"), `${stem}.py`]));
  }

  #python(name: string): ModeOrigin | undefined {
    const file = this.pythonModule(name);
    return file && DEFINES_RUN.test(Deno.readTextFileSync(file))
      ? { kind: "python-module", name, file }
      : undefined;
  }

  /** @param bases The folders that a relative path may start at. */
  #atPlace(name: string, place: string, bases: string[], allow?: Params): ModeOrigin {
    if (REMOTE.test(place)) return { kind: "remote", name, url: place, allow: allow ?? {} };
    const path = place.startsWith("file://") ? fromFileUrl(place) : place;
    const file = firstFile(bases.flatMap((base) => [resolve(base, path), resolve(base, path, "mod.ts")]));
    if (!file) throw new InputError(`Cannot load the mode "${name}": there is no file "${place}"`);
    if (file.endsWith(".py")) {
      throw new InputError(
        `Cannot load the mode "${name}": a Python mode goes by its name, with its folder on PYTHONPATH`,
      );
    }
    return { kind: "file", name, file, allow };
  }

  /** An entry that has only `allow` restricts the plugin of the same name. */
  #configured(name: string, entry: Value): ModeOrigin {
    const { from, allow }: Params = isDict(entry) ? entry : { from: entry };
    const place = String(from ?? this.inFolders().get(name) ?? name);
    const granted = isDict(allow) ? allow : {};
    return this.#atPlace(name, place, [this.project.root], allow === undefined ? undefined : granted);
  }

  #lookUp(name: string, pageFolder: string): ModeOrigin {
    const { config: { modes = {} }, root } = this.project;
    if (Object.hasOwn(modes, name)) return this.#configured(name, modes[name]);
    if (REMOTE.test(name) || IS_PATH.test(name)) return this.#atPlace(name, name, [pageFolder, root]);
    const file = (this.#inFolders ??= this.inFolders()).get(name);
    if (file) return { kind: "file", name, file };
    const builtIn = builtInMode(name);
    const origin = this.#python(name) ??
      (builtIn && { kind: "built-in" as const, name: builtIn.aliasOf ?? name });
    if (origin) return origin;
    throw new InputError(
      `Unknown mode "${name}".${suggestion(name, this.names()) || ' "lp plugins list" shows the modes.'}`,
    );
  }

  /**
   * Gives the first match among: the config, a path or URL, the plugin folders, `PYTHONPATH`, and the built-in modes.
   *
   * @param pageFile A path in a header starts at this page's folder, else at the project root.
   * @throws {InputError} When there is no such mode.
   */
  find(name: string, pageFile = join(this.project.root, "index.md")): ModeOrigin {
    const key = IS_PATH.test(name) ? `${dirname(pageFile)} ${name}` : name;
    const origin = this.#found.get(key) ?? this.#lookUp(name, dirname(pageFile));
    this.#found.set(key, origin);
    return origin;
  }

  /** The `docs/` folders of the plugins that are folders themselves, by the mode's name. */
  docsFolders(): [name: string, folder: string][] {
    return this.names().flatMap((name): [string, string][] => {
      try {
        const origin = this.find(name);
        if (!("file" in origin) || !/\/(mod\.[jt]s|__init__\.py)$/.test(origin.file)) return [];
        const folder = join(dirname(origin.file), "docs");
        return folder !== this.project.docs && statOf(folder)?.isDirectory ? [[name, folder]] : [];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
  }

  /** The names of all modes, except for those that a header names by a path or a URL. */
  names(): string[] {
    const python = this.#pythonFolders.flatMap(entriesOf).map((entry) => entry.replace(/\.py$/, ""))
      .filter((name) => this.#python(name));
    const configured = Object.keys(this.project.config.modes ?? {});
    return [...new Set([...configured, ...this.inFolders().keys(), ...python, ...BUILT_IN_NAMES])]
      .sort();
  }
}
