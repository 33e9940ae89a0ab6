import { isInside, realPath } from "../base/files/fs.ts";
import type { Problem } from "../base/problem.ts";
import type { Config } from "./config.ts";
import type { Params } from "./value.ts";

/** A project as one run sees it: its folders and its config. */
export interface Project {
  root: string;
  /** The git root, else the project root. */
  repo: string;
  /** `docs_dir`, else `docs/`, if there is such a folder. */
  docs?: string;
  site: string;
  /** The folder that relative paths in the options start at. */
  cwd: string;
  configFile?: string;
  config: Config;
  env: Record<string, string>;
  /** Block parameters from the config, the environment and the options. */
  defaults: Params;
  /** Set if the config has `include`. */
  include?: {
    entries: IncludeEntry[];
    /** The parameters from the environment and the options, which override those of an entry. */
    overrides: Params;
  };
  compat: boolean;
  /** Whether its config is a `mkdocs.yml`, and so its pages are written for Python-Markdown. */
  isMkdocs: boolean;
  /** Set under `--no-exec` and `--sandbox`. lp then runs none of the project's code itself, and reads nothing outside it. */
  untrusted: boolean;
  /** Set under `--sandbox`, where the project's code runs in the sandbox. */
  sandbox?: SandboxRequest;
  /** Set in a worker whose changes to the project's files are thrown away, as in the sandbox. */
  isThrowaway?: boolean;
  warnings: Problem[];
}

/** Files that lp tests without being named, and the parameters of their blocks. */
export interface IncludeEntry {
  /** Globs, from the project root. One that starts with `!` takes files out of the entry. */
  files: string[];
  params: Params;
  /** The file and line of the entry in the config. */
  place: Pick<Problem, "page" | "line">;
}

/** What the sandbox may reach besides the project. */
export interface SandboxRequest {
  /** The absolute paths that the sandbox may read. */
  readable: string[];
  hasNetwork: boolean;
}

/** Returns the folders that the unquoted names `dir_repo` and `dir_project` stand for. */
export const presetsOf = ({ repo, root }: Pick<Project, "repo" | "root">): Record<string, string> => ({
  dir_repo: repo,
  dir_project: root,
});

/** The flag that makes a project untrusted, for messages. */
export const untrustedFlagOf = ({ sandbox }: Pick<Project, "sandbox">): string =>
  sandbox ? "--sandbox" : "--no-exec";

/** Whether a run may read this path. Under `--no-exec`, only what is in the project may be, wherever links lead. */
export function mayRead(
  { root, untrusted }: Pick<Project, "root" | "untrusted">,
  path: string,
): boolean {
  if (!untrusted) return true;
  const [top, real] = [realPath(root), realPath(path)];
  // git's own folder is no part of the project, and may hold a CI job's token.
  return isInside(top, real) && !real.slice(top.length).split("/").includes(".git");
}
