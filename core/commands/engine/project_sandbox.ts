/**
 * The sandbox of an engine. Under `--sandbox`, all of the project's code runs in it. Otherwise it serves the blocks
 * that have the parameter `sandbox`, and under `--no-sandbox` a copy of the project stands in for it.
 */
import { changesBetween, snapshotFolder } from "../../base/files/folder_snapshot.ts";
import { libraryText } from "../../base/install/load_npm_package_file.ts";
import { relative } from "../../base/files/posix_path.ts";
import { InputError, UsageError } from "../../base/problem.ts";
import { type Modes, splitMode } from "../../evaluate/modes/load_mode.ts";
import type { DiagnosticSink, WorkerConnection } from "../../evaluate/worker/worker_connection.ts";
import { startWorkerOnCopy, variablesForCopy } from "../../evaluate/worker/start_in_project_copy.ts";
import { WorkerExecutor } from "../../evaluate/worker/worker_executor.ts";
import {
  type SandboxStarter,
  startWorkerInSandbox,
  writableFolderOf,
} from "../../evaluate/worker/start_in_sandbox.ts";
import type { Executor } from "../../evaluate/run/executor.ts";
import { type OnDemandExecutor, RoutingExecutor } from "../../evaluate/run/sandbox_routing_executor.ts";
import type { Runtime } from "../../evaluate/run/long_lived_resources.ts";
import type { Block } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import type { Activity } from "../../model/traced_inputs.ts";
import type { Job } from "../../model/block_job.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { listOf } from "../../model/value.ts";
import { withoutPrivateVariables } from "../../read/project/open_project.ts";
import type { ReplacementTable } from "../../read/replace/replacement_table_types.ts";
import { valuesToMask } from "../../shell/output/mask_secrets.ts";
import type { TracedChild } from "../../shell/trace/tracer.ts";
import type { Settings } from "./settings.ts";

const WAYS_OUT =
  'This block has the parameter "sandbox". Either make bubblewrap work, or pass --no-sandbox ' +
  "(the option noSandbox) to run such blocks on a throw-away copy of the project";

const COPY_NOTE =
  "Under --no-sandbox, sandboxed blocks run on a throw-away copy of the project, with an empty " +
  "home folder. That does not stop a command that names an absolute path or uses the network";

/** The variables that a block's `mask` names, in its header or in a `# lp:` comment. */
function maskedNames({ params, transcript, body }: Block): string[] {
  const inComments = body.matchAll(/lp:.*\bmask\s?=(\[.*?\]|'.*?'|".*?"|\S+)/g);
  return [
    params.mask,
    ...transcript?.examples.map(({ params }) => params.mask) ?? [],
    ...Array.from(inComments, ([, names]) => names.match(/\w+/g)),
  ].flatMap((names) => listOf(names || undefined)) as string[];
}

/** Loads the built-in modes of these blocks, which fetches their libraries. The sandbox has no network for that. */
async function fetchLibraries(blocks: readonly Pick<Job, "block" | "page">[], modes: Modes): Promise<void> {
  const uses = blocks.filter((each) => modes.isBuiltIn(each)).flatMap(({ block, page }) =>
    block.mode.split("|").map((mode) => ({ name: splitMode(mode).name, page }))
  );
  await Promise.allSettled(uses.map(({ name, page }) => modes.load(name, page)));
  const libraries = new Set(uses.flatMap(({ name }) => builtInMode(name)?.libraries ?? []));
  await Promise.allSettled([...libraries].map(libraryText));
  if (uses.some(({ name }) => builtInMode(name)?.parsesHtml)) {
    await Promise.allSettled([import("npm:parse5@8.1.1")]);
  }
}

export class ProjectSandbox implements OnDemandExecutor, AsyncDisposable {
  running: WorkerExecutor | undefined;
  #executor?: WorkerExecutor;
  /** The pages of the current evaluation. */
  #pages: readonly Page[] = [];
  /** Settles when the sandbox is ready for those pages. */
  #prepared?: Promise<WorkerExecutor>;

  /**
   * @param runtime The runtime of lp's own process, outside the sandbox.
   * @param starter Starts bubblewrap under the tracer of `--changed`.
   */
  constructor(
    readonly project: Project,
    readonly settings: Settings,
    readonly runtime: Runtime,
    readonly report: DiagnosticSink,
    readonly starter?: SandboxStarter,
  ) {
    // The worker is certain to be needed, so it starts while lp reads the pages.
    if (this.#isCertainToRun) this.#launch();
  }

  get takesAll(): boolean {
    return !!this.project.sandbox;
  }

  /** Under `--changed`, every page may be reused or get a sandbox of its own. */
  get #isCertainToRun(): boolean {
    return this.takesAll && !this.settings.changed;
  }

  get hasLaunched(): boolean {
    return !!this.#executor;
  }

