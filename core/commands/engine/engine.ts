/**
 * The pipeline that every command and adapter goes through: load the pages, plan, run, and hand the evaluated pages to
 * the caller, which writes them. `Engine.evaluate` lists the steps, and each optional step has a file in this folder.
 */
import { WriteBoundary } from "../../base/files/write_boundary.ts";
import { removeAbandonedFiles } from "../../base/files/safe_write.ts";
import { basename, dirname } from "../../base/files/posix_path.ts";
import { withUnixLines } from "../../base/text/decode.ts";
import { ModeFinder } from "../../evaluate/modes/find_plugin_source.ts";
import { loadTable, tableOfConfig } from "../../evaluate/modes/load_replacement_table.ts";
import { type Plan, plan } from "../../evaluate/plan/prepare_plan.ts";
import { withSandboxedBlocks } from "../../evaluate/plan/sandboxed_blocks.ts";
import type { DiagnosticSink } from "../../evaluate/worker/worker_connection.ts";
import { LocalExecutor } from "../../evaluate/run/local_executor.ts";
import { runPages } from "../../evaluate/run/run_pages.ts";
import { Runtime } from "../../evaluate/run/long_lived_resources.ts";
import { isSourceCode } from "../../model/format.ts";
import { Log } from "../../model/log.ts";
import type { Options, ProgramOptions } from "../../model/options.ts";
import { type Evaluation, reportOf } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import type { Report } from "../../model/report.ts";
import { docsPathOf, type Sources } from "../../model/source_files.ts";
import type { Params } from "../../model/value.ts";
import { inNavOrder } from "../../read/project/nav_order.ts";
import { type LoadOptions, loadPage } from "../../read/project/load_page.ts";
import { openProject } from "../../read/project/open_project.ts";
import { findSources, withPluginDocs } from "../../read/project/find_pages_and_site_files.ts";
import { Preprocessor } from "../../read/replace/preprocess_page_text.ts";
import { Blacklist } from "../../write/target/blacklist.ts";
import { applyBlacklist } from "./blacklist_step.ts";
import { type EvaluationOptions, planOptionsOf, runOptionsOf } from "./evaluation_options.ts";
import { drawPictures } from "./pictures_step.ts";
import { SandboxStep } from "./sandbox_step.ts";
import { type Settings, settingsOf } from "./settings.ts";
import type { StepContext } from "./step_context.ts";
import { TracingStep } from "./reuse_unchanged_pages_step.ts";

/** Notes that the pages have no block, and how lp could check them all the same. */
function noteNoBlocks(pages: readonly Page[], log: Log): void {
  const count = pages.reduce((sum, { unmarked }) => sum + unmarked.length, 0);
  const message = count
    ? `Found no block, but ${count} unmarked example${
      count === 1 ? "" : "s"
    }. "lp adopt" tries them in a sandbox. --examples runs them all, and --transcripts those with a prompt`
    : 'Found no block, so nothing was checked. A fence runs when "lp" follows its language';
  log.note({ page: "", line: 0, message });
}

/**
 * Tells the listener that the run starts.
 *
 * @param isWholeRun Whether these are all pages of the run, and not only those that a server is rebuilding.
 */
function announceStart(pages: readonly Page[], plan: Plan, log: Log, isWholeRun: boolean): void {
  if (isWholeRun && pages.every(({ blocks, errors }) => !blocks.length && !errors.length)) {
    noteNoBlocks(pages, log);
  }
  const blocks = plan.blocks.values().reduce((sum, { length }) => sum + length, 0);
  log.emit({ type: "start", pages: plan.pages.length, blocks });
}

/** Removes the half-written files that a killed run has left beside these pages. */
function removeLeftovers(pages: readonly Page[], { untrusted, root }: Project): void {
  const boundary = untrusted ? new WriteBoundary(root) : undefined;
  for (const folder of new Set(pages.map(({ file }) => dirname(file)))) {
    removeAbandonedFiles(folder, boundary);
  }
}

