/** The one way through lp: load, plan, run, and hand the evaluated pages to a target. */
import { WriteBoundary } from "../../base/files/write_boundary.ts";
import { removeAbandonedFiles } from "../../base/files/safe_write.ts";
import { dirname } from "../../base/files/posix_path.ts";
import { withUnixLines } from "../../base/text/decode.ts";
import type { ChangedRun, GroupInputs } from "../../evaluate/changed/changed_run.ts";
import type { RecordLookup } from "../../evaluate/changed/record_lookup.ts";
import { ModeFinder } from "../../evaluate/modes/find_mode.ts";
import { loadTable } from "../../evaluate/modes/load_replacement_table.ts";
import { type Plan, plan, type PlanOptions } from "../../evaluate/plan/plan.ts";
import { withSandboxedBlocks } from "../../evaluate/plan/sandboxed_blocks.ts";
import type { DiagnosticSink } from "../../evaluate/remote/worker_connection.ts";
import type { Executor } from "../../evaluate/run/executor.ts";
import { LocalExecutor } from "../../evaluate/run/local_executor.ts";
import type { RunOptions } from "../../evaluate/run/run_options.ts";
import { runPages } from "../../evaluate/run/run_pages.ts";
import { Runtime } from "../../evaluate/run/runtime.ts";
import { Log } from "../../model/log.ts";
import { type Options, type ProgramOptions, runsNothing } from "../../model/options.ts";
import { type Evaluation, reportOf } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import { mentionsPicture } from "../../model/picture.ts";
import type { Project } from "../../model/project.ts";
import type { Report } from "../../model/report.ts";
import { docsPathOf, type Sources } from "../../model/sources.ts";
import type { CorrectionOptions } from "../../model/transcript.ts";
import type { Params } from "../../model/value.ts";
import { inNavOrder } from "../../read/project/nav_order.ts";
import { type LoadOptions, loadPage } from "../../read/project/load_page.ts";
import { openProject } from "../../read/project/open_project.ts";
import { findSources, withPluginDocs } from "../../read/project/find_sources.ts";
import { Preprocessor } from "../../read/replace/preprocessor.ts";
import { Blacklist } from "../../write/target/blacklist.ts";
import type { ProjectSandbox } from "./project_sandbox.ts";
import { type Settings, settingsOf } from "./settings.ts";

export interface EvaluationOptions
  extends
    Pick<PlanOptions, "select" | "reusesUnchangedPages" | "replaysSessions">,
    Pick<RunOptions, "continuesAfterFailure" | "afterBlock"> {
  /** Whether results go into cache files: all, none, or those of blocks whose policy reads the cache. */
  save: "all" | "none" | "if-read";
  log: Log;
  /** For `lp update`. */
  mending?: CorrectionOptions;
  /** Whether the files that blocks keep beside the pages are only to be compared. Default: false. */
  isDry?: boolean;
}

/** Says that a run has found no block, and what it could check all the same. */
function noteIdleness(pages: readonly Page[], log: Log): void {
  const count = pages.reduce((sum, { unmarked }) => sum + unmarked.length, 0);
  const message = count
    ? `Found no block, but ${count} unmarked transcript${
      count === 1 ? "" : "s"
    }. "lp adopt" tries such examples in a sandbox, and --transcripts runs them`
    : 'Found no block, so nothing was checked. A fence runs when "lp" follows its language';
  log.note({ page: "", line: 0, message });
}

/** A project with its running processes. Disposing of it ends them all. */
export class Engine implements AsyncDisposable {
  readonly runtime: Runtime;
  #preprocessor?: Preprocessor;
  #log?: Log;
  #sandbox?: ProjectSandbox;
  #changedRun?: ChangedRun;
  readonly #say: DiagnosticSink = (level, problem) =>
    this.#log?.[level === "warning" ? "warn" : level](problem);
  readonly #stop = (): void => void this.runtime[Symbol.asyncDispose]();
  /** Each block stops by itself, and the shells stay for those that clean up. */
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
    settings.lastSignal.addEventListener("abort", this.#stop);
    settings.signal.addEventListener("abort", this.#interrupt);
  }

  /** @throws {UsageError} For a bad config or option. */
  static async open(options: Options & ProgramOptions, weakest?: Params): Promise<Engine> {
    const settings = settingsOf(options, weakest);
    const engine = new Engine(await openProject(settings.project), settings);
    await engine.renewSandbox();
    return engine;
  }

  /** Undefined until `--sandbox` or a page has asked for it. */
  get sandbox(): ProjectSandbox | undefined {
    return this.#sandbox;
  }

  async #openSandbox(): Promise<ProjectSandbox> {
    const { ProjectSandbox } = await import("./project_sandbox.ts");
    return this.#sandbox ??= new ProjectSandbox(this.project, this.settings, this.runtime, this.#say);
  }

