import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import type { Watchdog } from "../../model/options.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { SecretTracker } from "../../shell/secrets/secret_tracker.ts";
import { ShellPool } from "../../shell/pool/shell_pool.ts";
import { Modes } from "../modes/load_mode.ts";
import { CleanRoom } from "./scratch_dirs.ts";
import { type Ground, groundOf } from "./page_env.ts";
import type { Setting } from "./block_env.ts";

/** Where a resource belongs: to a session by its name, or by a page's path to the blocks that share it, or to it alone. */
export type Scope = `session ${string}` | `shared ${string}` | `page ${string}`;

/** Everything that lives between blocks. A build has one; `lp serve` keeps its own from build to build. */
export class Runtime implements AsyncDisposable {
  readonly shells = new ShellPool();
  modes: Modes;
  readonly #secrets = new Map<Scope, SecretTracker>();
  readonly #resources = new Map<Scope, Map<string, AsyncDisposable>>();
  readonly #heldFor = new Map<Scope, string>();
  readonly #clearings = new Map<string, ScratchFolder>();
  readonly #grounds = new Map<string, Ground>();
  /** By lane, then by the folder that each is a copy of. */
  readonly #cleanRooms = new Map<string, Map<string, CleanRoom>>();
  /** What each lasting shell has been given. */
  readonly settings = new WeakMap<object, Setting>();
  /** The pages whose `cleanup` blocks are yet to run. */
  readonly owing = new Set<string>();
  #disposal?: Promise<void>;

  constructor(
    project: Project,
    readonly signal?: AbortSignal,
    readonly watchdog?: Watchdog,
    readonly onKept?: (lane: string, folder: string) => void,
  ) {
    this.modes = new Modes(project, signal);
  }

  keep<T extends AsyncDisposable>(scope: Scope, name: string, create: () => T): T {
    if (this.#disposal) throw new DOMException("The run was interrupted", "AbortError");
    let resources = this.#resources.get(scope);
    if (!resources) this.#resources.set(scope, resources = new Map());
    if (!resources.has(name)) resources.set(name, create());
    return resources.get(name) as T;
  }

  /** What the blocks of a scope have put into variables, so that later output is masked too. */
  secretsOf(scope: Scope): SecretTracker {
    if (!this.#secrets.has(scope)) this.#secrets.set(scope, new SecretTracker());
    return this.#secrets.get(scope)!;
  }

  /** The resource of this name, if it has been made. */
  find(scope: Scope, name: string): AsyncDisposable | undefined {
    return this.#resources.get(scope)?.get(name);
  }

  /** Whether a session has state from an earlier build. */
  hasSession(name: string): boolean {
    return this.#resources.has(`session ${name}`) || this.shells.find(name) !== undefined;
  }

  /** Made on first use. It lasts until the run ends, or the page runs again. */
  groundOf(page: Page, project: Project): Ground {
    if (this.#disposal && page.tempDir) throw new DOMException("The run was interrupted", "AbortError");
    const scratch = (): ScratchFolder =>
      this.#clearings.getOrInsertComputed(page.path, () => new ScratchFolder());
    return this.#grounds.getOrInsertComputed(page.path, () => groundOf(page, project, scratch));
  }

  /**
   * The scratch folder of a lane, made on first use. It lasts until the run ends, or the lane's first page runs again.
   *
   * @param source The folder that it starts as a copy of, or "".
   */
  cleanRoomOf(lane: string, source: string): CleanRoom {
    if (this.#disposal) throw new DOMException("The run was interrupted", "AbortError");
    const rooms = this.#cleanRooms.get(lane) ?? new Map<string, CleanRoom>();
    this.#cleanRooms.set(lane, rooms);
    if (!rooms.has(source)) {
      rooms.set(source, new CleanRoom(source, !!this.onKept));
      this.onKept?.(lane, rooms.get(source)!.start);
    }
    return rooms.get(source)!;
  }

  /** The scratch folders that a lane has by now. */
  cleanRoomsOf(lane: string): CleanRoom[] {
    return [...this.#cleanRooms.get(lane)?.values() ?? []];
  }

  /** Notes that a page's hook may need a scope's resources, even should the scope end before the page does. */
  hold(scope: Scope, page: string): void {
    if (!scope.startsWith("page ")) this.#heldFor.set(scope, page);
  }

  async release(scope: Scope): Promise<void> {
    const resources = [...this.#resources.get(scope)?.values() ?? []];
    const page = this.#heldFor.get(scope);
    this.#resources.delete(scope);
    this.#heldFor.delete(scope);
    if (page !== undefined && !this.#disposal) {
      for (const resource of resources) this.keep(`page ${page}`, crypto.randomUUID(), () => resource);
      return;
    }
    await Promise.all(resources.map((resource) => resource[Symbol.asyncDispose]()));
  }

  /** Ends what an earlier build left of a page: its kernels, and the children of blocks that are gone. */
  async forget(page: string, keys: ReadonlySet<string>): Promise<void> {
    const gone = this.shells.ownersOn(page).filter((key) => !keys.has(key));
    await Promise.all([
      this.release(`page ${page}`),
      ...gone.map((key) => this.shells.endBackground(page, key)),
    ]);
    this.#clearings.get(page)?.[Symbol.dispose]();
    this.#clearings.delete(page);
    this.#grounds.delete(page);
    for (const room of this.cleanRoomsOf(page)) room[Symbol.dispose]();
    this.#cleanRooms.delete(page);
  }

  /** Has plugins looked up and loaded anew. */
  resetModes(project: Project): void {
    this.modes[Symbol.dispose]();
    this.modes = new Modes(project, this.signal);
    this.#grounds.clear();
  }

  /** Ends every process. Blocks that are running fail. */
  [Symbol.asyncDispose](): Promise<void> {
    this.#heldFor.clear();
    return this.#disposal ??= Promise.all([
      this.shells[Symbol.asyncDispose](),
      ...[...this.#resources.keys()].map((scope) => this.release(scope)),
    ]).then(() => {
      this.modes[Symbol.dispose]();
      const rooms = [...this.#cleanRooms.keys()].flatMap((lane) => this.cleanRoomsOf(lane));
      for (const each of [...this.#clearings.values(), ...this.#secrets.values(), ...rooms]) {
        each[Symbol.dispose]();
      }
    });
  }
}
