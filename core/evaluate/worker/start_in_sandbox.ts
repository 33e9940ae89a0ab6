/** Starts the worker inside bubblewrap. */
import { fromFileUrl } from "../../base/files/file_url.js";
import manifest from "../../../deno.json" with { type: "json" };
import { BUNDLE } from "../../base/install/import_map.js";
import { installFolder, outerNodeModules } from "../../base/install/install_folder.ts";
import { fetchedFolder } from "../../base/install/fetch_package.ts";
import { dirname, join } from "../../base/files/posix_path.ts";
import { denoFolder, isInside, realPath } from "../../base/files/fs.ts";
import type { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { fetchOwnModules, ownCommand, ownImportMap } from "../../base/install/self_command.ts";
import type { Project, SandboxRequest } from "../../model/project.ts";
import { type Child, type ChildOptions, startChild } from "../../shell/rpc/start_child_process.ts";
import {
  bubblewrapArguments,
  findBubblewrap,
  type SandboxSpec,
  startFailureOf,
} from "../../shell/sandbox/bubblewrap.ts";
import { copyForSandbox, type SandboxCopy } from "../../shell/sandbox/project_copy.ts";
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

/** Describes the sandbox for a project's worker. */
export function sandboxSpecOf(project: Project, access: SandboxRequest): SandboxSpec {
  const { env, cwd } = project;
  const own = installFolder();
  const writable = writableFolderOf(project);
  const installed = ownImportMap();
  const packages = Object.keys(installed ? installed.scopes : {}).map((url) => fromFileUrl(url));
  return {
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
}

/** Starts bubblewrap, and passes its stderr to `onText`. */
export type SandboxStarter = (options: ChildOptions, onText: (text: string) => void) => Promise<Child>;

/**
 * @param isTraced Whether the process is to report the files and servers that its blocks ask for, where that is possible.
 * @param starter Starts bubblewrap in another way than this function would.
 * @throws {UsageError} When bubblewrap is missing or refused.
 */
export async function startWorkerInSandbox(
  project: Project,
  access: SandboxRequest,
  report: DiagnosticSink,
  isTraced: boolean,
  starter?: SandboxStarter,
): Promise<WorkerConnection> {
  const { env } = project;
  const spec = sandboxSpecOf(project, access);
  const program = findBubblewrap(spec);
  if (!ownImportMap()) await fetchLibraries();
  await fetchOwnModules();
  const start = async (options: ChildOptions, onText: (text: string) => void): Promise<Child> => {
    if (!isTraced) return startChild(options, onText);
    const { startTraced, TracingUnavailable } = await import("../../shell/trace/tracer.ts");
    const interest = { kind: "activity" as const, project: spec.project, ignored: [denoFolder()] };
    return startTraced(options, interest, onText).catch((error) => {
      if (!(error instanceof TracingUnavailable)) throw error;
      report("note", {
        page: "",
        line: 0,
        message: `Cannot trace the examples, so lp goes by their error messages: ${error.message}`,
      });
      return startChild(options, onText);
    });
  };
  const open = (copy?: SandboxCopy): Promise<WorkerConnection> => {
    const command = [
      program,
      ...bubblewrapArguments(spec, copy),
      ...ownCommand(WORKER_MAIN),
    ];
    return WorkerConnection.open(
      async (onText) =>
        removingAtExit(
          await (starter ?? start)(
            { command, cwd: dirname(spec.project), env: startupVariables(env) },
            onText,
          ),
          copy?.folder,
        ),
      report,
    );
  };
  const refuse = (error: unknown): never => {
    throw error instanceof WorkerStartError ? startFailureOf(error.message) : error;
  };
  return await open().catch((error) => {
    if (!(error instanceof WorkerStartError && /overlay/i.test(error.message))) return refuse(error);
    return open(copyForSandbox(spec.project)).catch(refuse);
  });
}
