import { dirname, join, resolve } from "node:path";
import { findProgram, findUpward, mayRead, statOf } from "../files/paths.ts";
import { load } from "../lazy.ts";
import { FORMATS, type Options } from "../options.ts";
import { messageOf, type Problem, UsageError } from "../problem.ts";
import type { Params, Value } from "../scan/literal.ts";
import { normalize, overlay, PARAMETERS, paramFromText } from "../scan/parameters.ts";
import { type Config, CONFIG_NAMES } from "./config.ts";
import type { ConfigFile } from "./config_file.ts";

/** A project as one run sees it: its folders, its config, and the options of the run. */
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
  compat: boolean;
  jobs: number;
  options: Options;
  warnings: Problem[];
}

/** `LP_` variables that are no block parameters. */
const RESERVED = /^LP_(DOCU_(FILE|DIR|ROOT)|PROJECT_ROOT|PLUGIN_PATH|PYTHON)$/;

function environmentParams(env: Record<string, string>, names: Record<string, string>): Params {
  const params: Params = {};
  // Sorted, so that `lp_foo` wins over `LP_foo`, and that over `LP_FOO`, on every machine.
  for (
    const name of Object.keys(env).filter((name) => /^(lp|LP)_./.test(name) && !RESERVED.test(name)).sort()
  ) {
    const key = name === name.toUpperCase() ? name.slice(3).toLowerCase() : name.slice(3);
    if (env[name] === "" && key in PARAMETERS && key !== "expect" && key !== "prompt") continue;
    try {
      Object.assign(params, paramFromText(key, env[name], names));
    } catch (error) {
      throw new UsageError(`$${name}: ${messageOf(error)}`);
    }
  }
  return params;
}

function docsFolder(root: string, file: ConfigFile | undefined): string | undefined {
  const name = file?.config.docs_dir;
  const docs = resolve(root, name ?? "docs");
  if (statOf(docs)?.isDirectory) return docs;
  if (name) throw file.errorAt(["docs_dir"], `Cannot use docs_dir "${name}": no such folder in "${root}"`);
}

function flagParams(options: Options): Params {
  try {
    return normalize({
      ...options.params,
      ...options.eval !== undefined && { eval: options.eval },
      ...options.keepSessions && { terminal: "tmux" },
    });
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** Puts the folders in the place of their names, such as `dir_repo`. */
function withFolders(params: Params, folders: Record<string, string>): Params {
  const valueOf = (value: Value): Value =>
    typeof value === "string" && Object.hasOwn(folders, value) ? folders[value] : value;
  return Object.fromEntries(Object.entries(params).map(([key, value]) => [key, valueOf(value)]));
}

/**
 * Finds the config from the current folder upward, and reads it.
 *
 * @param weakest Parameters that even the config overrides.
 * @throws {UsageError} For a bad config, environment variable or option.
 */
export async function openProject(options: Options, weakest: Params = {}): Promise<Project> {
  const { format = "site" } = options;
  if (!FORMATS.includes(format)) {
    throw new UsageError(`Cannot use --format "${format}": expected ${FORMATS.join(", ")}`);
  }
  // Given no absolute path, `resolve` would set up all of Node's `process` to learn the current folder.
  const cwd = resolve(Deno.cwd(), options.cwd ?? ".");
  const env = options.env ?? Deno.env.toObject();
  const configFile = options.config === false
    ? undefined
    : options.config
    ? resolve(cwd, options.config)
    : findUpward(cwd, CONFIG_NAMES);
  const read = configFile
    ? (await load("project/config_file.ts")).readConfig(configFile, options.noExec ? undefined : env)
    : undefined;
  const { config = {}, warnings = [] } = read ?? {};
  const root = configFile ? dirname(configFile) : cwd;
  const repo = dirname(findUpward(root, [".git"]) ?? join(root, ".git"));
  const compat = config.compat === "docutools";
  const docs = docsFolder(root, read);
  const site = options.out ? resolve(cwd, options.out) : resolve(root, config.site_dir ?? "site");
  for (const folder of [docs, options.out ? undefined : site]) {
    if (!folder || mayRead({ root, options }, folder)) continue;
    throw new UsageError(`Cannot use "${folder}" under --no-exec: it is outside the project`);
  }

  const hasTmux = compat && !options.noExec && findProgram("tmux", env);
  const folders = { dir_repo: repo, dir_project: root };
  const defaults = [
    compat ? { isolate: true, ...hasTmux && { terminal: "tmux" } } : {},
    withFolders(config.defaults ?? {}, folders),
    environmentParams(env, folders),
    flagParams(options),
  ].reduce(overlay, weakest);
  const jobs = options.jobs ?? config.jobs ?? (compat ? 1 : Math.max(4, navigator.hardwareConcurrency));
  return { root, repo, docs, site, cwd, configFile, config, env, defaults, compat, jobs, options, warnings };
}
