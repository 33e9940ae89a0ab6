import { toFileUrl } from "../../../base/files/file_url.js";
import { join } from "../../../base/files/posix_path.ts";
import { ScratchFolder } from "../../../base/files/scratch_folder.ts";
import type { Context, Plugin, Result } from "../../../contract/types.ts";
import type { Project } from "../../../model/project.ts";
import { Subprocess } from "../../../shell/rpc/subprocess.ts";
import { Cell, type Guest } from "./plugin_process.ts";
import { guardedFacts, guardedHelpers } from "./context.ts";
import { ISOLATED, Lock } from "./lock_file.ts";
import { Permissions } from "./permissions.ts";
import channelSource from "../../../shell/rpc/channel.ts" with { type: "text" };
import framesSource from "../../../shell/rpc/line_framing.ts" with { type: "text" };
import parentSource from "../../../shell/rpc/parent.ts" with { type: "text" };
import guestSource from "./plugin_main.ts" with { type: "text" };

const GUEST = "evaluate/modes/restricted/plugin_main.ts";
/** Written out, so that the guest starts the same way wherever lp itself comes from. */
const GUEST_SOURCES = {
  "shell/rpc/channel.ts": channelSource,
  "shell/rpc/line_framing.ts": framesSource,
  [GUEST]: guestSource,
  "shell/rpc/parent.ts": parentSource,
};
const REMOTE_IMPORT = /["'](https?:\/\/|jsr:|npm:)/;

/** Runs plugins in Deno processes of their own, with no permission beyond their `allow`. */
export class Sandbox implements Disposable {
  readonly #folder = new ScratchFolder();
  readonly lock: Lock;

  /** @param saves Whether `lp.lock` may be written. */
  constructor(readonly project: Project, readonly saves: boolean, signal?: AbortSignal) {
    this.lock = new Lock(project, this.#folder, signal);
    for (const [name, text] of Object.entries(GUEST_SOURCES)) this.#folder.write(name, text);
  }

  /** The flags that hold a plugin to its pins. One that imports nothing remote has none. */
  async #lockFlags({ files }: Guest, url: string): Promise<string[]> {
    const isLocal = files.length && !files.some((file) => REMOTE_IMPORT.test(Deno.readTextFileSync(file)));
    return isLocal ? ["--no-lock"] : [`--lock=${await this.lock.pin(url, this.saves)}`, "--frozen"];
  }

  /** Pins a plugin, and gives the function that starts it for a block. */
  async load(guest: Guest): Promise<(kw: Context) => Promise<Plugin>> {
    const { root, env } = this.project;
    const url = guest.files.length ? toFileUrl(guest.files[0]) : guest.from;
    const permissions = new Permissions(guest.allow, root);
    const command = [
      Deno.execPath(),
      "run",
      ...ISOLATED,
      "--no-prompt",
      // Nothing is fetched from here on, so an import is no way to reach the network.
      "--cached-only",
      ...await this.#lockFlags(guest, url),
      ...permissions.flags(guest.files.filter((file) => /\.m?[jt]sx?$/.test(file))),
      join(this.#folder.path, GUEST),
    ];
    const start = (onText: (text: string) => void): Subprocess =>
      new Subprocess(command, { cwd: root, env: { ...env, NO_COLOR: "1", RUST_BACKTRACE: "0" }, onText });

    return async (kw) => {
      const cell = kw.lp.keep(`sandbox ${guest.name}`, () => new Cell(guest, permissions, start));
      const { isFunction, ...exports } = await cell.open(url, kw);
      const run = async (cmd: unknown): Promise<Result> => {
        const facts = guardedFacts(kw, permissions, this.project);
        return await cell.call(kw, guardedHelpers(kw, cell), "run", cmd, facts) as Result;
      };
      return { ...exports, ...isFunction ? { run } : {}, handles_timeout: true } as Plugin;
    };
  }

  [Symbol.dispose](): void {
    this.#folder[Symbol.dispose]();
  }
}
