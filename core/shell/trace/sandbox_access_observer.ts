/** Follows the system calls of a sandbox, to find the files and the servers that its processes ask for. */
import { fastLstat } from "../../base/files/fast_lstat.ts";
import { resolve } from "../../base/files/posix_path.ts";
import type { Activity } from "../../model/traced_inputs.ts";
import type { TracedCall } from "./decode_syscall.ts";
import { SocketTracker } from "./detect_external_servers.ts";
import type { PathUse } from "./traced_syscall_table.ts";

/** The sockets of name service caches. Every program that looks up a user or a host tries them first. */
const NAME_SERVICES = /\/(nscd|systemd\/userdb)\//;
/** Paths that say nothing about an example: the kernel's, those of libraries, and those that lp and Python keep. */
const IGNORED =
  /^\/(proc|sys|dev|lib\w*|usr\/lib\w*)(\/|$)|\/(lp-tmp-[\da-f]{8,}|__pycache__)(\/|$)|\/node_modules\/(?!\.bin\/)/;
/** The most paths of each kind that one result holds. */
const MAX_PATHS = 20_000;

function add(paths: Set<string>, path: string): void {
  if (paths.size < MAX_PATHS) paths.add(path);
}

export class ActivityObserver {
  readonly #sockets = new SocketTracker();
  #hasListened = false;
  readonly #missing = new Set<string>();
  readonly #used = new Set<string>();
  readonly #listed = new Set<string>();
  readonly #written = new Set<string>();
  /** The written paths that did not exist before. */
  readonly #made = new Set<string>();

  #use(given: string, use: PathUse, pid: number): void {
    if (IGNORED.test(given)) return;
    const path = resolve(given);
    if (use === "list") return add(this.#listed, path);
    if (use === "remove" && this.#made.delete(path)) return void this.#written.delete(path);
    const reads = use === "look" || use === "run";
    if (this.#written.has(path) || (reads && (this.#used.has(path) || this.#missing.has(path)))) return;
    // The process has mounts of its own, so the path must start at its root.
    const exists = !!fastLstat(`/proc/${pid}/root${given}`);
    const creates = !exists && !reads && use !== "remove";
    if (creates) add(this.#made, path);
    else if (!exists) add(this.#missing, path);
    else if (use !== "replace") add(this.#used, path);
    if (creates || (exists && !reads && use !== "make")) add(this.#written, path);
  }

  observe(call: TracedCall, pid: number): void {
    if (call.kind === "path") this.#use(call.path, call.use, pid);
    else if (call.kind === "rename") {
      this.#use(call.from, "remove", pid);
      this.#use(call.to, "replace", pid);
    } else if (call.kind === "bind") {
      this.#hasListened = true;
      this.#sockets.bind(pid, call.fd, call.address);
    } else if (
      call.kind === "connect" && !("path" in call.address && NAME_SERVICES.test(call.address.path))
    ) {
      this.#sockets.connect(pid, call.address);
    }
  }

  /** Returns the activity since the last call. */
  result(): Activity {
    const activity = {
      address: this.#sockets.takeForeignAddress(),
      hasListened: this.#hasListened,
      missing: [...this.#missing],
      used: [...this.#used],
      listed: [...this.#listed],
      written: [...this.#written],
    };
    this.#hasListened = false;
    for (const paths of [this.#missing, this.#used, this.#listed, this.#written, this.#made]) paths.clear();
    return activity;
  }
}
