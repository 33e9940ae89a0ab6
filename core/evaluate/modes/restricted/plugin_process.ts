import { messageOf } from "../../../base/problem.ts";
import { plainText } from "../../../base/text/control_characters.ts";
import type { Context } from "../../../contract/types.ts";
import { BlockFailure } from "../../../model/failure.ts";
import type { Params } from "../../../model/value.ts";
import { type Methods, RemoteError } from "../../../shell/rpc/channel.ts";
import type { Subprocess } from "../../../shell/rpc/helper_process.ts";
import { withTimeout } from "../../../shell/timeout.ts";
import { withImportAdvice } from "./rewrite_import_errors.ts";
import { type PluginPermissions, refusedIn } from "./permissions.ts";

/** A plugin that runs under Deno's permissions. */
export interface RestrictedPlugin {
  name: string;
  /** Its path or URL, as the config or the header gives it. */
  from: string;
  /** Its own files, the entry first. None for a remote plugin. */
  files: string[];
  allow: Params;
}

/** Seconds that a restricted plugin gets when its block sets no `timeout`. */
const DEFAULT_TIMEOUT = 30;

/** The process of one restricted plugin, for one page or session. If it has died, the next call starts another. */
export class PluginProcess implements AsyncDisposable {
  #process?: Subprocess;
  #exports?: Record<string, unknown>;
  /** The last of what the process has printed during this call, to explain a crash. */
  #printed = "";

  constructor(
    readonly plugin: RestrictedPlugin,
    readonly permissions: PluginPermissions,
    readonly start: (onText: (text: string) => void) => Subprocess,
  ) {}

  /** Starts the process if need be, and gives the plugin's exports. */
  async open(url: string, kw: Context): Promise<Record<string, unknown>> {
    if (this.#process?.alive && this.#exports) return this.#exports;
    await this[Symbol.asyncDispose]();
    this.#process = this.start((text) => {
      this.#printed = (this.#printed + text).slice(-1000);
    });
    this.#exports = await this.call(kw, {}, "load", url) as Record<string, unknown>;
    return this.#exports;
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
      const message = hasEnded
        ? plainText(this.#printed).replace(/\n\s+at .*/g, "").trim()
        : messageOf(error);
      if (message.includes("--cached-only")) {
        throw new Error("it may import only what lp.lock pins, which a computed specifier never is");
      }
      const refused = refusedIn(message);
      if (refused) throw new BlockFailure(this.permissions.refusal(refused[0], refused[1], this.plugin));
      throw new Error(
        hasEnded
          ? `its process ended with exit code ${await process.exited}${message && `: ${message}`}`
          : withImportAdvice(message),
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
