/** What is at a path, in a form that can be kept and compared later. */
import { type Glimpse, glimpseOf } from "./fast_lstat.ts";
import { join } from "./posix_path.ts";

export interface FileState {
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
const RACY = 2000;
/** Bytes above which a file's stamp stands for its content. */
const HUGE = 2 ** 30;

const isSettled = ({ changedAt }: Glimpse): boolean => Date.now() - changedAt > RACY;

/** Reads states. It hashes a file anew unless git would trust its size and times. */
export class StateReader {
  readonly #known = new Map<string, FileState>();
  readonly #listings = new Map<string, { stamp: string; entries: Deno.DirEntry[] }>();

  constructor(readonly hasher: Hasher) {}

  /** @param earlier What was found at the path before. */
  of(path: string, info: Glimpse | undefined, earlier?: FileState): FileState {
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
        is: `file ${mode} ${info.size > HUGE ? stamp : this.hasher.hashFile(path)}`,
        ...isOld && { stamp },
      };
      this.#known.set(path, state);
      return state;
    } catch {
      return { is: `unreadable ${stamp}` };
    }
  }

  at(path: string): FileState {
    return this.of(path, glimpseOf(path));
  }

  #entriesIn(folder: string): Deno.DirEntry[] {
    const info = glimpseOf(folder);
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
  again(path: string, earlier: FileState): FileState {
    const { names, except, tree } = earlier;
    return {
      ...this.of(path, glimpseOf(path), earlier),
      ...names !== undefined && { names: this.listingOf(path, except), except },
      ...tree !== undefined && { tree: this.treeOf(path) },
    };
  }
}

export const isSameState = (a: FileState, b: FileState): boolean =>
  a.is === b.is && a.names === b.names && a.tree === b.tree;