  /** Ends the sandbox, with all that ran in it. The next one sees the project as it is then. */
  async renewSandbox(): Promise<void> {
    await this.#sandbox?.[Symbol.asyncDispose]();
    this.#sandbox = undefined;
    if (!this.project.sandbox) return;
    // The table of replacements was loaded in the old sandbox.
    this.#preprocessor = undefined;
    await this.#openSandbox();
  }

  /**
   * Gives the executor of each of these pages: the sandbox, the one that `outside` gives, or a mix of the two.
   *
   * @throws {UsageError} Under `--sandbox`, when there is no sandbox to be had.
   */
  async executorsFor(
    pages: readonly Page[],
    outside: RunOptions["executorFor"],
  ): Promise<RunOptions["executorFor"]> {
    // Where no block may run, lp's own modes still render markup, which takes no sandbox.
    const hasSandboxedBlocks = !runsNothing(this.settings.selection) &&
      pages.some(({ blocks }) => blocks.some(({ isSandboxed }) => isSandboxed));
    if (!this.project.sandbox && !hasSandboxedBlocks) return outside;
    const sandbox = await this.#openSandbox();
    await sandbox.expect(pages);
    const executors = new Map<Page, Promise<Executor>>();
    return (page) =>
      executors.getOrInsertComputed(page, async () => sandbox.executorFor(page, await outside(page)));
  }

  /** What tells of the pages' last runs, under `--changed`. */
  async recordLookup(): Promise<RecordLookup | undefined> {
    const { project, runtime, settings: { changed, strict } } = this;
    return changed && !project.sandbox
      ? new (await import("../../evaluate/changed/record_lookup.ts")).RecordLookup(project, runtime.modes, {
        strict,
      })
      : undefined;
  }

  /** The files that the pages of the last evaluation depend on, under `--changed`. */
  groupInputs(): GroupInputs[] {
    return this.#changedRun?.groupInputs() ?? [];
  }

