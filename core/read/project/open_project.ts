import { dirname, join, resolve } from "../../base/files/posix_path.ts";
import { findProgram, findUpward, statOf } from "../../base/files/fs.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import { CONFIG_NAMES } from "../../model/file_names.ts";
import { overlay, PARAMETERS } from "../../model/parameters.ts";
import {
  mayRead,
  presetsOf,
  type Project,
  type SandboxRequest,
  untrustedFlagOf,
} from "../../model/project.ts";
import type { Params, Value } from "../../model/value.ts";
import { valuesToMask } from "../../shell/output/mask_secrets.ts";
import { paramFromText } from "../header/parse_header.ts";
import type { ConfigFile } from "./config_file.ts";

/** Where to look for a project, and the settings that override its config. Paths are absolute. */
export interface ProjectRequest {
  cwd: string;
  env: Record<string, string>;
  /** The config file, or false for none. Default: the nearest one, from `cwd` upward. */
  config?: string | false;
  /** The output folder. Default: `site_dir`, else `site`. */
  out?: string;
  /** Default: false. */
  untrusted?: boolean;
  sandbox?: SandboxRequest;
  /** Block parameters that override the config and the environment. Default: none. */
  strongest?: Params;
  /** Block parameters that even the config overrides. Default: none. */
  weakest?: Params;
}

/** Matches the `LP_` variables that are not block parameters. */
const RESERVED = /^LP_(DENO|DOCU_(FILE|DIR|ROOT)|PROJECT_ROOT|PLATFORM|PLUGIN_PATH|PYTHON)$/;

/** Variables that lead to the user's sockets and temporary files. */
const OUTSIDE =
  /^(TMPDIR|TMP|TEMP|TMUX\w*|SSH_AUTH_SOCK|GPG_AGENT_INFO|DISPLAY|WAYLAND_DISPLAY|DBUS_\w+|XDG_RUNTIME_DIR)$/;

/** Returns the variables for the sandbox, leaving out those that hold a secret or the path of a socket. */
export function withoutPrivateVariables(env: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(env).filter((pair) => !OUTSIDE.test(pair[0]) && !valuesToMask([pair], {}).length),
  );
}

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

/** Replaces names such as `dir_repo` with the folders that they stand for. */
function withFolders(params: Params, folders: Record<string, string>): Params {
  const valueOf = (value: Value): Value =>
    typeof value === "string" && Object.hasOwn(folders, value) ? folders[value] : value;
  return Object.fromEntries(Object.entries(params).map(([key, value]) => [key, valueOf(value)]));
}

/**
 * Finds the config from the current folder upward, and reads it.
 *
 * @throws {UsageError} For a bad config or environment variable.
 */
export async function openProject(request: ProjectRequest): Promise<Project> {
  const { cwd, out, untrusted = false, sandbox } = request;
  const env = sandbox ? withoutPrivateVariables(request.env) : request.env;
  const configFile = request.config === false ? undefined : request.config ?? findUpward(cwd, CONFIG_NAMES);
  if (configFile && !request.config && !mayRead({ root: dirname(configFile), untrusted }, configFile)) {
    throw new UsageError(
      `Cannot use "${configFile}" under ${untrustedFlagOf(request)}: the link leads out of the project`,
    );
  }
  const read = configFile
    ? (await import("./config_file.ts")).readConfig(configFile, untrusted ? undefined : env)
    : undefined;
  const { config = {}, warnings = [] } = read ?? {};
  const root = configFile ? dirname(configFile) : cwd;
  const repo = dirname(findUpward(root, [".git"]) ?? join(root, ".git"));
  const compat = config.compat === "docutools";
  const docs = docsFolder(root, read);
  const site = out ?? resolve(root, config.site_dir ?? "site");
  for (const folder of [docs, out ? undefined : site]) {
    if (!folder || mayRead({ root, untrusted }, folder)) continue;
    throw new UsageError(
      `Cannot use "${folder}" under ${untrustedFlagOf(request)}: it is outside the project`,
    );
  }

  const hasTmux = compat && (!untrusted || sandbox) && findProgram("tmux", env);
  const folders = presetsOf({ repo, root });
  const overrides = overlay(environmentParams(env, folders), request.strongest ?? {});
  const entries = read?.include.map((entry) => ({ ...entry, params: withFolders(entry.params, folders) }));
  const defaults = [
    compat ? { isolate: true, ...hasTmux && { terminal: "tmux" } } : {},
    withFolders(config.defaults ?? {}, folders),
    overrides,
  ].reduce(overlay, request.weakest ?? {});
  return {
    root,
    repo,
    docs,
    site,
    cwd,
    configFile,
    config,
    env,
    defaults,
    include: entries?.length ? { entries, overrides } : undefined,
    compat,
    isMkdocs: read?.isMkdocs ?? false,
    untrusted,
    sandbox,
    warnings,
  };
}