/** A project with its running processes. Disposing of it ends them all. */
export class Engine implements StepContext, AsyncDisposable {
  readonly runtime: Runtime;
  readonly sandbox: SandboxStep = new SandboxStep(this);
  readonly tracing: TracingStep = new TracingStep(this, this.sandbox);
  #preprocessor?: Preprocessor;
  #log?: Log;
  /** Adds a diagnostic to the log of the current evaluation. */
  readonly report: DiagnosticSink = (level, problem) =>
    this.#log?.[level === "warning" ? "warn" : level](problem);
  readonly #stop = (): void => void this.runtime[Symbol.asyncDispose]();
  /** At the first Ctrl-C each block stops by itself. The shells stay alive if `cleanup` blocks still need them. */
  readonly #interrupt = (): void => {
    if (!this.runtime.pendingCleanups.size) return this.#stop();
    this.#log?.note({ page: "", line: 0, message: "Cleaning up. A second Ctrl-C stops that too" });
  };

  private constructor(public project: Project, readonly settings: Settings) {
    const onKept = (page: string, folder: string): void =>
      this.#log?.note({ page, line: 0, message: `Its scratch folder stays at ${folder}` });
    this.runtime = new Runtime(
      project,
      settings.signal,
      settings.watchdog,
      settings.keepScratch ? onKept : undefined,
    );
    this.runtime.onLateNote = (note) => this.#log?.note(note);
    settings.secondInterrupt.addEventListener("abort", this.#stop);
    settings.signal.addEventListener("abort", this.#interrupt);
  }

  /**
   * @param weakest Block parameters that even the config overrides.
   * @throws {UsageError} For a bad config or option.
   */
  static async open(options: Options & ProgramOptions, weakest?: Params): Promise<Engine> {
    const settings = settingsOf(options, weakest);
    const engine = new Engine(await openProject(settings.project), settings);
    await engine.renewSandbox();
    return engine;
  }

  /** Ends the sandbox, with all that ran in it. The next one sees the project as it is then. */
  async renewSandbox(): Promise<void> {
    // Under --sandbox, the table of replacements was loaded in the old sandbox.
    if (this.project.sandbox) this.#preprocessor = undefined;
    await this.sandbox.renew();
  }

  /** Reads the config and the plugins again. Sessions outside the sandbox keep running. */
  async reload(): Promise<void> {
    this.project = await openProject(this.settings.project);
    this.runtime.resetModes(this.project);
    await this.#preprocessor?.[Symbol.asyncDispose]();
    this.#preprocessor = undefined;
    await this.renewSandbox();
  }

  /** Starts the log of one run. Only the first log repeats the config's warnings. */
  newLog(isFirst = true): Log {
    const log = new Log(this.settings.onEvent, Blacklist.of(this.project)?.redact, this.settings.strict);
    this.#log = log;
    for (const warning of isFirst ? this.project.warnings : []) log.warn(warning);
    return log;
  }

  /** Notes the config keys that lp's own site does not support. */
  async noteUnsupportedConfig(log: Log): Promise<void> {
    const note = this.project.configFile &&
      (await import("../../read/project/find_unsupported_mkdocs_settings.ts")).noteOnUnapplied(this.project);
    if (note) log.note(note);
  }

  /** @throws {UsageError} When a path is wrong, or there is no page. */
  async findSources({ takesUnpublished = false, takes = this.settings.takes } = {}): Promise<Sources> {
    const { project } = this;
    const sources = await findSources(project, this.settings.paths, { takesUnpublished, takes });
    return sources.isWholeSite
      ? withPluginDocs(sources, new ModeFinder(project).docsFolders(), project)
      : sources;
  }

  /**
   * Finds the pages that the options name, and reads them.
   *
   * @throws {InputError} When the table of replacements cannot be loaded.
   */
  async load(log: Log, found?: Sources): Promise<{ sources: Sources; pages: Page[] }> {
    const sources = found ?? await this.findSources();
    for (const warning of sources.warnings) log.warn(warning);
    const pages: Page[] = [];
    for (const file of sources.pages) {
      // An included file has no place in the site. It gets the path that it has when it is named alone.
      const docsPath = docsPathOf(sources, file);
      const page = await this.loadPage(file, log, {
        docsPath: docsPath.startsWith("../") ? basename(file) : docsPath,
      });
      const isWanted = page.blocks.length || page.errors.length || page.inertCode.length ||
        this.settings.selection.lines?.has(file);
      if (!isSourceCode(page.format) || isWanted) pages.push(page);
    }
    return { sources, pages };
  }

  async loadPage(file: string, log: Log, options: LoadOptions): Promise<Page> {
    this.#preprocessor ??= new Preprocessor(
      this.project,
      this.settings.skipsTableFile ? tableOfConfig(this.project) : await loadTable(
        this.project,
        (page, message) => log.warn({ page, line: 0, message }),
        this.project.sandbox && ((file) => this.sandbox.current!.table(file)),
      ),
      this.settings,
    );
    const page = await loadPage(file, this.project, {
      ...options,
      preprocess: this.#preprocessor.apply,
      hasMode: (name) => this.runtime.modes.has(name, file),
      isBuiltIn: this.runtime.modes.namesBuiltIn,
    });
    return withSandboxedBlocks(page, this.runtime.modes);
  }

  /** Reads this text as the page, without applying snippets and replacements, so that its lines can be edited. */
  async asWritten(page: Page, text: string): Promise<Page> {
    const { file, docsPath, lines } = page;
    if (withUnixLines(text) === lines.join("\n")) return page;
    return await loadPage(file, this.project, {
      docsPath,
      text,
      hasMode: (name) => this.runtime.modes.has(name, file),
      isBuiltIn: this.runtime.modes.namesBuiltIn,
    });
  }

  /** Lists the files of the sources again, since blocks may have made or removed some. */
  async withNewFiles(sources: Sources, { pages }: Evaluation): Promise<Sources> {
    const hasRun = pages.some(({ outcomes }) => outcomes.some(({ status }) => status === "ran"));
    return hasRun ? { ...sources, files: (await this.findSources()).files } : sources;
  }

  /** Runs, reuses or skips every block of these pages. */
  async evaluate(pages: readonly Page[], options: EvaluationOptions): Promise<Evaluation> {
    const { project, runtime, settings } = this;
    const { log, save, select } = options;
    this.#log = log;
    runtime.modes.pins = save !== "none";

    // Plan: order the pages, read their caches, and give each block its key and policy.
    const planned = await plan(pages, project, planOptionsOf(this, options));

    // Choose where each block runs: in this process, in a traced worker, or in the sandbox.
    const local = new LocalExecutor(project, runtime, log, settings.opensShell && !project.untrusted);
    const traced = await this.tracing.begin(planned, local);
    const executorFor = await this.sandbox.executorsFor(
      pages,
      traced?.executorFor ?? (() => local),
      traced?.sandboxFor,
    );

    if (save !== "none") removeLeftovers(pages, project);
    const rejectResult = applyBlacklist(planned, project, log);
    announceStart(pages, planned, log, !select);

    // Run or reuse each block, compare its result with the page, and cache it.
    const runOptions = { ...runOptionsOf(this, options), executorFor, history: traced, rejectResult };
    const evaluated = await runPages(planned, runOptions);
    await runtime.release("pages");

    await traced?.save();
    if (settings.listsWrites) await this.sandbox.current?.noteWrites();
    await drawPictures(evaluated, log);
    if (settings.signal.aborted) log.error({ page: "", line: 0, message: "The run was interrupted" });
    const withPaths = evaluated.map((each) => ({ ...each, docsPath: each.page.docsPath }));
    return { project, pages: inNavOrder(withPaths, project.config.nav), log };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.settings.signal.removeEventListener("abort", this.#interrupt);
    this.settings.secondInterrupt.removeEventListener("abort", this.#stop);
    await Promise.all(
      [this.runtime, this.#preprocessor, this.sandbox, this.tracing].map((part) =>
        part?.[Symbol.asyncDispose]()
      ),
    );
  }
}

/** The report of an evaluation, with all that has been logged so far. */
export function reportOn({ pages, log }: Evaluation): Report {
  const blocks = pages.flatMap(({ page, outcomes }) => outcomes.map((outcome) => reportOf(page, outcome)));
  return log.report(blocks);
}

/** Whether every page has passed and the log has no error so far, so that the output may be written. */
export function hasPassed({ pages, log }: Evaluation): boolean {
  return pages.every(({ ok }) => ok) && log.report([]).ok;
}