  async #beginChangedRun(planned: Plan, local: Executor, log: Log): Promise<void> {
    const { project, settings, settings: { signal, lastSignal, keepScratch, selection } } = this;
    if (settings.changed && project.sandbox) {
      log.note({
        page: "",
        line: 0,
        message: "Every page runs, since --changed keeps no record of what happens in the sandbox",
      });
    }
    await this.#changedRun?.[Symbol.asyncDispose]();
    const lookup = await this.recordLookup();
    const { pins } = this.runtime.modes;
    const options = {
      project,
      say: this.#say,
      signal,
      lastSignal,
      keepScratch,
      pins,
      isForced: selection.override === "--force",
    };
    this.#changedRun = lookup &&
      new (await import("../../evaluate/changed/changed_run.ts")).ChangedRun(planned, lookup, local, options);
  }

  /** Reads the config and the plugins anew. Sessions go on. */
  async reload(): Promise<void> {
    this.project = await openProject(this.settings.project);
    this.runtime.resetModes(this.project);
    await this.#preprocessor?.[Symbol.asyncDispose]();
    this.#preprocessor = undefined;
    await this.renewSandbox();
  }

  /** A log for one run. The first has what there is to say about the config. */
  newLog(isFirst = true): Log {
    const log = new Log(this.settings.onEvent, Blacklist.of(this.project)?.redact, this.settings.strict);
    this.#log = log;
    for (const warning of isFirst ? this.project.warnings : []) log.warn(warning);
    return log;
  }

  /** Says what of the config lp's own site passes over. */
  async noteUnsupportedConfig(log: Log): Promise<void> {
    const note = this.project.configFile &&
      (await import("../../read/project/unsupported_config.ts")).noteOnUnapplied(this.project);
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
      pages.push(await this.loadPage(file, log, { docsPath: docsPathOf(sources, file) }));
    }
    return { sources, pages };
  }

  async loadPage(file: string, log: Log, options: LoadOptions): Promise<Page> {
    this.#preprocessor ??= new Preprocessor(
      this.project,
      await loadTable(
        this.project,
        (page, message) => log.warn({ page, line: 0, message }),
        this.project.sandbox && ((file) => this.#sandbox!.table(file)),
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

  /** The page that this text would be, without snippets and replacements. */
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

  /** The sources with the files that blocks have made or removed since they were listed. */
  async withNewFiles(sources: Sources, { pages }: Evaluation): Promise<Sources> {
    const hasRun = pages.some(({ outcomes }) => outcomes.some(({ status }) => status === "ran"));
    return hasRun ? { ...sources, files: (await this.findSources()).files } : sources;
  }

  /** Runs, reuses or skips every block of these pages. */
  async evaluate(
    pages: readonly Page[],
    { save, log, mending, isDry, continuesAfterFailure, afterBlock, ...choice }: EvaluationOptions,
  ): Promise<Evaluation> {
    const { project, runtime, settings: { selection, signal, strict, failFast, jobs } } = this;
    runtime.modes.pins = save !== "none";
    this.#log = log;
    const local = new LocalExecutor(project, runtime, log);
    const planned = await plan(pages, project, {
      modes: runtime.modes,
      log,
      ...selection,
      ...choice,
      saves: save !== "none",
    });
    const executorFor = await this.executorsFor(
      pages,
      (page) => this.#changedRun?.executorFor(page) ?? local,
    );
    if (save !== "none") {
      const within = project.untrusted ? new WriteBoundary(project.root) : undefined;
      for (const folder of new Set(pages.map(({ file }) => dirname(file)))) {
        removeAbandonedFiles(folder, within);
      }
    }
    const blacklist = Blacklist.of(project);
    const hits = planned.pages.flatMap((page) => blacklist?.search(page) ?? []);
    for (const hit of hits) log.error(hit);
    if (hits.length) { for (const page of planned.pages) planned.broken.add(page); }
    const blocks = planned.pages.reduce((sum, page) => sum + page.blocks.length, 0);
    if (!choice.select && pages.every(({ blocks, errors }) => !blocks.length && !errors.length)) {
      noteIdleness(pages, log);
    }
    log.emit({ type: "start", pages: planned.pages.length, blocks });
    const saves: RunOptions["saves"] = (policy) =>
      save === "all" || (save === "if-read" && policy !== "always");
    await this.#beginChangedRun(planned, local, log);
    const evaluated = await runPages(planned, {
      project,
      runtime,
      log,
      executorFor,
      history: this.#changedRun,
      continuesAfterFailure,
      afterBlock,
      signal,
      lastSignal: this.settings.lastSignal,
      jobs: jobs ?? project.config.jobs ?? (project.compat ? 1 : Math.max(4, navigator.hardwareConcurrency)),
      strict,
      failFast,
      mending,
      isDry,
      runsNothing: runsNothing(selection),
      saves,
      rejectResult: blacklist?.veto,
    });
    await this.#changedRun?.save();
    if (this.settings.tellsWrites) await this.#sandbox?.noteWrites(log);
    const pictured = evaluated.filter(({ page }) => page.blocks.some(mentionsPicture));
    if (pictured.length) (await import("../../write/picture/add_pictures.ts")).addPictures(pictured, log);
    if (signal.aborted) log.error({ page: "", line: 0, message: "The run was interrupted" });
    const ordered = inNavOrder(
      evaluated.map((each) => ({ ...each, docsPath: each.page.docsPath })),
      project.config.nav,
    );
    return { project, pages: ordered, log };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.settings.signal.removeEventListener("abort", this.#interrupt);
    this.settings.lastSignal.removeEventListener("abort", this.#stop);
    await Promise.all(
      [this.runtime, this.#preprocessor, this.#sandbox, this.#changedRun].map((part) =>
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

/** Whether nothing so far speaks against writing the result. */
export function hasPassed({ pages, log }: Evaluation): boolean {
  return pages.every(({ ok }) => ok) && log.report([]).ok;
}
