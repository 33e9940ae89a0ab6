import { join } from "../../base/files/posix_path.ts";
import { readIfExists, statOf } from "../../base/files/fs.ts";
import { stampOf, stampOfAll } from "../../base/files/stat_fingerprint.ts";
import { describe } from "../../base/problem.ts";
import { InputHasher } from "../../evaluate/cache/input_hashes.ts";
import type { InputWatcher } from "../../evaluate/changed/find_pages_with_changed_inputs.ts";
import type { Block } from "../../model/block.ts";
import { DEFAULT_MODE } from "../../model/built_in_modes.ts";
import { CACHE_SUFFIX, CONFIG_NAMES } from "../../model/file_names.ts";
import type { Log } from "../../model/log.ts";
import type { EvaluatedPage, Evaluation } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { LoadOptions } from "../../read/project/load_page.ts";
import { tableFiles } from "../../read/project/mdreplace_config.ts";
import { failureText } from "../../write/report/format_failures_and_summaries.ts";
import { type Engine, reportOn } from "../engine/engine.ts";
import { EditDetector, identityOf, type InputStamps } from "./detect_user_edits_during_build.ts";

/** What is known of a page between builds. */
export interface KnownPage {
  page: Page;
  /** The page's content, as it was read from its file or given by the caller. */
  content: string;
  /** A stamp of the files that the page includes. */
  includes: string;
  evaluated?: EvaluatedPage;
  /** A stamp of the files that the page's blocks depend on, taken at the end of the last build. */
  inputs?: string;
  /** Whether the user saved one of those files during the last build. */
  wasEditedDuringBuild?: boolean;
  /** The full text of each of the page's errors. */
  errors: string[];
}

/** A page to evaluate. */
export interface PageRequest extends LoadOptions {
  file: string;
}

/** A page whose own text may have changed. */
type PageToCheck = Pick<PageRequest, "file" | "text">;

/** The work that a change makes necessary. */
export interface AffectedPages {
  /** The pages to evaluate. */
  files: Set<string>;
  /** Whether `eval=always` is treated as `on_page_change`, because the change happened while blocks were running. */
  reusesUnchangedPages: boolean;
}

/** What to watch: `trees` are folders with everything below them, and `files` are single paths. */
export interface WatchList {
  trees: string[];
  files: string[];
}

function contentOf({ file, text }: PageToCheck): string {
  return text ?? readIfExists(file)?.toBase64() ?? "";
}

/**
 * Whether a change to a plugin can affect the page. A page with an error may need a plugin that does not exist yet.
 */
function mayUsePlugins({ errors, page }: KnownPage): boolean {
  return errors.length > 0 || page.blocks.some(({ mode }) => mode !== DEFAULT_MODE);
}

/** Keeps the evaluated pages of a process that builds many times, and works out which of them a change affects. */
export class PageStore {
  readonly known = new Map<string, KnownPage>();
  readonly #edits = new EditDetector();
  #inputs: InputHasher;
  #configStamp: string;
  #pluginStamp = "";
  /** Only set under `--changed`. */
  #inputWatcher?: InputWatcher;
  /** When the last build ended. */
  #builtAt = 0;

  /** @param replays Whether a session that spans pages starts over when one of them runs. */
  constructor(readonly engine: Engine, readonly replays = false) {
    this.#inputs = new InputHasher(engine.project, () => "");
    this.#configStamp = stampOfAll(this.#configFiles());
  }

