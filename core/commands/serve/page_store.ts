import { join } from "../../base/files/posix_path.ts";
import { readIfExists, statOf } from "../../base/files/fs.ts";
import { stampOf, stampOfAll } from "../../base/files/stat_stamp.ts";
import { describe } from "../../base/problem.ts";
import { InputHasher } from "../../evaluate/cache/input_hashes.ts";
import type { InputWatcher } from "../../evaluate/changed/input_watcher.ts";
import type { Block } from "../../model/block.ts";
import { DEFAULT_MODE } from "../../model/built_in_modes.ts";
import { CACHE_SUFFIX, CONFIG_NAMES } from "../../model/file_names.ts";
import type { Log } from "../../model/log.ts";
import type { EvaluatedPage, Evaluation } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { LoadOptions } from "../../read/project/load_page.ts";
import { tableFiles } from "../../read/project/replacement_settings.ts";
import { failureText } from "../../write/report/message_text.ts";
import { type Engine, reportOn } from "../engine/engine.ts";
import { EditDetector, identityOf, type InputStamps } from "./edits_during_build.ts";

/** What is known of a page between builds. */
export interface KnownPage {
  page: Page;
  /** Its content as it was read or given. */
  content: string;
  /** A stamp of the files that its text includes. */
  includes: string;
  evaluated?: EvaluatedPage;
  /** A stamp of the files that its blocks depend on, as the last build left them. */
  inputs?: string;
  /** Whether the author saved one of those files during that build. */
  wasEditedDuringBuild?: boolean;
  /** Each in full. */
  errors: string[];
}

/** A page to evaluate. */
export interface PageRequest extends LoadOptions {
  file: string;
}

/** A page whose own text may have changed. */
type PageToCheck = Pick<PageRequest, "file" | "text">;

/** What a change calls for. */
export interface AffectedPages {
  /** The pages to evaluate. */
  files: Set<string>;
  /** Whether `always` is to mean `on_page_change`, because the change came while blocks ran. */
  sparing: boolean;
}

/** Folders with all below them, and single files. */
export interface WatchList {
  trees: string[];
  files: string[];
}

function contentOf({ file, text }: PageToCheck): string {
  return text ?? readIfExists(file)?.toBase64() ?? "";
}

/** A page with an error may be waiting for a plugin that does not exist yet. */
function mayUsePlugins({ errors, page }: KnownPage): boolean {
  return errors.length > 0 || page.blocks.some(({ mode }) => mode !== DEFAULT_MODE);
}

/** Remembers evaluated pages for a process that builds many times, and knows which of them a change touches. */
export class PageStore {
  readonly known = new Map<string, KnownPage>();
  readonly #saves = new EditDetector();
  #inputs: InputHasher;
  #configStamp: string;
  #pluginStamp = "";
  /** Under `--changed`. */
  #inputWatcher?: InputWatcher;
  /** When the last build ended. */
  #builtAt = 0;

  /** @param replays Whether a session that spans pages starts over when one of them runs. */
  constructor(readonly engine: Engine, readonly replays = false) {
    this.#inputs = new InputHasher(engine.project, () => "");
    this.#configStamp = stampOfAll(this.#configFiles());
  }

  /** The files that every page depends on. */
  #configFiles(): string[] {
    const { project } = this.engine;
    return [
      ...project.configFile ? [project.configFile] : CONFIG_NAMES.map((name) => join(project.root, name)),
      ...tableFiles(project),
    ];
  }

  /** The files that a block's header names. */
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

  /** Where its cache is damaged, mending that file is a change too. */
  #inputStamp(known: KnownPage): string {
    const mayHaveBadCache = known.errors.length && !known.evaluated?.outcomes.some(({ failure }) => failure);
    return stampOfAll(this.#inputFiles(known)) +
      (mayHaveBadCache ? stampOf(known.page.file + CACHE_SUFFIX) : "");
  }

  /** What to watch besides the pages. */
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

  /** Whether a file was written while blocks ran. That may be their own doing, and must not run them again. */
  readonly wasWrittenDuringBuild = (file: string): boolean =>
    (statOf(file)?.mtime?.getTime() ?? Infinity) < this.#builtAt;

  /** Reads the config anew if it has changed, and then forgets every page. Tells whether it did. */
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

  /** The pages that have changed since the last build, or whose snippets, inputs or plugins have. */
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
      sparing: !affected.length && texts.every(this.wasWrittenDuringBuild),
    };
  }

  /** The touched pages, and those linked to them that a failure held up or whose session may be replayed. */
  #select(touched: ReadonlySet<string>, groups: Page[][]): Set<Page> {
    const isTouched = (page: Page): boolean => touched.has(page.file);
    const { project, settings } = this.engine;
    const follows = (page: Page): boolean =>
      settings.changed || !!project.sandbox ||
      !this.known.get(page.file)?.evaluated?.ok ||
      page.blocks.some(({ session, params, isSandboxed }) =>
        params.scratch || (session && (this.replays || isSandboxed || params.eval === "auto"))
      );
    const linked = groups.filter((group) => group.some(isTouched)).flat();
    return new Set(linked.filter((page) => isTouched(page) || follows(page)));
  }

  /** Reads these pages and evaluates them. */
  async evaluate(requests: readonly PageRequest[], log: Log, sparing: boolean): Promise<Evaluation> {
    const { engine } = this;
    const touched = new Set(requests.map(({ file }) => file));
    // A sandbox does not see what has changed below it since it started.
    if (engine.sandbox && requests.some(({ file }) => this.known.has(file))) {
      await engine.renewSandbox();
      for (const [file, { evaluated }] of this.known) {
        if (evaluated?.outcomes.some(({ hooks }) => hooks?.length)) touched.add(file);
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
      // No session outlives its sandbox.
      replaysSessions: this.replays || !!engine.project.sandbox,
      log,
      select: (groups) => this.#select(touched, groups),
      reusesUnchangedPages: sparing && !engine.settings.changed,
    });
    if (engine.settings.changed) {
      this.#inputWatcher ??= new (await import("../../evaluate/changed/input_watcher.ts")).InputWatcher(
        engine.project.root,
      );
      this.#inputWatcher.update(engine.dependences(), pages.map(({ file }) => file + CACHE_SUFFIX));
    }
    this.#builtAt = Date.now();
    this.#record(evaluation);
    for (const known of this.known.values()) known.inputs = this.#inputStamp(known);
    const saved = this.#saves.during(evaluation.pages, before, this.#namedStamps(pages));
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
