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

/** The network use of the traced processes. */
export interface NetworkUse {
  /** The first address that they tried to reach, not counting the servers that they started themselves. */
  address?: string;
}
