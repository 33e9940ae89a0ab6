import { shellQuote } from "../../base/text/escape.ts";
import type { Params } from "../../model/value.ts";
import { type Size, sizeOf } from "../output/terminal_size.ts";
import { platform } from "../platform/mod.ts";
import type { Launch } from "../platform/common/launch.ts";
import { type OneShotOptions, OneShotShell } from "../one_shot/one_shot_shell.ts";
import type { Poller } from "../platform/common/poller.ts";
import type { Spawner } from "../platform/common/spawner.ts";
import type { Session } from "../session/session.ts";
import type { Shell } from "../statements/shell_interface.ts";
import type { OpenTerminal } from "../terminal/terminal_interface.ts";

/** Variables that tell a block which page it is on. */
const PAGE_VARIABLES = ["LP_DOCU_FILE", "LP_DOCU_DIR", "LP_DOCU_ROOT", "LP_PROJECT_ROOT"];

interface NamedSession {
  session: Session;
  /** The page whose variables it has. */
  page?: string;
  /** The size is unknown for a session that an earlier run started. */
  size?: Size;
}

/** Runs one of lp's own commands in a session. Returns false if it could not, because a program has the terminal. */
async function runHidden(session: Session, code: string): Promise<boolean> {
  if (await session.reader() === "program") return false;
  await session.run(code, { hidden: true, timeout: 30 });
  return true;
}

/** Gives a session the variables of the page that uses it now. */
async function passVariables(named: NamedSession, { env }: Launch, params: Params): Promise<void> {
  const assignments = [
    ...named.page === env.LP_DOCU_FILE ? [] : PAGE_VARIABLES,
    ...params.with_paths && named.session.reused ? ["PATH", "PYTHONPATH"] : [],
  ].filter((name) => name in env).map((name) => `${name}=${shellQuote(env[name])}`);
  if (assignments.length && await runHidden(named.session, `\\command export ${assignments.join(" ")}`)) {
    named.page = env.LP_DOCU_FILE;
  }
}

/** Gives a session the `cols` and `rows` that a later block names. */
async function resize(named: NamedSession, params: Params): Promise<void> {
  const changed = (["cols", "rows"] as const).filter((key) =>
    params[key] && params[key] !== named.size?.[key]
  );
  const settings = changed.map((key) => `${key} ${params[key]}`).join(" ");
  if (settings && await runHidden(named.session, `\\command -p stty ${settings} </dev/tty`)) {
    named.size = sizeOf({ ...named.size, ...params });
    named.session.resized(named.size);
  }
}

async function endAll(shells: readonly OneShotShell[]): Promise<void> {
  await Promise.all(shells.filter((shell) => shell.alive).map((shell) => shell.stop()));
  await platform.endTrees(shells.map((shell) => shell.tree));
  await Promise.all(shells.map((shell) => shell.stopReading()));
}

/** Owns every shell of a run, and ends them all with their children. */
export class ShellPool implements AsyncDisposable {
  readonly #named = new Map<string, NamedSession>();
  readonly #unnamed = new Set<Session>();
  /** The one-shot shells by page, and then by the key of the block that started them. */
  readonly #oneShots = new Map<string, Map<string, OneShotShell[]>>();
  readonly #opening = new Set<Promise<unknown>>();
  readonly #spawner: Spawner;
  readonly #closing = new AbortController();

  /** @param onNote Gets advice about the shells that concerns no single block. */
  constructor(onNote?: (message: string) => void) {
    this.#spawner = platform.openSpawner(onNote);
  }

  /**
   * The first session that used each tmux name. tmux spells `a.b` and `a_b` alike, so the second needs another
   * name.
   */
  readonly #tmuxNames = new Map<string, string>();

  #tmuxNameOf(name: string): string {
    const spelled = name.replace(/[.:]/g, "_");
    if (!this.#tmuxNames.has(spelled)) this.#tmuxNames.set(spelled, name);
    return this.#tmuxNames.get(spelled) === name
      ? name
      : name.replace(/[.:_]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  }

  #refuseWhenClosed(): void {
    this.#closing.signal.throwIfAborted();
  }

