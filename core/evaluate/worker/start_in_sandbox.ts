/** Starts the worker inside bubblewrap. */
import { fromFileUrl } from "../../base/files/file_url.js";
import manifest from "../../../deno.json" with { type: "json" };
import { BUNDLE } from "../../base/install/import_map.js";
import { installFolder, outerNodeModules } from "../../base/install/install_folder.ts";
import { fetchedFolder } from "../../base/install/fetch_package.ts";
import { dirname, join } from "../../base/files/posix_path.ts";
import { denoFolder, isInside, realPath } from "../../base/files/fs.ts";
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import { fetchOwnModules, ownCommand, ownImportMap } from "../../base/install/self_command.ts";
import type { Project, SandboxRequest } from "../../model/project.ts";
import { type Child, type ChildOptions, startChild } from "../../shell/rpc/child.ts";
import {
  bubblewrapArguments,
  findBubblewrap,
  type SandboxSpec,
  startFailureOf,
} from "../../shell/sandbox/bubblewrap.ts";
import { type DiagnosticSink, WorkerConnection, WorkerStartError } from "./worker_connection.ts";

export const WORKER_MAIN = "core/evaluate/worker/worker_main.ts";

/**
 * The folder that blocks may write to: the repository, or the project root if the repository contains the home
 * folder.
 */
export function writableFolderOf({ repo, root, env }: Project): string {
  return realPath(repo === "/" || isInside(realPath(repo), realPath(env.HOME ?? "/nowhere")) ? root : repo);
}

/** Fetches lp's libraries now. Deno would fetch each on first use, but the sandbox has no network. */
async function fetchLibraries(): Promise<void> {
  const missing = Object.values(manifest.imports).filter((specifier) => {
    const [name, version] = specifier.slice(4).split(/(?<=.)@/);
    return !fetchedFolder(name, version);
  });
  if (!missing.length) return;
  await new Deno.Command(Deno.execPath(), {
    args: ["cache", "--quiet", "--no-config", "--no-lock", ...missing],
    cwd: denoFolder(),
  }).output();
}

/** The variables that a worker starts with. It gets the rest later, so that none stays behind in its first process. */
export function startupVariables(env: Record<string, string>): Record<string, string> {
  const { PATH = "", HOME = "/", NPM_CONFIG_REGISTRY, npm_config_registry, JSR_URL } = env;
  const registry = NPM_CONFIG_REGISTRY ?? npm_config_registry;
  return {
    PATH,
    HOME,
    DENO_DIR: denoFolder(),
    NO_COLOR: "1",
    DENO_NO_UPDATE_CHECK: "1",
    ...registry && { NPM_CONFIG_REGISTRY: registry },
    ...JSR_URL && { JSR_URL },
  };
}

/** Removes a copy of the project when the process ends. */
export function removingAtExit(child: Child, copy?: ScratchFolder): Child {
  return { ...child, exited: child.exited.finally(() => copy?.[Symbol.dispose]()) };
}

/**
 * @param isTraced Whether the process is to report the servers that its blocks try to reach, where that is possible.
 * @throws {UsageError} When bubblewrap is missing or refused.
 */
export async function startWorkerInSandbox(
  project: Project,
  access: SandboxRequest,
  report: DiagnosticSink,
  isTraced: boolean,
): Promise<WorkerConnection> {
  const { env, cwd } = project;
  const own = installFolder();
  const writable = writableFolderOf(project);
  const installed = ownImportMap();
  const packages = Object.keys(installed ? installed.scopes : {}).map((url) => fromFileUrl(url));
  const spec: SandboxSpec = {
    project: writable,
    cwd: realPath(cwd),
    env,
    hasNetwork: access.hasNetwork,
    readable: [
      Deno.execPath(),
      denoFolder(),
      join(denoFolder(), "npm"),
      ...own
        ? ["core", "plugins", "cli.ts", "mod.ts", "deno.json", "deno.lock", "package.json", BUNDLE].map((
          name,
        ) => join(own, name))
        : [],
      ...new Set(
        packages.map((folder) => outerNodeModules(folder) ?? folder).filter((folder) =>
          !isInside(writable, folder)
        ),
      ),
      ...access.readable,
    ],
  };
  const program = findBubblewrap(spec);
  if (!installed) await fetchLibraries();
  await fetchOwnModules();
  const start = async (options: ChildOptions, onText: (text: string) => void): Promise<Child> => {
    if (!isTraced) return startChild(options, onText);
    const { startTraced, TracingUnavailable } = await import("../../shell/trace/tracer.ts");
    const interest = { kind: "network" as const, project: spec.project, ignored: [denoFolder()] };
    return startTraced(options, interest, onText).catch((error) => {
      if (!(error instanceof TracingUnavailable)) throw error;
      report("note", {
        page: "",
        line: 0,
        message: `Cannot tell which examples need the network: ${error.message}`,
      });
      return startChild(options, onText);
    });
  };
  const open = (copy?: ScratchFolder): Promise<WorkerConnection> => {
    const command = [
      program,
      ...bubblewrapArguments(spec, copy && join(copy.path, "project")),
      ...ownCommand(WORKER_MAIN),
    ];
    return WorkerConnection.open(
      async (onText) =>
        removingAtExit(
          await start({ command, cwd: dirname(spec.project), env: startupVariables(env) }, onText),
          copy,
        ),
      report,
    );
  };
  const refuse = (error: unknown): never => {
    throw error instanceof WorkerStartError ? startFailureOf(error.message) : error;
  };
  return await open().catch((error) => {
    if (!(error instanceof WorkerStartError && /overlay/i.test(error.message))) return refuse(error);
    const copy = new ScratchFolder();
    try {
      copy.copy(spec.project, "project");
    } catch (error) {
      copy[Symbol.dispose]();
      throw new UsageError(`Cannot copy the project for a sandbox without overlays: ${messageOf(error)}`);
    }
    return open(copy).catch(refuse);
  });
}
