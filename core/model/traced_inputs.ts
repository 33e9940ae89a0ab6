/** What tracing finds out about the processes of some blocks. */
import type { FileFingerprint } from "../base/files/file_fingerprint.ts";

/** What they depend on. Paths are absolute. */
export interface Footprint {
  /** Each as it was when they first used it. */
  inputs: Record<string, FileFingerprint>;
  /** What they made, changed or removed, as it was at their end. */
  left: Record<string, FileFingerprint>;
  /** Why this may not be all. */
  doubt?: string;
  /** The sockets that they listened on, and those of others that they connected to. */
  servers: string[];
  visited: string[];
}

/** What they tried to reach. */
export interface NetworkUse {
  /** The first address that was not that of a server of their own. */
  address?: string;
}
