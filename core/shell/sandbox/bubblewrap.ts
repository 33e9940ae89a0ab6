/** The command line that has bubblewrap confine a program. */
import { WriteBoundary } from "../../base/files/write_boundary.ts";
import { dirname, resolve } from "../../base/files/posix_path.ts";
import { findProgram, isInside, realPath, statOf } from "../../base/files/fs.ts";
import { UsageError } from "../../base/problem.ts";
import { installedProgramPaths } from "./installed_programs.ts";

const HIDDEN = ["/tmp", "/var/tmp", "/run", "/home", "/root"];

const HOW_TO_GET =
  'Install the package "bubblewrap", as with "apt install bubblewrap". It exists for Linux only';

export interface SandboxSpec {
  /** Can be read, and written to in a layer that is thrown away. Without links. */
  project: string;
  cwd: string;
  env: Record<string, string>;
  /** More that can be read, absolute. */
  readable: readonly string[];
  hasNetwork: boolean;
}

/** @throws {UsageError} When there is none, or only one that the project has brought along. */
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

/** The error for a bubblewrap that would not start. */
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

/**
 * bubblewrap's arguments, up to the program.
 *
 * @param copy A copy of the project, for a system without overlays.
 * @throws {UsageError} When the project is all that the sandbox is to hide.
 */
export function bubblewrapArguments(spec: SandboxSpec, copy?: string): string[] {
  const { project, cwd, env, readable, hasNetwork } = spec;
  const home = env.HOME && statOf(env.HOME)?.isDirectory ? realPath(env.HOME) : "/";
  if (project === "/" || project === home || HIDDEN.includes(project)) {
    throw new UsageError(
      `Cannot use "${project}" as a project in the sandbox, which would then hide nothing of it. Go to a project's own folder`,
    );
  }
  const hidden = [
    ...new Set([...HIDDEN, home].filter((path) => path !== "/" && statOf(path)?.isDirectory).map(realPath)),
  ];
  // On most systems, this is a link into /run.
  const resolver = hasNetwork ? [realPath("/etc/resolv.conf")] : [];
  const isHiddenNow = (path: string): boolean => {
    const nearest =
      [...hidden, project].filter((folder) => isInside(folder, path)).sort((a, b) => b.length - a.length)[0];
    return nearest !== undefined && nearest !== project;
  };
  const shown = new Map<string, string[]>();
  for (const { path, linkTarget } of installedProgramPaths({ env, hidden, project })) {
    shown.set(path, linkTarget ? ["--symlink", linkTarget, path] : readOnlyMount(path, !copy));
  }
  for (const path of [...readable, ...resolver].flatMap((path) => [path, realPath(path)])) {
    if (statOf(path)) shown.set(path, ["--ro-bind", path, path]);
  }
  for (const path of shown.keys()) if (!isHiddenNow(path)) shown.delete(path);
  const isInShownFolder = (path: string): boolean =>
    path !== "/" && (shown.has(dirname(path)) || isInShownFolder(dirname(path)));
  const mounts: [path: string, args: string[]][] = [
    ...hidden.map((path): [string, string[]] => [path, ["--tmpfs", path]]),
    ...[...shown].filter(([path]) => !isInShownFolder(path)),
    [project, copy ? ["--bind", copy, project] : ["--overlay-src", project, "--tmp-overlay", project]],
  ];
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
    // A mount covers what was below it, so folders go before what is in them.
    ...mounts.sort(([a], [b]) => a.length - b.length).flatMap(([, args]) => args),
    ...["--chdir", isInside(project, cwd) ? cwd : project, "--"],
  ];
}