  /** Returns the files that every page depends on. */
  #configFiles(): string[] {
    const { project } = this.engine;
    return [
      ...project.configFile ? [project.configFile] : CONFIG_NAMES.map((name) => join(project.root, name)),
      ...tableFiles(project),
    ];
  }

  /** Returns the files that a block's `src`, `deps` and `scratch` name. */
  #namedFiles(page: Page, block: Block): string[] {
    const matches = block.params.deps ? this.#inputs.matchesOf({ page, block }) : [];
    return [
      ...this.#inputs.srcOf({ page, block }),
      ...matches.flatMap(([, files]) => files),
      ...this.#inputs.fixturesOf({ page, block }),
    ];
  }

  #inputFiles({ page, evaluated }: KnownPage): string[] {
    return page.blocks.flatMap((block, i) => [
      ...evaluated?.outcomes[i].inputs ?? [],
      ...this.#namedFiles(page, block),
    ]);
  }

  #namedStamps(pages: readonly Page[]): InputStamps {
    const stamps = new Map<string, string>();
    for (const page of pages) {
      for (const block of page.blocks.filter(({ params }) => params.deps || params.src || params.scratch)) {
        stamps.set(identityOf(page, block), stampOfAll(this.#namedFiles(page, block)));
      }
    }
    return stamps;
  }

  /**
   * Returns a stamp of a page's inputs. It covers the cache file if that may be damaged, so that a repair starts a
   * build.
   */
  #inputStamp(known: KnownPage): string {
    const mayHaveBadCache = known.errors.length && !known.evaluated?.outcomes.some(({ failure }) => failure);
    return stampOfAll(this.#inputFiles(known)) +
      (mayHaveBadCache ? stampOf(known.page.file + CACHE_SUFFIX) : "");
  }

  /** Returns the paths to watch in addition to the pages themselves. */
  watchList(known: KnownPage[] = [...this.known.values()]): WatchList {
    const folders = known.flatMap(({ page }) =>
      page.blocks.flatMap((block) => this.#inputs.foldersOf({ page, block }))
    );
    const files = known.flatMap((each) => [...each.page.includes, ...this.#inputFiles(each)]);
    return {
      trees: [...folders, ...this.engine.runtime.modes.folders],
      files: [...this.#configFiles(), ...files, ...this.#inputWatcher?.paths ?? []],
    };
  }

  /**
   * Whether a file was last written before the last build ended. A block may have written it, so it must not run
   * blocks again.
   */
  readonly wasWrittenDuringBuild = (file: string): boolean =>
    (statOf(file)?.mtime?.getTime() ?? Infinity) < this.#builtAt;

  /** Reloads the config if it has changed, and then forgets every page. Returns whether it has changed. */
  async refreshConfig(log: Log): Promise<boolean> {
    const stamp = stampOfAll(this.#configFiles());
    if (stamp === this.#configStamp) return false;
    await this.engine.reload();
    this.#configStamp = stampOfAll(this.#configFiles());
    for (const warning of this.engine.project.warnings) log.warn(warning);
    this.#inputs = new InputHasher(this.engine.project, () => "");
    this.known.clear();
    return true;
  }

  /** Returns the pages whose text, snippets, inputs or plugins have changed since the last build. */
  affectedBy(candidates: readonly PageToCheck[]): AffectedPages {
    const { runtime, project } = this.engine;
    const pluginsChanged = this.#pluginStamp !== runtime.modes.stamp();
    if (pluginsChanged) runtime.resetModes(project);
    const known = [...this.known.values()];
    const edited = candidates
      .filter((candidate) => this.known.get(candidate.file)?.content !== contentOf(candidate))
      .map(({ file }) => file);
    const including = known.filter(({ page, includes }) => includes !== stampOfAll(page.includes));
    const stale = new Set(this.#inputWatcher?.takeStale());
    const affected = known.filter((each) =>
      stale.has(each.page.file) || each.inputs !== this.#inputStamp(each) ||
      (pluginsChanged && mayUsePlugins(each))
    );
    const behind = known.filter(({ wasEditedDuringBuild: isBehind }) => isBehind);
    const texts = [...edited, ...including.flatMap(({ page }) => page.includes)];
    return {
      files: new Set([...edited, ...[...including, ...affected, ...behind].map(({ page }) => page.file)]),
      reusesUnchangedPages: !affected.length && texts.every(this.wasWrittenDuringBuild),
    };
  }

  /**
   * Returns the changed pages. It adds the pages of their groups that a failure had stopped, or whose session or
   * scratch folder must be rebuilt.
   */
  #select(touched: ReadonlySet<string>, groups: Page[][], hasNewSandbox: boolean): Set<Page> {
    const isTouched = (page: Page): boolean => touched.has(page.file);
    const { project, settings } = this.engine;
    const follows = (page: Page): boolean =>
      settings.changed || !!project.sandbox ||
      !this.known.get(page.file)?.evaluated?.ok ||
      page.blocks.some(({ session, params, isSandboxed }) =>
        params.scratch ||
        (session && (this.replays || (isSandboxed && hasNewSandbox) || params.eval === "auto"))
      );
    const linked = groups.filter((group) => group.some(isTouched)).flat();
    return new Set(linked.filter((page) => isTouched(page) || follows(page)));
  }

  /** Reads these pages and evaluates them. */
  async evaluate(
    requests: readonly PageRequest[],
    log: Log,
    reusesUnchangedPages: boolean,
  ): Promise<Evaluation> {
    const { engine } = this;
    const touched = new Set(requests.map(({ file }) => file));
    // A running sandbox does not see changes that were made to the project after it started.
    const hasNewSandbox = !!engine.sandbox.current && requests.some(({ file }) => this.known.has(file));
    if (hasNewSandbox) {
      await engine.renewSandbox();
      for (const [file, { evaluated }] of this.known) {
        const hasLostHooks = evaluated?.outcomes.some(({ hooks, block }) =>
          hooks?.length && (engine.project.sandbox || block.isSandboxed)
        );
        if (hasLostHooks) touched.add(file);
      }
    }
    for (const request of requests) {
      const content = contentOf(request);
      const page = await engine.loadPage(request.file, log, request);
      this.known.set(request.file, { page, content, includes: stampOfAll(page.includes), errors: [] });
      await this.#inputs.prepare(page.blocks);
    }
    const pages = Array.from(this.known.values(), ({ page }) => page);
    const before = this.#namedStamps(pages);
    const evaluation = await engine.evaluate(pages, {
      save: "all",
      // Sessions end with their sandbox, so they must be run again from their start.
      replaysSessions: this.replays || !!engine.project.sandbox,
      log,
      select: (groups) => this.#select(touched, groups, hasNewSandbox),
      reusesUnchangedPages: reusesUnchangedPages && !engine.settings.changed,
    });
    if (engine.settings.changed) {
      this.#inputWatcher ??= new (await import("../../evaluate/changed/find_pages_with_changed_inputs.ts"))
        .InputWatcher(
        engine.project.root,
      );
      this.#inputWatcher.update(engine.tracing.groupInputs(), pages.map(({ file }) => file + CACHE_SUFFIX));
    }
    this.#builtAt = Date.now();
    this.#record(evaluation);
    for (const known of this.known.values()) known.inputs = this.#inputStamp(known);
    const saved = this.#edits.during(evaluation.pages, before, this.#namedStamps(pages));
    for (const known of saved.size ? this.known.values() : []) {
      known.wasEditedDuringBuild ||= known.page.blocks.some((block) =>
        saved.has(identityOf(known.page, block))
      );
    }
    this.#pluginStamp = engine.runtime.modes.stamp();
    return evaluation;
  }

  #record(evaluation: Evaluation): void {
    const report = reportOn(evaluation);
    const failures = Map.groupBy(report.blocks.filter(({ error }) => error), ({ page }) => page);
    const errors = Map.groupBy(report.errors, ({ page }) => page);
    for (const evaluated of evaluation.pages) {
      const { file, path } = evaluated.page;
      const known = this.known.get(file)!;
      known.evaluated = evaluated;
      known.errors = [
        ...errors.get(path)?.map(describe) ?? [],
        ...failures.get(path)?.map(failureText) ?? [],
      ];
    }
  }
}
