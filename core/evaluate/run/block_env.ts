/** The start folder and the variables that `scratch`, `path`, `env` and `cols` give to a block. */
import { delimiter, resolve } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";
import { shellQuote } from "../../base/text/escape.ts";
import { BlockFailure } from "../../model/failure.ts";
import type { Project } from "../../model/project.ts";
import { type BlockSetup, withChanges } from "../../model/block_setup_parameters.ts";
import { type ScratchDirs, toolchainVariables } from "./scratch_dirs.ts";

/** Null removes a variable. */
export type VariableChanges = Record<string, string | null>;

export interface BlockEnv {
  /** The scratch folder, if the block has one. */
  start?: string;
  /** Absolute paths of the folders for the front of `PATH`. */
  path: string[];
  changes: VariableChanges;
}

/** @throws {BlockFailure} When there is no such folder. */
export function folderAt(root: string, name: string, key: string): string {
  const folder = resolve(root, name);
  if (statOf(folder)?.isDirectory) return folder;
  throw new BlockFailure(
    `Cannot use ${key}=${name}: ${statOf(folder) ? "it is not a" : "no such"} folder in the project root`,
  );
}

function scratchVariables({ home, temporary }: ScratchDirs, env: Project["env"]): VariableChanges {
  const inherited = Object.keys(env).filter((name) => /^(LC_|XDG_|COLUMNS$|LINES$|LANGUAGE$)/.test(name));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, null])),
    ...toolchainVariables(env),
    HOME: home,
    TMPDIR: temporary,
    LANG: "C.UTF-8",
    TZ: "UTC",
  };
}

/**
 * @param cols The value for `COLUMNS`, for a block that has no terminal.
 * @throws {BlockFailure} When a folder of `path` is missing.
 */
export function blockEnvOf(
  { path = [], env }: BlockSetup,
  project: Project,
  dirs?: ScratchDirs,
  cols?: number,
): BlockEnv {
  return {
    start: dirs?.start,
    path: path.map((name) => folderAt(project.root, name, "path")),
    changes: { ...dirs && scratchVariables(dirs, project.env), ...cols && { COLUMNS: String(cols) }, ...env },
  };
}

export function withBlockEnv(
  env: Record<string, string>,
  { path, changes }: BlockEnv,
): Record<string, string> {
  if (!path.length && !Object.keys(changes).length) return env;
  const changed = withChanges(env, changes);
  if (path.length) changed.PATH = [...path, ...changed.PATH ? [changed.PATH] : []].join(delimiter);
  return changed;
}

/**
 * Gives the shell code that applies a block's environment to a running shell. It applies only what differs from
 * `had`, so the changes that the page's own commands have made stay in force.
 */
export function shellCodeToUpdate(had: BlockEnv, { start, path, changes }: BlockEnv): string {
  const folders = path.filter((folder) => !had.path.includes(folder));
  return [
    ...start && start !== had.start ? [`\\command cd -- ${shellQuote(start)}`] : [],
    ...Object.entries(changes).filter(([name, value]) => had.changes[name] !== value).map(([name, value]) =>
      value === null ? `\\command unset ${name}` : `\\command export ${name}=${shellQuote(value)}`
    ),
    ...folders.length ? [`\\command export PATH=${shellQuote(folders.join(delimiter))}":$PATH"`] : [],
  ].join(" && ");
}

export function mergeBlockEnvs(had: BlockEnv, { start = had.start, path, changes }: BlockEnv): BlockEnv {
  return { start, path: [...new Set([...path, ...had.path])], changes: { ...had.changes, ...changes } };
}
