/** Chooses the files of a program's folder that the sandbox shows. `docs/sandbox.md` states the same rules. */
import { statOf } from "../../base/files/fs.ts";

/** Scripts, modules, libraries, and the files that describe a package. */
const CODE =
  /\.(sh|bash|zsh|py[ci]?|pth|[cm]?[jt]sx?|node|wasm|rb|p[lm]|php|lua|jar|dll|so(\.\d+)*)$|^(package\.json|deno\.jsonc?|METADATA|PKG-INFO)$/;
/** The names under which credentials are usually kept. */
const CREDENTIALS =
  /^(\.env(rc|\..*)?|.*\.(env|key)|\.(git|hg|svn|ssh|gnupg|aws|azure|kube|docker|netrc|npmrc|pypirc|pgpass|git-credentials)|id_(rsa|dsa|ecdsa|ed25519)|(credentials|secrets?)\.(json|toml|ya?ml))$/;

/** How many levels of an installation are searched for credentials. Searching all of a large one takes seconds. */
const INSTALLATION_DEPTH = 4;
/** Each mount takes milliseconds, so a folder with more entries to show than this is mounted whole. */
const MAX_SEPARATE_MOUNTS = 16;

/** A file or a folder to show, or a symbolic link to create. */
export interface VisiblePath {
  path: string;
  linkTarget?: string;
  /** The paths inside the folder that must be covered, so that they cannot be opened. */
  covered: string[];
}

interface FolderSelection {
  /** What to mount if the parent folder is not mounted. */
  visible: VisiblePath[];
  /** What to cover if the parent folder is mounted. */
  covered: string[];
  hasCode: boolean;
}

/** A link is never covered, because the mount would land on its target. The target is hidden unless it is shown itself. */
const leaveOut = (path: string, isLink = false): FolderSelection => ({
  visible: [],
  covered: isLink ? [] : [path],
  hasCode: false,
});

function entriesOf(folder: string): Deno.DirEntry[] | undefined {
  try {
    return [...Deno.readDirSync(folder)];
  } catch {
    return undefined;
  }
}

const isExecutable = (path: string): boolean => !!((statOf(path)?.mode ?? 0) & 0o111);

/** Selects from each entry of a folder. */
function selectIn(
  folder: string,
  select: (path: string, entry: Deno.DirEntry) => FolderSelection,
): FolderSelection {
  const selections = entriesOf(folder)?.map((entry) => select(`${folder}/${entry.name}`, entry));
  if (!selections) return leaveOut(folder);
  const visible = selections.flatMap(({ visible }) => visible);
  const covered = selections.flatMap(({ covered }) => covered);
  const mountsEach = covered.length > 0 && visible.length <= Math.max(MAX_SEPARATE_MOUNTS, covered.length);
  return {
    visible: mountsEach ? visible : [{ path: folder, covered }],
    covered,
    hasCode: selections.some(({ hasCode }) => hasCode),
  };
}

/** @param depth How many levels to search below this entry. */
function selectInstalled(path: string, entry: Deno.DirEntry, depth: number): FolderSelection {
  const { name, isFile, isDirectory, isSymlink } = entry;
  if (CREDENTIALS.test(name) || !(isFile || isDirectory || isSymlink)) return leaveOut(path, isSymlink);
  if (isDirectory && depth > 0) {
    return selectIn(path, (path, entry) => selectInstalled(path, entry, depth - 1));
  }
  // Mounting a link would show its target, wherever that is.
  const linkTarget = isSymlink ? Deno.readLinkSync(path) : undefined;
  return { visible: [{ path, linkTarget, covered: [] }], covered: [], hasCode: CODE.test(name) };
}

function selectSearched(path: string, entry: Deno.DirEntry): FolderSelection {
  if (entry.name.startsWith(".")) return leaveOut(path, entry.isSymlink);
  const selection = selectInstalled(path, entry, Infinity);
  return selection.hasCode || entry.isSymlink || (entry.isFile && isExecutable(path))
    ? selection
    : leaveOut(path);
}

/**
 * Returns everything in a folder of an installation, such as `lib`, except credentials, sockets, pipes and devices.
 *
 * @param hasOverlays An overlay disables sockets and pipes at any depth. Without one, the whole folder is searched.
 */
export function visibleInInstallation(folder: string, hasOverlays: boolean): VisiblePath[] {
  const depth = hasOverlays ? INSTALLATION_DEPTH - 1 : Infinity;
  return selectIn(folder, (path, entry) => selectInstalled(path, entry, depth)).visible;
}

/**
 * Returns the programs and code in a folder of a search path, such as `PATH` or `PYTHONPATH`. The user may keep
 * anything else there too. A subfolder that holds code is taken for an installed package, with its data files.
 */
export const visibleOnSearchPath = (folder: string): VisiblePath[] =>
  selectIn(folder, selectSearched).visible;