  /** A fresh bash with no terminal. Its background children live on until {@link endBackground} or the end. */
  oneShot(launch: Launch, page: string, key: string, options?: OneShotOptions): Shell {
    this.#refuseWhenClosed();
    const shell = new OneShotShell(this.#spawner, launch, options);
    const ofPage = this.#oneShots.get(page) ?? new Map<string, OneShotShell[]>();
    this.#oneShots.set(page, ofPage.set(key, [...ofPage.get(key) ?? [], shell]));
    return shell;
  }

  /** Needs `--allow-ffi`. */
  get poller(): Poller {
    return this.#spawner.poller;
  }

  /** Opens a session for one block with `tty`. */
  async unnamed(launch: Launch, params: Params): Promise<Session> {
    const session = await this.#open(this.#openPty, launch, params);
    this.#unnamed.add(session);
    return session;
  }

  readonly #openPty: OpenTerminal = async (options) =>
    (await import("../terminal/pty.ts")).openPty(this.#spawner, options);

  async #open(openTerminal: OpenTerminal, launch: Launch, params: Params): Promise<Session> {
    const { Session } = await import("../session/session.ts");
    this.#refuseWhenClosed();
    const opening = Session.open(openTerminal, launch, sizeOf(params), this.#closing.signal).then(
      async (session) => {
        if (this.#closing.signal.aborted) await session[Symbol.asyncDispose]();
        this.#refuseWhenClosed();
        return session;
      },
    );
    this.#opening.add(opening);
    return opening.finally(() => this.#opening.delete(opening));
  }

  /** The session of this name, started anew if its shell is gone. */
  async named(name: string, launch: Launch, params: Params): Promise<Session> {
    let named = this.#named.get(name);
    if (!named?.session.alive) {
      await named?.session.kill();
      const openTerminal = params.terminal === "tmux"
        ? (await import("../terminal/tmux.ts")).tmuxTerminal(
          this.#tmuxNameOf(name),
          this.#spawner.bashProgram(launch),
        )
        : this.#openPty;
      const session = await this.#open(openTerminal, launch, params);
      named = session.reused ? { session } : { session, page: launch.env.LP_DOCU_FILE, size: sizeOf(params) };
      this.#named.set(name, named);
    }
    await passVariables(named, launch, params);
    await resize(named, params);
    return named.session;
  }

  /** The session of this name, if it is open. */
  find(name: string): Session | undefined {
    const session = this.#named.get(name)?.session;
    return session?.alive ? session : undefined;
  }

  /** Ends a session and its children. With `terminal=tmux`, it also ends a session that an earlier run started. */
  async kill(name: string, launch: Launch, params: Params): Promise<void> {
    const named = this.#named.get(name);
    this.#named.delete(name);
    await named?.session.kill();
    if (params.terminal === "tmux") {
      await (await import("../terminal/tmux.ts")).killKept(this.#tmuxNameOf(name), launch);
    }
  }

  /** Takes the name from a session, which then lives until {@link release}. The name gets a new session when it is used. */
  removeName(session: Session): void {
    for (const [name, named] of this.#named) if (named.session === session) this.#named.delete(name);
    this.#unnamed.add(session);
  }

  /** Ends the terminal of one block. */
  async release(session: Session): Promise<void> {
    this.#unnamed.delete(session);
    await session.kill();
  }

  /** The keys of a page's blocks that have had a one-shot shell. */
  ownersOn(page: string): string[] {
    return [...this.#oneShots.get(page)?.keys() ?? []];
  }

  /**
   * Ends what a block's one-shot shells left running, such as a server that would conflict with the block's next
   * run.
   */
  async endBackground(page: string, key: string): Promise<void> {
    const shells = this.#oneShots.get(page)?.get(key);
    this.#oneShots.get(page)?.delete(key);
    if (shells) await endAll(shells);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#closing.abort(new DOMException("The run was interrupted", "AbortError"));
    const sessions = [...this.#unnamed, ...Array.from(this.#named.values(), ({ session }) => session)];
    const oneShots = [...this.#oneShots.values()].flatMap((ofPage) => [...ofPage.values()].flat());
    this.#oneShots.clear();
    this.#unnamed.clear();
    this.#named.clear();
    await Promise.all([endAll(oneShots), ...sessions.map((session) => session[Symbol.asyncDispose]())]);
    await Promise.allSettled(this.#opening);
    await this.#spawner[Symbol.asyncDispose]();
  }
}