  /** The variables that the sandbox does not get, because a block of these pages masks them. */
  withheldFor(pages: readonly Page[]): string[] {
    const masked = new Set(pages.flatMap(({ blocks }) => blocks.flatMap(maskedNames)));
    return [...masked].filter((name) => name in this.project.env);
  }

  #launch(): WorkerExecutor {
    if (this.#executor) return this.#executor;
    const { project, settings, report } = this;
    const { noSandbox, sandboxAccess, tracesActivity } = settings;
    const env = withoutPrivateVariables(project.env);
    // The sandbox already confines the worker, so the project counts as trusted inside it.
    const inside = {
      ...project,
      untrusted: false,
      sandbox: undefined,
      isThrowaway: true,
      env: noSandbox ? variablesForCopy(env) : env,
    };
    const connect = (): Promise<WorkerConnection> =>
      noSandbox
        ? startWorkerOnCopy(project, report)
        : startWorkerInSandbox(project, sandboxAccess, report, tracesActivity, this.starter);
    if (noSandbox) report("note", { page: "", line: 0, message: COPY_NOTE });
    return this.#executor = new WorkerExecutor(
      { ...project, untrusted: true },
      { project: inside, keepScratch: false, pins: true, hasOwnFiles: true, avoidsTmux: noSandbox },
      connect,
      { ...settings, secretsOutside: (job) => this.#secretsOutside(job) },
    );
  }

  /** The secrets that the worker has not been given. A block may still print one that it finds in a file. */
  #secretsOutside({ page, block }: Job): string[] {
    const setByBlocks = this.runtime.secretsOf(`page ${page.path}`).variables;
    return valuesToMask([...Object.entries(this.project.env), ...setByBlocks], block.params);
  }

  /** @throws {UsageError} When there is no sandbox to be had. */
  async #prepare(): Promise<WorkerExecutor> {
    const executor = this.#launch();
    const blocks = this.#pages.flatMap((page) => page.blocks.map((block) => ({ page, block })));
    const inside = blocks.filter(({ block }) => this.project.sandbox || block.isSandboxed);
    await fetchLibraries(inside, this.runtime.modes);
    await executor.ready();
    await executor.withhold(this.withheldFor(this.#pages));
    return this.running = executor;
  }

  /**
   * Names the pages of the next evaluation. Under `--sandbox` without `--changed`, it also waits until they can run.
   *
   * @throws {UsageError} Under `--sandbox`, when there is no sandbox to be had.
   */
  async expect(pages: readonly Page[]): Promise<void> {
    this.#pages = pages;
    this.#prepared = this.#isCertainToRun ? this.#prepare() : undefined;
    await this.#prepared;
  }

  /** @throws {InputError} When there is no sandbox to be had. Under `--sandbox`, that is a `UsageError`. */
  start(): Promise<Executor> {
    return (this.#prepared ??= this.#prepare()).catch((error) => {
      if (!(error instanceof UsageError) || this.takesAll) throw error;
      throw new InputError(this.settings.noSandbox ? error.message : `${error.message}.\n${WAYS_OUT}`);
    });
  }

  /**
   * @param outside Runs the blocks that are not to run in the sandbox.
   * @param inside Runs the others.
   */
  executorFor(page: Page, outside: Executor, inside: OnDemandExecutor = this): Executor {
    if (this.#isCertainToRun) return this.#launch();
    return this.takesAll || page.blocks.some(({ isSandboxed }) => isSandboxed)
      ? new RoutingExecutor(page, outside, inside)
      : outside;
  }

  /**
   * Loads the table of replacements in the sandbox.
   *
   * @throws {InputError} When the file cannot be loaded.
   */
  async table(file: string): Promise<ReplacementTable> {
    const executor = this.#launch();
    await executor.ready();
    return executor.table().catch((error) => {
      throw error instanceof InputError
        ? new InputError(error.message, error.line, relative(this.project.root, file))
        : error;
    });
  }

  /** What blocks have asked of the system since the last call. Undefined where they are not traced. */
  async takeActivity(): Promise<Activity | undefined> {
    const { child } = await this.#launch().ready();
    return await (child as Partial<TracedChild>).take?.() as Activity | undefined;
  }

  /** Lists in a note the writes that will be thrown away. */
  async noteWrites(): Promise<void> {
    if (!this.running) return;
    const folder = writableFolderOf(this.project);
    const inside = await (await this.running.ready()).call("inventory", folder).catch(() => undefined);
    const changes = inside ? changesBetween(snapshotFolder(folder), inside as Record<string, string>) : [];
    if (changes.length) {
      this.report("note", {
        page: "",
        line: 0,
        message: ["Thrown away with the sandbox:", ...changes].join("\n    "),
      });
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#executor?.[Symbol.asyncDispose]();
  }
}
