/** Finds bubblewrap, and builds the command line that runs a program in the sandbox. */
import { WriteBoundary } from "../../base/files/write_boundary.ts";
import { resolve } from "../../base/files/posix_path.ts";
import { findProgram, isInside, realPath, statOf } from "../../base/files/fs.ts";
import { UsageError } from "../../base/problem.ts";
import { installedProgramPaths } from "./installed_programs.ts";
import type { VisiblePath } from "./select_program_files_to_mount.ts";

const HIDDEN = ["/tmp", "/var/tmp", "/run", "/home", "/root"];

const HOW_TO_GET =
  'Install the package "bubblewrap", as with "apt install bubblewrap". It exists for Linux only';

export interface SandboxSpec {
  /** The project's real path. It is writable, but the writes go to a layer that is thrown away. */
  project: string;
  cwd: string;
  env: Record<string, string>;
  /** Further absolute paths that are shown read-only. */
  readable: readonly string[];
  hasNetwork: boolean;
}

/**
 * Returns the path of `bwrap`.
 *
 * @throws {UsageError} If it is not on PATH, or if the one on PATH comes from the untrusted project.
 */
export function findBubblewrap({ env, project }: SandboxSpec): string {
  const found = findProgram("bwrap", env);
  if (!found) {
    throw new UsageError(
      `Cannot start the sandbox, so nothing has run: "bwrap" is not on PATH. ${HOW_TO_GET}`,
    );
  }
  const path = resolve(found);
  if (
    isInside(project, realPath(path)) &&
    (path.includes("/node_modules/") || new WriteBoundary(project).isTracked(path))
  ) {
    throw new UsageError(
      `Cannot start the sandbox, so nothing has run: "${path}" is the project's own. Take it off PATH`,
    );
  }
  return path;
}

/** Returns the error for a bubblewrap that failed to start, with advice on how to allow it. */
export function startFailureOf(stderr: string): UsageError {
  return new UsageError(
    `Cannot start the sandbox, so nothing has run: ${
      stderr.trim().split("\n").slice(-3).join("\n") || "bubblewrap has failed"
    }\n` +
      "bubblewrap needs user namespaces. Ubuntu 24.04 restricts them: load AppArmor's profile bwrap-userns-restrict, or on a CI " +
      'machine run "sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0". A container must be allowed to make them',
  );
}

/**
 * Returns the arguments that show a file or a folder read-only. A read-only bind mount still lets a program connect to
 * a socket that appears in the folder later. An overlay does not.
 */
function readOnlyMount(path: string, hasOverlays: boolean): string[] {
  return hasOverlays && statOf(path)?.isDirectory
    ? ["--overlay-src", path, "--tmp-overlay", path, "--remount-ro", path]
    : ["--ro-bind", path, path];
}

export type Mount = [path: string, args: string[]];

/** Covers a folder with an empty one, and anything else with a device that cannot be opened. */
const coverMount = (path: string): Mount => [
  path,
  statOf(path)?.isDirectory ? ["--tmpfs", path] : ["--ro-bind", "/dev/null", path],
];

/** Drops the paths that another one already shows. The result has each folder before the paths inside it. */
function withoutNested(paths: readonly VisiblePath[]): VisiblePath[] {
  const kept: VisiblePath[] = [];
  for (
    const each of paths.toSorted((a, b) =>
      a.path.length - b.path.length || a.covered.length - b.covered.length
    )
  ) {
    const outer = kept.findLast(({ path }) => isInside(path, each.path));
    if (!outer || outer.covered.some((path) => isInside(path, each.path))) kept.push(each);
  }
  return kept;
}

/** A copy of the project, for a system without overlays. */
export interface ProjectCopy {
  path: string;
  /** The project's folders that were not copied. The originals are shown read-only. */
  leftOut: readonly string[];
}

/**
 * Returns what the sandbox mounts on top of the read-only system, in order.
 *
 * @throws {UsageError} If the project is one of the folders that the sandbox must hide.
 */
export function mountsOf(spec: SandboxSpec, copy?: ProjectCopy): Mount[] {
  const { project, env, readable, hasNetwork } = spec;
  const home = env.HOME && statOf(env.HOME)?.isDirectory ? realPath(env.HOME) : "/";
  if (project === "/" || project === home || HIDDEN.includes(project)) {
    throw new UsageError(
      `Cannot use "${project}" as a project in the sandbox, which would then hide nothing of it. Go to a project's own folder`,
    );
  }
  const hidden = [
    ...new Set([...HIDDEN, home].filter((path) => path !== "/" && statOf(path)?.isDirectory).map(realPath)),
  ];
  // On most systems, /etc/resolv.conf is a link into /run, which is hidden.
  const resolver = hasNetwork ? [realPath("/etc/resolv.conf")] : [];
  const isHiddenNow = (path: string): boolean => {
    const nearest =
      [...hidden, project].filter((folder) => isInside(folder, path)).sort((a, b) => b.length - a.length)[0];
    return nearest !== undefined && nearest !== project;
  };
  const programs = installedProgramPaths({ env, hidden, project, hasOverlays: !copy });
  const named = new Set([...readable, ...resolver].flatMap((path) => [path, realPath(path)]).filter(statOf));
  const wanted = [...Array.from(named, (path): VisiblePath => ({ path, covered: [] })), ...programs];
  const mounts: Mount[] = [
    ...hidden.map((path): Mount => [path, ["--tmpfs", path]]),
    ...withoutNested(wanted.filter(({ path }) => isHiddenNow(path))).flatMap((
      { path, linkTarget, covered },
    ): Mount[] => [
      [path, linkTarget ? ["--symlink", linkTarget, path] : readOnlyMount(path, !copy && !named.has(path))],
      ...covered.filter(isHiddenNow).map(coverMount),
    ]),
    [project, copy ? ["--bind", copy.path, project] : ["--overlay-src", project, "--tmp-overlay", project]],
    ...copy?.leftOut.map((path): Mount => [path, readOnlyMount(path, false)]) ?? [],
  ];
  // A mount hides earlier mounts below its path, so a folder is mounted before the paths inside it.
  return mounts.sort(([a], [b]) => a.length - b.length);
}

/** Whether a path in a new sandbox shows the machine's file at that path. Otherwise the mounts alone decide what is there. */
export function showsRealFile(mounts: readonly Mount[], path: string): boolean {
  const nearest = mounts.findLast(([folder]) => isInside(folder, path));
  if (!nearest) return !isInside("/dev", path);
  const [target, [option, source]] = nearest;
  return option !== "--tmpfs" && option !== "--symlink" && source === target;
}

/**
 * Returns bubblewrap's arguments, up to the name of the program.
 *
 * @throws {UsageError} If the project is one of the folders that the sandbox must hide.
 */
export function bubblewrapArguments(spec: SandboxSpec, copy?: ProjectCopy): string[] {
  const { project, cwd, hasNetwork } = spec;
  return [
    ...[
      "--unshare-all",
      ...hasNetwork ? ["--share-net"] : [],
      "--cap-drop",
      "ALL",
      "--die-with-parent",
      "--new-session",
    ],
    ...["--ro-bind", "/", "/", "--dev", "/dev", "--proc", "/proc"],
    ...mountsOf(spec, copy).flatMap(([, args]) => args),
    ...["--chdir", isInside(project, cwd) ? cwd : project, "--"],
  ];
}
