/** Finds what the user's programs need from the folders that the sandbox hides. */
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "../../base/files/posix_path.ts";
import { isInside, linkStatOf, realPath, statOf } from "../../base/files/fs.ts";
import {
  visibleInInstallation,
  visibleOnSearchPath,
  type VisiblePath,
} from "./select_program_files_to_mount.ts";

/**
 * The entries next to `bin` that belong to an installation. Other entries may be sources, settings or credentials.
 */
const BESIDE_BIN = "bin lib lib64 libexec include share ssl conf jmods release pkg pyvenv.cfg conda-meta"
  .split(" ");
/** The entries next to `shims` that belong to a version manager, such as pyenv. */
const BESIDE_SHIMS = "bin libexec versions version installs plugins pyenv.d rbenv.d".split(" ");
const SYSTEM_FOLDER = /^(\/usr)?\/s?bin$/;

export interface ProgramSearch {
  env: Record<string, string>;
  /** The real paths of the folders that the sandbox hides. */
  hidden: string[];
  /** The project's real path. Links inside it are not trusted. */
  project: string;
  hasOverlays: boolean;
}

class ProgramFinder {
  readonly found: VisiblePath[] = [];
  readonly #added = new Set<string>();
  readonly #seen = new Set<string>();
  readonly #home: string;

  constructor(readonly search: ProgramSearch) {
    this.#home = search.env.HOME ?? "/";
  }

  #isHidden(path: string): boolean {
    return !isInside(this.search.project, path) &&
      this.search.hidden.some((folder) => isInside(folder, path));
  }

  /** Whether a folder is the home folder, a hidden folder or a parent of one. Such a folder is never shown. */
  #isCommon(folder: string): boolean {
    return [...this.search.hidden, this.#home].some((hidden) => isInside(folder, hidden));
  }

  /** Shows a file, or the part of a folder that `select` chooses. */
  add(path: string, select = visibleInInstallation): void {
    const info = statOf(path);
    if (isInside(this.search.project, path) || !(info?.isFile || info?.isDirectory)) return;
    const real = realPath(path);
    if (real !== path && this.#isHidden(path) && !this.#isCommon(path)) {
      this.found.push({ path, linkTarget: real, covered: [] });
    }
    const key = `${select.name} ${real}`;
    if (!this.#isHidden(real) || this.#isCommon(real) || this.#added.has(key)) return;
    this.#added.add(key);
    this.found.push(...info.isFile ? [{ path: real, covered: [] }] : select(real, this.search.hasOverlays));
  }

  #addInstallation(bin: string): void {
    const prefix = dirname(bin);
    this.add(bin, visibleOnSearchPath);
    if (basename(bin) === ".bin") this.add(prefix);
    if (this.#isCommon(prefix)) return;
    const names = basename(bin) === "shims" ? BESIDE_SHIMS : /^s?bin$/.test(basename(bin)) ? BESIDE_BIN : [];
    // ~/.local/share holds the data of every application, so it stays hidden.
    for (const name of names) {
      if (name === "bin") this.add(join(prefix, name), visibleOnSearchPath);
      else if (name !== "share" || basename(prefix) !== ".local") this.add(join(prefix, name));
    }
    if (basename(prefix) === ".cargo") this.add(this.search.env.RUSTUP_HOME ?? join(this.#home, ".rustup"));
    const base = statOf(join(prefix, "pyvenv.cfg"))?.isFile &&
      /^home = (\/.*\/bin)$/m.exec(Deno.readTextFileSync(join(prefix, "pyvenv.cfg")));
    if (base && statOf(join(base[1], "python3"))) this.addPrograms(base[1]);
  }

  /**
   * Shows the program that a link points to. A link in the project only counts if it points to an installed program.
   */
  #follow(link: string): void {
    const target = resolve(realPath(dirname(link)), Deno.readLinkSync(link));
    const info = statOf(target);
    if (!info?.isFile || !(info.mode! & 0o111) || this.#seen.has(target)) return;
    this.#seen.add(target);
    if (/^s?bin$/.test(basename(dirname(target)))) this.#addInstallation(dirname(target));
    else if (isInside(this.search.project, link)) return;
    else this.add(/^.*\/node_modules(?=\/)/.exec(target)?.[0] ?? target);
    if (linkStatOf(target)?.isSymlink) this.#follow(target);
  }

  addPrograms(folder: string): void {
    if (this.#seen.has(folder) || SYSTEM_FOLDER.test(folder) || !statOf(folder)?.isDirectory) return;
    this.#seen.add(folder);
    if (isInside(this.search.project, folder) && !isInside(this.search.project, realPath(folder))) return;
    this.#addInstallation(folder);
    if (realPath(folder) !== folder) this.#addInstallation(realPath(folder));
    try {
      for (const { name, isSymlink } of Deno.readDirSync(folder)) {
        if (isSymlink) this.#follow(join(folder, name));
      }
    } catch (error) {
      if (!(error instanceof Deno.errors.PermissionDenied)) throw error;
    }
  }
}

/** Returns the paths in hidden folders that the sandbox shows read-only, so that the user's programs run. */
export function installedProgramPaths(search: ProgramSearch): VisiblePath[] {
  const { PATH, LP_PYTHON, VIRTUAL_ENV, PYTHONPATH, LP_PLUGIN_PATH, JAVA_HOME, GOROOT, LD_LIBRARY_PATH } =
    search.env;
  const pathsIn = (...lists: (string | undefined)[]): string[] =>
    lists.flatMap((list) => list?.split(delimiter) ?? []).filter(isAbsolute).map((path) => resolve(path));
  const finder = new ProgramFinder(search);
  const pythonFolders = [LP_PYTHON, search.env.LPDOC_PYTHON].map((python) => python && dirname(python));
  for (const folder of pathsIn(PATH, ...pythonFolders, VIRTUAL_ENV && join(VIRTUAL_ENV, "bin"))) {
    finder.addPrograms(folder);
  }
  for (const folder of pathsIn(PYTHONPATH, LP_PLUGIN_PATH, LD_LIBRARY_PATH)) {
    finder.add(folder, visibleOnSearchPath);
  }
  for (const folder of pathsIn(JAVA_HOME, GOROOT)) finder.add(folder);
  return finder.found;
}
