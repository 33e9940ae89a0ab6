/** What is at a path, in a form that can be kept and compared later. */
import { fastLstat, type StatInfo } from "./fast_lstat.ts";
import { join } from "./posix_path.ts";

export interface FileFingerprint {
  /** Its kind, permissions, and a hash of its content or its link's target. "" where there is nothing. */
  is: string;
  /** Its size and times, where they are old enough to vouch for that content. */
  stamp?: string;
  /** For a folder that was listed: a hash of its names, less those of `except`. */
  names?: string;
  except?: string[];
  /** For a folder that counts with all below it: a hash of that. */
  tree?: string;
}

export interface Hasher {
  hash(text: string): string;
  hashFile(path: string): string;
}

/** Milliseconds within which a file can change again, and keep its times. */
const TIMESTAMP_RESOLUTION = 2000;
/** Bytes above which a file's stamp stands for its content. */
const MAX_HASHED_SIZE = 2 ** 30;

const isSettled = ({ changedAt }: StatInfo): boolean => Date.now() - changedAt > TIMESTAMP_RESOLUTION;

/** Reads states. It hashes a file anew unless git would trust its size and times. */
export class FingerprintReader {
  readonly #known = new Map<string, FileFingerprint>();
  readonly #listings = new Map<string, { stamp: string; entries: Deno.DirEntry[] }>();

  constructor(readonly hasher: Hasher) {}

  /** @param earlier What was found at the path before. */
  fromStat(path: string, info: StatInfo | undefined, earlier?: FileFingerprint): FileFingerprint {
    if (!info) return { is: "" };
    const { kind, stamp } = info;
    const mode = info.permissions.toString(8);
    try {
      if (kind === "link") return { is: `link ${Deno.readLinkSync(path)}` };
      if (kind !== "file") return { is: `${kind === "folder" ? kind : "special"} ${mode}` };
      const known = earlier?.stamp === stamp ? earlier : this.#known.get(path);
      if (known?.stamp === stamp) return { is: known.is, stamp };
      // Asked before the file is read.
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

  /** A listing tells each entry's kind too, so a program need not look at one to know that. */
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

  /** What is at the path now, in the same respects as `earlier`. */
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
