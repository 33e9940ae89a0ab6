/**
 * `--no-sandbox`: starts a worker on a throw-away copy of the project, with an empty home folder. That stops accidents
 * with relative paths. It confines nothing.
 */
import { isInside, realPath, statOf } from "../../base/files/fs.ts";
import { basename, delimiter, dirname, join, relative } from "../../base/files/posix_path.ts";
import { removeFile } from "../../base/files/safe_write.ts";
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { ownCommand } from "../../base/install/self_command.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import type { Project } from "../../model/project.ts";
import { startChild } from "../../shell/rpc/start_child_process.ts";
import { linkTargetInCopy, toolchainVariables } from "../run/scratch_dirs.ts";
import {
  type DiagnosticSink,
  type PathTranslation,
  WorkerConnection,
  WorkerStartError,
} from "./worker_connection.ts";
import { removingAtExit, startupVariables, WORKER_MAIN, writableFolderOf } from "./start_in_sandbox.ts";

/** Paths that stand for the empty folders in the worker's environment. Each copy puts its own in their place. */
const EMPTY_HOME = "/lp-empty-home";
export const EMPTY_TEMP = "/lp-empty-temp";

/** The variables for blocks that run on a copy. None of them leads back to the user's settings or repository. */
export function variablesForCopy(env: Record<string, string>): Record<string, string> {
  const kept = Object.entries(env).filter(([name]) =>
    !/^(XDG_\w+|GIT_(DIR|WORK_TREE|INDEX_FILE))$/.test(name)
  );
  return { ...Object.fromEntries(kept), ...toolchainVariables(env), HOME: EMPTY_HOME, TMPDIR: EMPTY_TEMP };
}

function mapStrings(value: unknown, change: (text: string, key?: string) => string, key?: string): unknown {
  if (typeof value === "string") return change(value, key);
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change));
  if (!value || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapStrings(item, change, key)]));
}

type PathPairs = readonly (readonly [from: string, to: string])[];

/**
 * @param toCopy Applies to each text that is a path, and to each entry of a variable such as `PATH`.
 * @param toOriginal Applies anywhere in a text, so that output reads as it would in the sandbox.
 */
function translationFor(toCopy: PathPairs, toOriginal: PathPairs): PathTranslation {
  const relocated = (path: string): string => {
    const [from, to] = toCopy.find(([from]) => path === from || path.startsWith(`${from}/`)) ?? [];
    return from ? to + path.slice(from.length) : path;
  };
  return {
    outgoing: (value) =>
      mapStrings(
        value,
        (text, key) =>
          key?.endsWith("PATH") ? text.split(delimiter).map(relocated).join(delimiter) : relocated(text),
      ),
    incoming: (value) =>
      mapStrings(value, (text) => toOriginal.reduce((text, [from, to]) => text.replaceAll(from, to), text)),
  };
}

/** @throws {UsageError} When the project cannot be copied. */
export async function startWorkerOnCopy(project: Project, report: DiagnosticSink): Promise<WorkerConnection> {
  const { env, root, repo, cwd } = project;
  const original = writableFolderOf(project);
  if (isInside(original, realPath(env.HOME ?? "/nowhere")) || !isInside(original, realPath(root))) {
    throw new UsageError(
      `Cannot copy "${original}" for --no-sandbox: it is not a project's own folder. Run lp in the project`,
    );
  }
  const scratch = new ScratchFolder();
  const name = join("project", basename(original));
  const [copy, home, temp] = [name, "home", "tmp"].map((name) => scratch.folder(name));
  try {
    scratch.copy(original, name, (target) => linkTargetInCopy(target, original, copy));
    // In a worktree or a submodule, this file would lead git back to the real repository.
    if (statOf(join(copy, ".git"))?.isFile) removeFile(join(copy, ".git"), { replaces: "named" });
  } catch (error) {
    scratch[Symbol.dispose]();
    throw new UsageError(`Cannot copy the project for --no-sandbox: ${messageOf(error)}`);
  }
  // The project may be known by paths that go through a symlink.
  const spellings = [root, repo, cwd, original].filter((path) => isInside(original, realPath(path)))
    .map((path) => [path, join(copy, relative(original, realPath(path)))] as const);
  const translation = translationFor(
    [...spellings, [EMPTY_HOME, home], [EMPTY_TEMP, temp]],
    [[copy, original], [home, env.HOME ?? "/"], [temp, "/tmp"]],
  );
  const options = {
    command: ownCommand(WORKER_MAIN),
    cwd: isInside(original, realPath(cwd)) ? translation.outgoing(cwd) as string : dirname(copy),
    env: { ...startupVariables(env), HOME: home, TMPDIR: temp },
  };
  return await WorkerConnection.open(
    (onText) => removingAtExit(startChild(options, onText), scratch),
    report,
    translation,
  )
    .catch((error) => {
      throw error instanceof WorkerStartError
        ? new UsageError(`Cannot start lp on the copy: ${error.message}`)
        : error;
    });
}
