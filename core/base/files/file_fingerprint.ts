/** Fingerprints of files and folders, which can be stored and compared later to detect a change. */
import { fastLstat, type StatInfo } from "./fast_lstat.ts";
import { join } from "./posix_path.ts";

export interface FileFingerprint {
  /**
   * The kind, the permissions, and a hash of the content or a link's target. It is empty if the path does not exist.
   */
  is: string;
  /** The size and times. They are set only if they are so old that any further change would alter them. */
  stamp?: string;
  /** For a folder that a program listed: a hash of the names in it, without those in `except`. */
  names?: string;
  except?: string[];
  /** For a folder whose whole content matters: a hash of everything below it. */
  tree?: string;
}

export interface Hasher {
  hash(text: string): string;
  hashFile(path: string): string;
}

/** A file that changes twice within this many milliseconds may keep the same times. */
const TIMESTAMP_RESOLUTION = 2000;
/** A file with more bytes than this is not hashed. Its size and times stand for its content. */
const MAX_HASHED_SIZE = 2 ** 30;

const isSettled = ({ changedAt }: StatInfo): boolean => Date.now() - changedAt > TIMESTAMP_RESOLUTION;

/** Computes fingerprints. Like git, it hashes a file again only if its size and times do not prove it unchanged. */
export class FingerprintReader {
  readonly #known = new Map<string, FileFingerprint>();
  readonly #listings = new Map<string, { stamp: string; entries: Deno.DirEntry[] }>();

  constructor(readonly hasher: Hasher) {}

  /** @param earlier An earlier fingerprint of the path, whose hash is reused if the file is unchanged. */
  fromStat(path: string, info: StatInfo | undefined, earlier?: FileFingerprint): FileFingerprint {
    if (!info) return { is: "" };
    const { kind, stamp } = info;
    const mode = info.permissions.toString(8);
    try {
      if (kind === "link") return { is: `link ${Deno.readLinkSync(path)}` };
      if (kind !== "file") return { is: `${kind === "folder" ? kind : "special"} ${mode}` };
      const known = earlier?.stamp === stamp ? earlier : this.#known.get(path);
      if (known?.stamp === stamp) return { is: known.is, stamp };
      // The age must be checked before the file is read, since the file could change in between.
      const isOld = isSettled(info);
      const state = {
        is: `file ${mode} ${info.size > MAX_HASHED_SIZE ? stamp : this.hasher.hashFile(path)}`,
        ...isOld && { stamp },
      };
      this.#known.set(path, state);
      return state;
    } catch {
      return { is: `unreadable ${stamp}` };
    }
  }

  at(path: string): FileFingerprint {
    return this.fromStat(path, fastLstat(path));
  }

  #entriesIn(folder: string): Deno.DirEntry[] {
    const info = fastLstat(folder);
    const known = this.#listings.get(folder);
    if (info && known?.stamp === info.stamp) return known.entries;
    try {
      const entries = [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1);
      if (info?.kind === "folder" && isSettled(info)) {
        this.#listings.set(folder, { stamp: info.stamp, entries });
      }
      return entries;
    } catch {
      return [];
    }
  }

  namesIn(folder: string): string[] {
    return this.#entriesIn(folder).map(({ name }) => name);
  }

  /**
   * Hashes a folder's listing. The hash includes each entry's kind, because a program learns that from the listing
   * without opening the entry.
   */
  listingOf(folder: string, except: readonly string[] = []): string {
    const left = new Set(except);
    const entries = this.#entriesIn(folder).filter(({ name }) => !left.has(name));
    return this.hasher.hash(
      entries.map(({ name, isFile, isDirectory, isSymlink }) =>
        `${name}/${+isFile}${+isDirectory}${+isSymlink}`
      ).join("/"),
    );
  }

  treeOf(folder: string): string {
    const entries = this.namesIn(folder).map((name) => {
      const { is } = this.at(join(folder, name));
      return [name, is, is.startsWith("folder") && this.treeOf(join(folder, name))];
    });
    return this.hasher.hash(JSON.stringify(entries));
  }

  /** The path's current fingerprint, with the same optional parts that `earlier` has. */
  refresh(path: string, earlier: FileFingerprint): FileFingerprint {
    const { names, except, tree } = earlier;
    return {
      ...this.fromStat(path, fastLstat(path), earlier),
      ...names !== undefined && { names: this.listingOf(path, except), except },
      ...tree !== undefined && { tree: this.treeOf(path) },
    };
  }
}

export const isSameFingerprint = (a: FileFingerprint, b: FileFingerprint): boolean =>
  a.is === b.is && a.names === b.names && a.tree === b.tree;
