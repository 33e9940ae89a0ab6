/** Follows the calls of a sandbox, and notes those that would not be harmless outside it. */
import { dirname, normalize } from "../../base/files/posix_path.ts";
import { isInside, linkStatOf, realPath } from "../../base/files/fs.ts";
import type { Effects } from "../../model/footprint.ts";
import type { Use } from "./calls.ts";
import type { Call } from "./decode.ts";
import { Sockets } from "./sockets.ts";
import { Unseen } from "./unseen.ts";

/** Devices that hold nothing, and the caches that Python keeps by itself. */
const HARMLESS =
  /^\/dev\/(null|zero|full|tty|ptmx|pts\/|fd\/|std|shm\/sem\.|u?random)|^\/proc\/(self|\d+)\/|\/__pycache__(\/|$)/;
/** Every program that looks up a user or a host asks here first. */
const NAME_SERVICES = /\/(nscd|systemd\/userdb)\//;

export class EffectsObserver {
  #effects: Effects = {};
  /** Temporary files, which only their maker knows by name. */
  readonly #private = new Set<string>();
  readonly #sockets = new Sockets();
  readonly #unseen: Unseen;

  /**
   * @param project As it is outside the sandbox, where nothing changes it.
   * @param ignored Folders that do not count.
   */
  constructor(readonly project: string, readonly ignored: readonly string[]) {
    this.#unseen = new Unseen(project, ignored);
  }

  #isPrivate(path: string): boolean {
    return path !== "/" && (this.#private.has(path) || this.#isPrivate(dirname(path)));
  }

  #write(given: string, use: Use, follows: boolean, isPrivate = false): void {
    if (
      HARMLESS.test(given) || this.#unseen.isTemporary(given) ||
      this.ignored.some((folder) => isInside(folder, given))
    ) return;
    const written = normalize(given).replace(/(?<=.)\/$/, "");
    const path = follows
      ? realPath(written)
      : written.replace(/^.*(?=\/)/, (folder) => folder && realPath(folder));
    const info = linkStatOf(path);
    if (
      use === "make" && info?.isDirectory && (isInside(this.project, path) || isInside(path, this.project))
    ) return;
    if (isInside(this.project, path)) {
      if (info && use !== "make") this.#effects.changed ??= path;
    } else if (isPrivate && /^\/(var\/)?tmp$/.test(dirname(path)) && !info) this.#private.add(path);
    else if (!this.#isPrivate(path)) this.#effects.outside ??= path;
  }

  hear(call: Call, pid: number): void {
    if (call.kind === "doubt") this.#effects.doubt ??= call.why;
    else if (call.kind === "rename") {
      for (const path of [call.from, call.to]) this.#write(path, "alter", false);
    } else if (call.kind === "path") {
      if (!["look", "run", "list"].includes(call.use)) {
        this.#write(call.path, call.use, call.follows, call.isPrivate);
      }
    } else if (call.kind === "bind") this.#sockets.bind(pid, call.fd, call.address);
    else if (!("path" in call.address && NAME_SERVICES.test(call.address.path))) {
      this.#sockets.connect(pid, call.address);
    }
  }

  /** What has been seen since the last call. */
  result(): Effects {
    const effects = { ...this.#effects, network: this.#sockets.takeStranger() };
    this.#effects = {};
    return effects;
  }
}
