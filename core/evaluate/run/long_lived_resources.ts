import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import type { Problem } from "../../base/problem.ts";
import type { Watchdog } from "../../model/options.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { SecretTracker } from "../../shell/secrets/secret_tracker.ts";
import { ShellPool } from "../../shell/pool/shell_pool.ts";
import { Modes } from "../modes/load_mode.ts";
import { ScratchDirs } from "./scratch_dirs.ts";
import { type PageEnv, pageEnvOf } from "./page_env.ts";
import type { BlockEnv } from "./block_env.ts";

/** Who owns a resource: a named session, the blocks that share a page's state, the page as a whole, or the run. */
export type ResourceScope = `session ${string}` | `shared ${string}` | `page ${string}` | "pages" | "run";

/**
 * Holds everything that outlives a block: shells, helper processes, scratch folders and known secrets. A build has
 * one runtime, and `lp serve` keeps the same one from build to build.
 */
export class Runtime implements AsyncDisposable {
  readonly shells = new ShellPool((message) => this.onLateNote?.({ page: "", line: 0, message }));
  modes: Modes;
  readonly #secrets = new Map<ResourceScope, SecretTracker>();
  readonly #resources = new Map<ResourceScope, Map<string, AsyncDisposable>>();
  readonly #keptForHooks = new Map<ResourceScope, string>();
  readonly #tempDirs = new Map<string, ScratchFolder>();
  readonly #pageEnvs = new Map<string, PageEnv>();
  /** The scratch folders, by lane and then by the folder that each was copied from. */
  readonly #scratchDirs = new Map<string, Map<string, ScratchDirs>>();
  /** The block environment that lp has applied to each long-lived shell so far. */
  readonly shellEnvs = new WeakMap<object, BlockEnv>();
  /** The pages whose `cleanup` blocks are yet to run. */
  readonly pendingCleanups = new Set<string>();
  /** Gets the notes that a block gives after it has finished, such as that its server has failed. */
  onLateNote?: (note: Problem) => void;
  #disposal?: Promise<void>;

  constructor(
    project: Project,
    readonly signal?: AbortSignal,
    readonly watchdog?: Watchdog,
    readonly onKept?: (lane: string, folder: string) => void,
  ) {
    this.modes = new Modes(project, signal);
  }

  keep<T extends AsyncDisposable>(scope: ResourceScope, name: string, create: () => T): T {
    if (this.#disposal) throw new DOMException("The run was interrupted", "AbortError");
    let resources = this.#resources.get(scope);
    if (!resources) this.#resources.set(scope, resources = new Map());
    if (!resources.has(name)) resources.set(name, create());
    return resources.get(name) as T;
  }

  /** The variables that the blocks of a scope have set, so that their secrets are masked in later output too. */
  secretsOf(scope: ResourceScope): SecretTracker {
    if (!this.#secrets.has(scope)) this.#secrets.set(scope, new SecretTracker());
    return this.#secrets.get(scope)!;
  }

  /** The resource of this name, if it has been made. */
  find(scope: ResourceScope, name: string): AsyncDisposable | undefined {
    return this.#resources.get(scope)?.get(name);
  }

  /** Whether a session has state from an earlier build. */
  hasSession(name: string): boolean {
    return this.#resources.has(`session ${name}`) || this.shells.find(name) !== undefined;
  }

  /** The page's environment is made on first use. It lasts until the run ends, or until the page runs again. */
  pageEnvOf(page: Page, project: Project): PageEnv {
    if (this.#disposal && page.tempDir) throw new DOMException("The run was interrupted", "AbortError");
    const scratch = (): ScratchFolder =>
      this.#tempDirs.getOrInsertComputed(page.path, () => new ScratchFolder());
    return this.#pageEnvs.getOrInsertComputed(page.path, () => pageEnvOf(page, project, scratch));
  }

  /**
   * The scratch folder of a lane, made on first use. It lasts until the run ends, or the lane's first page runs again.
   *
   * @param source The folder that it starts as a copy of, or "".
   */
  scratchDirsFor(lane: string, source: string): ScratchDirs {
    if (this.#disposal) throw new DOMException("The run was interrupted", "AbortError");
    const allDirs = this.#scratchDirs.get(lane) ?? new Map<string, ScratchDirs>();
    this.#scratchDirs.set(lane, allDirs);
    if (!allDirs.has(source)) {
      allDirs.set(source, new ScratchDirs(source, !!this.onKept));
      this.onKept?.(lane, allDirs.get(source)!.start);
    }
    return allDirs.get(source)!;
  }

  /** The scratch folders that have been made for a lane so far. */
  scratchDirsOfLane(lane: string): ScratchDirs[] {
    return [...this.#scratchDirs.get(lane)?.values() ?? []];
  }

  /**
   * Keeps a scope's resources until this page is finished, even if the scope ends earlier. A hook of the page may
   * need them.
   */
  keepForHooks(scope: ResourceScope, page: string): void {
    if (!scope.startsWith("page ")) this.#keptForHooks.set(scope, page);
  }

  async release(scope: ResourceScope): Promise<void> {
    const resources = [...this.#resources.get(scope)?.values() ?? []];
    const page = this.#keptForHooks.get(scope);
    this.#resources.delete(scope);
    this.#keptForHooks.delete(scope);
    if (page !== undefined && !this.#disposal) {
      for (const resource of resources) this.keep(`page ${page}`, crypto.randomUUID(), () => resource);
      return;
    }
    await Promise.all(resources.map((resource) => resource[Symbol.asyncDispose]()));
  }

  /**
   * Ends what an earlier build has left of a page: its helper processes, its temporary folders, and the background
   * processes of blocks that no longer exist.
   */
  async resetPage(page: string, keys: ReadonlySet<string>): Promise<void> {
    const gone = this.shells.ownersOn(page).filter((key) => !keys.has(key));
    await Promise.all([
      this.release(`page ${page}`),
      ...gone.map((key) => this.shells.endBackground(page, key)),
    ]);
    this.#tempDirs.get(page)?.[Symbol.dispose]();
    this.#tempDirs.delete(page);
    this.#pageEnvs.delete(page);
    for (const dirs of this.scratchDirsOfLane(page)) dirs[Symbol.dispose]();
    this.#scratchDirs.delete(page);
  }

  /** Forgets the loaded plugins, so that each is looked up and loaded again. */
  resetModes(project: Project): void {
    this.modes[Symbol.dispose]();
    this.modes = new Modes(project, this.signal);
    this.#pageEnvs.clear();
  }

  /** Ends every process. Blocks that are running fail. */
  [Symbol.asyncDispose](): Promise<void> {
    this.#keptForHooks.clear();
    return this.#disposal ??= Promise.all([
      this.shells[Symbol.asyncDispose](),
      ...[...this.#resources.keys()].map((scope) => this.release(scope)),
    ]).then(() => {
      this.modes[Symbol.dispose]();
      const allDirs = [...this.#scratchDirs.keys()].flatMap((lane) => this.scratchDirsOfLane(lane));
      for (const each of [...this.#tempDirs.values(), ...this.#secrets.values(), ...allDirs]) {
        each[Symbol.dispose]();
      }
    });
  }
}
