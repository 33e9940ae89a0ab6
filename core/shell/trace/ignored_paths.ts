/**
 * Decides which paths never count as inputs: /proc, /sys, /dev and lp's own folders. A project inside one of them
 * still counts.
 */
import { isInside, linkStatOf, realPath } from "../../base/files/fs.ts";
import type { TracedCall } from "./decode_syscall.ts";
import type { TraceOptions } from "./thread_messages.ts";

const TEMPORARY_NAME = /\/lp-(tmp|kept)-[\da-f]{8,}$/;

export class IgnoredPaths {
  readonly #folders: string[];
  /** The temporary folders that the traced lp process has created. */
  readonly #temporary = new Set<string>();

  constructor(readonly options: TraceOptions) {
    // A sandbox has a new, writable /dev. It is followed like any folder, since a link in it can lead to an input.
    this.#folders = ["/proc", "/sys", ...options.sandbox ? [] : ["/dev"], ...options.ignored];
  }

  isMadeOnDemand(path: string): boolean {
    return !!this.options.madeOnDemand?.includes(path);
  }

  isIgnored(path: string): boolean {
    const { project } = this.options;
    return this.#folders.some((folder) =>
      isInside(folder, path) &&
      !(isInside(folder, project) && (isInside(project, path) || isInside(path, project)))
    );
  }

  /**
   * Notices a call with which lp creates a temporary folder. The name alone is not enough: a folder that was already
   * there, or that another program creates, holds inputs like any other.
   */
  observe(call: TracedCall, pid: number): void {
    if (call.kind !== "path" || call.use !== "make" || !TEMPORARY_NAME.test(call.path)) {
      return;
    }
    if (linkStatOf(call.path) || Deno.readLinkSync(`/proc/${pid}/exe`) !== realPath(Deno.execPath())) return;
    this.#temporary.add(call.path).add(realPath(call.path));
  }

  /** Whether a path is in a temporary folder that the traced lp process has created. */
  isTemporary(path: string): boolean {
    if (!path.includes("/lp-")) return false;
    for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1)) {
      if (this.#temporary.has(path.slice(0, end))) return true;
    }
    return false;
  }
}
