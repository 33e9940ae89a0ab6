/** The results of tracing the system calls of the processes that blocks have started. */
import type { FileFingerprint } from "../base/files/file_fingerprint.ts";

/** The files and sockets that the traced processes used. Paths are absolute. */
export interface Footprint {
  /** The files that they depend on, each in its state when they first used it. */
  inputs: Record<string, FileFingerprint>;
  /** The files that they created, changed or removed, each in its state when they ended. */
  left: Record<string, FileFingerprint>;
  /** The reason why these lists may be incomplete, if there is one. */
  doubt?: string;
  /** The sockets that they listened on. */
  servers: string[];
  /** :: The sockets of other servers that they connected to. */
  visited: string[];
}

/** What the traced processes have asked of the system. Paths are absolute, as the processes see them. */
export interface Activity {
  /** The first address that they tried to reach, not counting the servers that they started themselves. */
  address?: string;
  /** Whether they have started a server. */
  hasListened: boolean;
  /** The paths that they looked for, and that did not exist. */
  missing: string[];
  /** The paths that existed, and that they have read, run or changed. */
  used: string[];
  /** The folders whose entries they have listed. */
  listed: string[];
  /** The paths that they have made, changed or removed, except for temporary files that are gone again. */
  written: string[];
}
