import { toFileUrl } from "../../../base/files/file_url.js";
import { join } from "../../../base/files/posix_path.ts";
import { ScratchFolder } from "../../../base/files/scratch_folder.ts";
import type { Context, Plugin, Result } from "../../../contract/types.ts";
import type { Project } from "../../../model/project.ts";
import { Subprocess } from "../../../shell/rpc/helper_process.ts";
import { PluginProcess, type RestrictedPlugin } from "./plugin_process.ts";
import { restrictedFacts, restrictedHelpers } from "./plugin_context.ts";
import { ISOLATED, LockFile } from "./lock_file.ts";
import { PluginPermissions } from "./permissions.ts";
import channelSource from "../../../shell/rpc/channel.ts" with { type: "text" };
import framesSource from "../../../shell/rpc/line_framing.ts" with { type: "text" };
import parentSource from "../../../shell/rpc/connect_to_parent.ts" with { type: "text" };
import mainSource from "./plugin_main.ts" with { type: "text" };

const PLUGIN_MAIN = "evaluate/modes/restricted/plugin_main.ts";
/**
 * The sources of the plugin's process. They are written to a temporary folder, so that the process starts the same
 * way however lp was installed.
 */
const PROCESS_SOURCES = {
  "shell/rpc/channel.ts": channelSource,
  "shell/rpc/line_framing.ts": framesSource,
  [PLUGIN_MAIN]: mainSource,
  "shell/rpc/connect_to_parent.ts": parentSource,
};
const REMOTE_IMPORT = /["'](https?:\/\/|jsr:|npm:)/;

/** Runs plugins in Deno processes of their own, with no permission beyond their `allow`. */
export class RestrictedLoader implements Disposable {
  readonly #folder = new ScratchFolder();
  readonly lock: LockFile;

  /** @param saves Whether `lp.lock` may be written. */
  constructor(readonly project: Project, readonly saves: boolean, signal?: AbortSignal) {
    this.lock = new LockFile(project, this.#folder, signal);
    for (const [name, text] of Object.entries(PROCESS_SOURCES)) this.#folder.write(name, text);
  }

  /** Deno's flags that enforce `lp.lock`. A plugin that imports nothing remote needs no lock. */
  async #lockFlags({ files }: RestrictedPlugin, url: string): Promise<string[]> {
    const isLocal = files.length && !files.some((file) => REMOTE_IMPORT.test(Deno.readTextFileSync(file)));
    return isLocal ? ["--no-lock"] : [`--lock=${await this.lock.pin(url, this.saves)}`, "--frozen"];
  }

  /** Pins a plugin, and gives the function that starts it for a block. */
  async load(plugin: RestrictedPlugin): Promise<(kw: Context) => Promise<Plugin>> {
    const { root, env } = this.project;
    const url = plugin.files.length ? toFileUrl(plugin.files[0]) : plugin.from;
    const permissions = new PluginPermissions(plugin.allow, root);
    const command = [
      Deno.execPath(),
      "run",
      ...ISOLATED,
      "--no-prompt",
      // The process fetches nothing, so the plugin cannot reach the network through an import.
      "--cached-only",
      ...await this.#lockFlags(plugin, url),
      ...permissions.flags(plugin.files.filter((file) => /\.m?[jt]sx?$/.test(file))),
      join(this.#folder.path, PLUGIN_MAIN),
    ];
    // Deno would preload what NODE_OPTIONS names, such as Yarn's resolver, which fails without permissions.
    const settings = { NO_COLOR: "1", RUST_BACKTRACE: "0", NODE_OPTIONS: "" };
    const start = (onText: (text: string) => void): Subprocess =>
      new Subprocess(command, { cwd: root, env: { ...env, ...settings }, onText });

    return async (kw) => {
      const pluginProcess = kw.lp.keep(
        `sandbox ${plugin.name}`,
        () => new PluginProcess(plugin, permissions, start),
      );
      const { isFunction, ...exports } = await pluginProcess.open(url, kw);
      const run = async (cmd: unknown): Promise<Result> => {
        const facts = restrictedFacts(kw, permissions, this.project);
        return await pluginProcess.call(
          kw,
          restrictedHelpers(kw, pluginProcess),
          "run",
          cmd,
          facts,
        ) as Result;
      };
      return { ...exports, ...isFunction ? { run } : {}, handles_timeout: true } as Plugin;
    };
  }

  [Symbol.dispose](): void {
    this.#folder[Symbol.dispose]();
  }
}
