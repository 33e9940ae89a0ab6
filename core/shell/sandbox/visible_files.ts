/** Chooses the files of a program's folder that the sandbox shows. `docs/sandbox.md` states the same rules. */
import { join } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";

/** Scripts, modules, libraries, and the files that describe a package. */
const CODE =
  /\.(sh|bash|zsh|py[ci]?|pth|[cm]?[jt]sx?|node|wasm|rb|p[lm]|php|lua|jar|dll|so(\.\d+)*)$|^(package\.json|deno\.jsonc?|METADATA|PKG-INFO)$/;
/** The names under which credentials are usually kept. */
const CREDENTIALS =
  /^(\.env(rc|\..*)?|.*\.(env|key)|\.(git|hg|svn|ssh|gnupg|aws|azure|kube|docker|netrc|npmrc|pypirc|pgpass|git-credentials)|id_(rsa|dsa|ecdsa|ed25519)|(credentials|secrets?)\.(json|toml|ya?ml))$/;

/** A file or a whole folder to show, or a symbolic link to create. */
export interface VisiblePath {
  path: string;
  linkTarget?: string;
}

interface FolderSelection {
  visible: VisiblePath[];
  /** Whether nothing is left out. */
  isWhole: boolean;
  hasCode: boolean;
}

const NOTHING: FolderSelection = { visible: [], isWhole: false, hasCode: false };

function entriesOf(folder: string): Deno.DirEntry[] | undefined {
  try {
    return [...Deno.readDirSync(folder)];
  } catch {
    return undefined;
  }
}

const isExecutable = (path: string): boolean => !!((statOf(path)?.mode ?? 0) & 0o111);

/** Selects from each entry of a folder. If nothing is left out, one mount shows the whole folder. */
function selectIn(
  folder: string,
  select: (path: string, entry: Deno.DirEntry) => FolderSelection,
): FolderSelection {
  const selections = entriesOf(folder)?.map((entry) => select(join(folder, entry.name), entry));
  if (!selections) return NOTHING;
  const isWhole = selections.every(({ isWhole }) => isWhole);
  return {
    visible: isWhole ? [{ path: folder }] : selections.flatMap(({ visible }) => visible),
    isWhole,
    hasCode: selections.some(({ hasCode }) => hasCode),
  };
}

function selectInstalled(
  path: string,
  { name, isFile, isDirectory, isSymlink }: Deno.DirEntry,
): FolderSelection {
  if (CREDENTIALS.test(name)) return NOTHING;
  if (isDirectory) return selectIn(path, selectInstalled);
  if (!isFile && !isSymlink) return NOTHING;
  // Mounting a link would show its target, wherever that is.
  const linkTarget = isSymlink ? Deno.readLinkSync(path) : undefined;
  return { visible: [{ path, linkTarget }], isWhole: true, hasCode: CODE.test(name) };
}

function selectSearched(path: string, entry: Deno.DirEntry): FolderSelection {
  if (entry.name.startsWith(".")) return NOTHING;
  const selection = selectInstalled(path, entry);
  return selection.hasCode || entry.isSymlink || (entry.isFile && isExecutable(path)) ? selection : NOTHING;
}

/** Returns everything in a folder of an installation, such as `lib`, except credentials, sockets, pipes and devices. */
export const visibleInInstallation = (folder: string): VisiblePath[] =>
  selectIn(folder, selectInstalled).visible;

/**
 * Returns the programs and code in a folder of a search path, such as `PATH` or `PYTHONPATH`. The user may keep
 * anything else there too. A subfolder that holds code is taken for an installed package, with its data files.
 */
export const visibleOnSearchPath = (folder: string): VisiblePath[] =>
  selectIn(folder, selectSearched).visible;
