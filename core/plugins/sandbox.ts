import { join, posix, resolve } from "node:path";
import { BlockFailure } from "../contract/failure.ts";
import type { Context, Plugin, Result } from "../contract/types.ts";
import { fileUrl } from "../files/paths.ts";
import { plainText } from "../output/styled.ts";
import { messageOf } from "../problem.ts";
import { readConfig } from "../project/config_file.ts";
import type { Project } from "../project/project.ts";
import type { Params } from "../scan/literal.ts";
import { withTimeout } from "../timeout.ts";
import { type Methods, RemoteError } from "./channel.ts";
import channelSource from "./channel.ts" with { type: "text" };
import guestSource from "./guest.ts" with { type: "text" };
import { ISOLATED, Lock } from "./lock.ts";
import parentSource from "./parent.ts" with { type: "text" };
import { Permissions, refusedIn } from "./permissions.ts";
import { Subprocess } from "./subprocess.ts";

/** A plugin for the sandbox. */
export interface Guest {
  name: string;
  /** As the config or the header names it. */
  from: string;
  /** Its own files, the entry first. None for a remote plugin. */
  files: string[];
  allow: Params;
}

/** Seconds that a sandboxed plugin gets when its block sets no `timeout`. */
const DEFAULT_TIMEOUT = 30;
const REMOTE_IMPORT = /["'](https?:\/\/|jsr:|npm:)/;

/** One plugin's process for one page or session. One that has died is replaced at the next call. */
class Cell implements AsyncDisposable {
  #process?: Subprocess;
  #exports?: Record<string, unknown>;
  #printed = "";

  constructor(
    readonly guest: Guest,
    readonly permissions: Permissions,
    readonly start: (onText: (text: string) => void) => Subprocess,
  ) {}

  async open(url: string, kw: Context): Promise<Record<string, unknown>> {
    if (this.#process?.alive && this.#exports) return this.#exports;
    await this[Symbol.asyncDispose]();
    this.#process = this.start((text) => this.#printed = (this.#printed + text).slice(-1000));
    return this.#exports = await this.call(kw, {}, "load", url) as Record<string, unknown>;
  }

  async call(kw: Context, helpers: Methods, method: string, ...params: unknown[]): Promise<unknown> {
    const process = this.#process!;
    process.channel.methods = helpers;
    this.#printed = "";
    try {
      return await withTimeout(
        process.channel.call(method, ...params),
        kw.timeout as number ?? DEFAULT_TIMEOUT,
        kw.lp.signal,
      );
    } catch (error) {
      const hasEnded = error instanceof RemoteError && error.name === "Closed";
      if (hasEnded || !(error instanceof RemoteError)) await this[Symbol.asyncDispose]();
      const said = hasEnded ? plainText(this.#printed).replace(/\n\s+at .*/g, "").trim() : messageOf(error);
      if (said.includes("--cached-only")) {
        throw new Error("it may import only what lp.lock pins, which a computed specifier never is");
      }
      const refused = refusedIn(said);
      if (refused) throw new BlockFailure(this.permissions.refusal(refused[0], refused[1], this.guest));
      throw new Error(
        hasEnded ? `its process ended with exit code ${await process.exited}${said && `: ${said}`}` : said,
      );
    } finally {
      process.channel.methods = {};
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#exports = undefined;
    await this.#process?.[Symbol.asyncDispose]();
  }
}

/** The helpers of `kw`, each behind the permission that the plugin would need to do the same itself. */
function guardedHelpers(kw: Context, cell: Cell): Methods {
  const { lp } = kw;
  const demand = (kind: string, subject: string): string => {
    if (cell.permissions.has(kind, subject)) return subject;
    throw new Error(`Requires ${kind} access to "${subject}"`);
  };
  const readable = async (path: string): Promise<string> =>
    demand("read", resolve(await lp.directory(), path));
  const shell = (): ReturnType<typeof lp.shell> => (demand("run", "bash"), lp.shell());
  return {
    warn: (message: string, line?: number) => lp.warn(message, Number.isInteger(line) ? line : undefined),
    directory: lp.directory,
    dependOn: async (path: string) => lp.dependOn(await readable(path)),
    readText: async (path: string) => lp.readText(await readable(path)),
    publish(name: string, content: unknown) {
      // A folder of its own, so that it cannot replace another file of the site.
      const own = `/assets/lp/plugins/${cell.guest.name.replace(/\W+/g, "_")}`;
      const path = posix.join("/", name.startsWith("/") ? "" : posix.dirname(lp.page.docsPath), name);
      return lp.publish(own + path, content instanceof Uint8Array ? content : String(content));
    },
    afterPage: (index: number) =>
      lp.afterPage((html) => cell.call(kw, {}, "hook", index, html) as Promise<string>),
    shell: async () => (await shell()).directory,
    "shell.reader": async () => (await shell()).reader(),
    "shell.variables": async () => (await shell()).variables(),
    "shell.sendKeys": async (keys, options) => (await shell()).sendKeys(keys, options ?? {}),
    async "shell.run"(code, options) {
      const own = await shell();
      return {
        reply: await own.run(String(code), options ?? {}),
        alive: own.alive,
        directory: own.directory,
      };
    },
  };
}

/** Runs plugins in Deno processes of their own, with no permission beyond their `allow`. */
export class Sandbox implements Disposable {
  readonly #folder = Deno.makeTempDirSync({ prefix: "lp-" });
  readonly lock: Lock;

  /** @param saves Whether `lp.lock` may be written. */
  constructor(readonly project: Project, readonly saves: boolean) {
    this.lock = new Lock(project, this.#folder);
    // Written out, so that the guest starts the same way wherever lp itself comes from.
    const sources = { "channel.ts": channelSource, "parent.ts": parentSource, "guest.ts": guestSource };
    for (const [name, text] of Object.entries(sources)) {
      Deno.writeTextFileSync(join(this.#folder, name), text);
    }
  }

  /** The data of `kw`, without what came from variables that the plugin may not read. */
  async #factsOf(kw: Context, permissions: Permissions): Promise<unknown> {
    const { configFile, env } = this.project;
    const { page, project, params, variant, session, source, piped, strict, compat } = kw.lp;
    const isFromEnv = (key: string): boolean =>
      [`lp_${key}`, `LP_${key}`, `LP_${key.toUpperCase()}`].some((name) =>
        name in env && !permissions.has("env", name)
      ) &&
      !new RegExp(`\\b${key.replace(/\W/g, ".")}\\b`).test(source.split("\n")[0]);
    const allowed = Object.fromEntries(Object.entries(env).filter(([name]) => permissions.has("env", name)));
    const config = configFile
      ? await Promise.try(() => readConfig(configFile, allowed).config).catch(() => ({}))
      : {};
    const own = Object.fromEntries(Object.entries(params).filter(([key]) => !isFromEnv(key)));
    const lp = { page, project, config, params: own, variant, session, source, piped, strict, compat };
    return { ...own, id: kw.id, mode: kw.mode, lang: kw.lang, abs_src: kw.abs_src, lp };
  }

  /** Pins a plugin, and gives the function that starts it for a block. */
  async load(guest: Guest): Promise<(kw: Context) => Promise<Plugin>> {
    const { root, env } = this.project;
    const url = guest.files.length ? fileUrl(guest.files[0]) : guest.from;
    const isLocal = guest.files.length &&
      !guest.files.some((file) => REMOTE_IMPORT.test(Deno.readTextFileSync(file)));
    const lock = isLocal ? ["--no-lock"] : [`--lock=${await this.lock.pin(url, this.saves)}`, "--frozen"];
    const permissions = new Permissions(guest.allow, root);
    // Nothing is fetched from here on, so an import is no way to reach the network.
    const command = [Deno.execPath(), "run", ...ISOLATED, "--no-prompt", "--cached-only", ...lock];
    command.push(
      ...permissions.flags(guest.files.filter((file) => /\.m?[jt]sx?$/.test(file))),
      join(this.#folder, "guest.ts"),
    );
    const start = (onText: (text: string) => void): Subprocess =>
      new Subprocess(command, { cwd: root, env: { ...env, NO_COLOR: "1", RUST_BACKTRACE: "0" }, onText });

    return async (kw) => {
      const cell = kw.lp.keep(`sandbox ${guest.name}`, () => new Cell(guest, permissions, start));
      const { isFunction, ...exports } = await cell.open(url, kw);
      const run = async (cmd: unknown): Promise<Result> =>
        await cell.call(
          kw,
          guardedHelpers(kw, cell),
          "run",
          cmd,
          await this.#factsOf(kw, permissions),
        ) as Result;
      return { ...exports, ...isFunction ? { run } : {}, handles_timeout: true } as Plugin;
    };
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.#folder, { recursive: true });
  }
}
