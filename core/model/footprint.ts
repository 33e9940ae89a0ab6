/** What tracing finds out about the processes of some blocks. */
import type { FileState } from "../base/files/file_fingerprint.ts";

/** What they depend on. Paths are absolute. */
export interface Footprint {
  /** Each as it was when they first used it. */
  inputs: Record<string, FileState>;
  /** What they made, changed or removed, as it was at their end. */
  left: Record<string, FileState>;
  /** Why this may not be all. */
  doubt?: string;
  /** The sockets that they listened on, and those of others that they connected to. */
  servers: string[];
  visited: string[];
}

/** What they did or tried in the sandbox that would matter outside it. Each is the first of its kind. */
export interface Effects {
  /** A file that was there before, and that they changed or removed. */
  changed?: string;
  /** A path outside the project that they tried to write. */
  outside?: string;
  /** An address, other than that of a server of their own. */
  network?: string;
  doubt?: string;
}
