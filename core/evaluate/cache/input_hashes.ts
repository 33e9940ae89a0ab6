import { walkFolder } from "../../base/files/walk.ts";
import { dirname, join, relative, resolve } from "../../base/files/posix_path.ts";
import { expandPath, isInside, linkStatOf, realPath, statOf } from "../../base/files/fs.ts";
import type { Block } from "../../model/block.ts";
import { LOCK_NAME } from "../../model/file_names.ts";
import { environmentOf, type Page } from "../../model/page.ts";
import { mayRead, type Project } from "../../model/project.ts";
import { setupOf, withChanges } from "../../model/block_setup_parameters.ts";
import { listOf } from "../../model/value.ts";
import type { CacheEntry } from "./file_format.ts";
import type { Hash } from "./keys.ts";

type Glob = typeof import("tinyglobby").globSync;

/** A block on its page. */
interface BlockOnPage {
  page: Page;
  block: Block;
}

/** The suffix of an input's name that stands for a folder with everything below it. */
const TREE = "/**";
const GLOB_SIGN = /[*?[{(!]/;

/** Turns CRLF into LF, since checkouts differ in that. A file with a zero byte is binary, and stays as it is. */
function withoutCarriageReturns(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(13) || bytes.includes(0)) return bytes;
  return bytes.filter((byte, i) => byte !== 13 || bytes[i + 1] !== 10);
}

/** Hashes the files that results depend on. Paths are kept relative to the project, so a clone finds them. */
export class InputHasher {
  #glob?: Glob;
  readonly #trees = new Map<string, string>();

  constructor(readonly project: Project, readonly hash: Hash) {}

  /** Loads the glob library, if any of these blocks needs it. */
  async prepare(blocks: readonly Block[]): Promise<void> {
    if (blocks.some(({ params }) => params.deps)) {
      this.#glob = (await import("./load_glob_library.ts")).globSync;
    }
  }

  #nameOf(file: string): string {
    return isInside(this.project.repo, file) ? relative(this.project.root, file) || "." : file;
  }

  /** Hashes a file, or the names in a folder. Returns null if the path does not exist. */
  #hashOf(file: string): string | null {
    if (!mayRead(this.project, file)) return null;
    if (file.endsWith(TREE)) return this.#hashOfTree(file.slice(0, -TREE.length));
    const info = statOf(file);
    if (info?.isDirectory) {
      return this.hash(Array.from(Deno.readDirSync(file), ({ name }) => name).sort().join("/"));
    }
    try {
      return info?.isFile ? this.hash(withoutCarriageReturns(Deno.readFileSync(file))) : null;
    } catch {
      return null;
    }
  }

  #hashOfTree(folder: string): string {
    const describe = (file: string): unknown[] => {
      const { isSymlink, mode } = Deno.lstatSync(file);
      return [
        relative(folder, file),
        mode! & 0o100,
        isSymlink ? Deno.readLinkSync(file) : this.#hashOf(file),
      ];
    };
    if (!this.#trees.has(folder)) {
      const entries = this.#treeAt(folder).map((file) =>
        statOf(file)?.isDirectory ? relative(folder, file) : describe(file)
      );
      this.#trees.set(folder, this.hash(JSON.stringify(entries)));
    }
    return this.#trees.get(folder)!;
  }

  /** Lists a folder and everything below it, except for what lp and git write themselves. */
  #treeAt(path: string): string[] {
    const isLeftOut = (path: string): boolean =>
      path === this.project.site || /(\/\.git|\.lp\.json)$/.test(path);
    const info = linkStatOf(path);
    if (!info || isLeftOut(path)) return [];
    const paths = [path];
    for (const entry of info.isDirectory ? walkFolder(path) : []) {
      if (isLeftOut(entry.path)) entry.enter = false;
      else paths.push(entry.path);
    }
    return paths;
  }

  #scratchOf({ block }: BlockOnPage): string[] {
    const { scratch } = setupOf(block.params);
    const folder = scratch && realPath(resolve(this.project.root, scratch));
    return folder && mayRead(this.project, folder) ? [folder] : [];
  }

  /** The files that the block's scratch folder is a copy of. */
  fixturesOf(planned: BlockOnPage): string[] {
    return this.#scratchOf(planned).flatMap((folder) => this.#treeAt(folder)).filter((file) =>
      statOf(file)?.isFile
    );
  }

  /** The inputs that the block's header names, as {@link hashesOf} takes them. */
  namedBy(planned: BlockOnPage): string[] {
    return [...this.srcOf(planned), ...this.#scratchOf(planned).map((folder) => folder + TREE)];
  }

  /** A path parameter's value, or undefined when it names a variable that this machine does not have. */
  #expand(path: string, { page, block }: BlockOnPage): string | undefined {
    try {
      const env = withChanges(environmentOf(page, this.project), setupOf(block.params).env);
      return expandPath(path, env);
    } catch {
      return undefined;
    }
  }

  /** The files that each of the block's `deps` matches, as absolute paths. */
  matchesOf(planned: BlockOnPage): [pattern: string, files: string[]][] {
    const { root, site } = this.project;
    const written = listOf(planned.block.params.deps) as string[];
    const ignore = [
      "**/*.lp.json",
      "**/.git/**",
      ...written.filter((p) => p[0] === "!").map((p) => p.slice(1)),
    ];
    return written.filter((pattern) => pattern[0] !== "!").map((written) => {
      const pattern = this.#expand(written, planned);
      if (pattern === undefined) return [written, []];
      const path = resolve(root, pattern);
      const info = statOf(path);
      if (info?.isFile || (!info && !GLOB_SIGN.test(pattern))) return [written, info ? [path] : []];
      const files = this.#glob!(info ? "**" : pattern, {
        cwd: info ? path : root,
        absolute: true,
        ignore,
        dot: !!info,
      });
      return [
        written,
        files.filter((file) => !isInside(site, file) || isInside(site, join(path, "."))).sort(),
      ];
    });
  }

  /** The folders in which a new file could match the block's `deps`, each with all below it. */
  foldersOf(planned: BlockOnPage): string[] {
    return this.#scratchOf(planned).concat(
      (listOf(planned.block.params.deps) as string[]).flatMap((written) => {
        const pattern = this.#expand(written, planned);
        return pattern === undefined
          ? []
          : [resolve(this.project.root, pattern.replace(/[^/]*[*?[{(!].*$/, ""))];
      }),
    );
  }

  depsOf(planned: BlockOnPage): CacheEntry["deps"] {
    if (!planned.block.params.deps) return undefined;
    const files = this.matchesOf(planned).flatMap(([, files]) => files).filter((file) =>
      mayRead(this.project, file)
    ).sort();
    return Object.fromEntries(files.map((file) => [this.#nameOf(file), this.#hashOf(file) ?? ""]));
  }

  /** The block's `src`, as an absolute path. */
  srcOf(planned: BlockOnPage): string[] {
    const src = planned.block.params.src && this.#expand(planned.block.params.src as string, planned);
    return src ? [resolve(dirname(planned.page.file), src)] : [];
  }

  get #lock(): string {
    return join(this.project.root, LOCK_NAME);
  }

  /** Hashes each pin of `lp.lock` separately, so that pinning one more plugin invalidates no result. */
  #pins(): [string, string][] {
    try {
      const { remote, specifiers } = JSON.parse(Deno.readTextFileSync(this.#lock));
      return Object.entries({ ...remote, ...specifiers }).map((
        [name, pin],
      ) => [`${LOCK_NAME}#${name}`, this.hash(String(pin))]);
    } catch {
      return [];
    }
  }

  hashesOf(files: readonly string[]): CacheEntry["inputs"] {
    if (!files.length) return undefined;
    return Object.fromEntries(
      files.toSorted().flatMap((file) =>
        file === this.#lock ? this.#pins() : [[this.#nameOf(file), this.#hashOf(file)]]
      ),
    );
  }

  /**
   * Names a file that has changed since the entry was made, if any has. `plugins` are the files of the block's modes.
   */
  changed(planned: BlockOnPage, entry: CacheEntry, plugins: readonly string[]): string | undefined {
    const newcomer = plugins.map((file) => this.#nameOf(file)).find((name) =>
      !entry.inherited && !entry.inputs?.[name]
    );
    if (newcomer) return `its mode now comes from "${newcomer}"`;
    const [now, then] = [this.depsOf(planned) ?? {}, entry.deps ?? {}];
    for (const name of new Set([...Object.keys(now), ...Object.keys(then)])) {
      if (now[name] !== then[name]) {
        return `"${name}" ${!(name in now) ? "is gone" : name in then ? "changed" : "is new"}`;
      }
    }
    const hashOf = (name: string): string | null | undefined =>
      name.startsWith(`${LOCK_NAME}#`)
        ? new Map(this.#pins()).get(name) ?? ""
        : this.#hashOf(resolve(this.project.root, name));
    for (const [name, hash] of Object.entries(entry.inputs ?? {})) {
      // A file that is missing here may have been made by an earlier block, whose result is cached too.
      if ((hashOf(name) ?? hash) !== hash) return `"${name}" changed`;
    }
  }
}
