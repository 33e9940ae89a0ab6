import { relative } from "../../base/files/posix_path.ts";
import { stampOfAll } from "../../base/files/stat_fingerprint.ts";
import { InputError } from "../../base/problem.ts";
import type { Context, Plugin } from "../../contract/types.ts";
import type { Block } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { BUILT_IN_MODES } from "../../model/built_in_modes.ts";
import { importBuiltIn, importPythonLoader } from "./import_built_in.ts";
import { importLocal } from "./import_project_module.ts";
import { ModeFinder, type ModeOrigin } from "./find_plugin_source.ts";
import type { RestrictedLoader } from "./restricted/loader.ts";
import { checkPlugin } from "./validate_plugin.ts";
import { sourceFiles } from "./plugin_source_files.ts";

/** A loaded plugin. */
export interface LoadedMode {
  /** Gives the plugin for one block. For a restricted plugin, that starts its process. */
  open(kw: Context): Plugin | Promise<Plugin>;
  /** The files of a project's plugin, which its cached results depend on. */
  files: string[];
}

/** Splits `kroki:graphviz` into the mode's name and its variant. A path or a URL has no variant. */
export function splitMode(mode: string): { name: string; variant?: string } {
  const colon = /^(https?|jsr|npm|file):/.test(mode) ? -1 : mode.indexOf(":");
  return colon < 0 ? { name: mode } : { name: mode.slice(0, colon), variant: mode.slice(colon + 1) };
}

/** Loads each plugin the first time that a block needs it. */
export class Modes implements Disposable {
  readonly origins: ModeFinder;
  readonly #loaded = new Map<string, Promise<LoadedMode>>();
  readonly #files = new Set<string>();
  #loader?: RestrictedLoader;
  /** Whether a remote plugin's first use is written to `lp.lock`. */
  pins = true;

  constructor(readonly project: Project, readonly signal?: AbortSignal) {
    this.origins = new ModeFinder(project);
  }

  /** The folders in which a new file could be a new mode. */
  get folders(): string[] {
    return this.origins.folders;
  }

  /** A text that changes when a plugin's file changes or is added. */
  stamp(): string {
    return stampOfAll([...this.#files, ...this.origins.inFolders().values()]);
  }

  #originsOf({ mode }: Block, page: Page): ModeOrigin[] {
    return mode.split("|").map((stage) => this.origins.find(splitMode(stage).name, page.file));
  }

  /** @throws {InputError} When one of the block's modes does not exist. */
  check(block: Block, page: Page): void {
    this.#originsOf(block, page);
  }

  /** Whether a mode of this name can be found. */
  readonly has = (mode: string, pageFile: string): boolean => {
    try {
      return !!this.origins.find(splitMode(mode).name, pageFile);
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };

  /** Whether a name stands for one of lp's own modes, and no plugin has taken it. */
  readonly namesBuiltIn = (name: string): boolean =>
    this.has(name, this.project.root) && this.origins.find(name).kind === "built-in";

  /** The entry files of the project's plugins that a block uses. */
  sourcesOf({ block, page }: { block: Block; page: Page }): string[] {
    return this.#knownOrigins(block, page).flatMap((origin) => "file" in origin ? [origin.file] : []);
  }

  /**
   * Returns the origin of each of a block's modes, or an empty list if one is unknown. That is an error only if the
   * block has to run.
   */
  #knownOrigins(block: Block, page: Page): ModeOrigin[] {
    try {
      return this.#originsOf(block, page);
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }

  /** Whether all of a block's modes are lp's own. */
  isBuiltIn({ block, page }: { block: Block; page: Page }): boolean {
    const origins = this.#knownOrigins(block, page);
    return origins.length > 0 && origins.every(({ kind }) => kind === "built-in");
  }

  /** The checks that a block's modes apply themselves. Undefined unless all of them are built in. */
  checksAppliedBy(job: { block: Block; page: Page }): string[] | undefined {
    if (!this.isBuiltIn(job)) return undefined;
    return this.#knownOrigins(job.block, job.page).flatMap(({ name }) =>
      BUILT_IN_MODES[name].appliesChecks ?? []
    );
  }

  /** Whether the block only turns its body into markup, with lp's own code. */
  isMarkupOnly(block: Block, page: Page): boolean {
    if (block.params.pre || block.params.post) return false;
    const origins = this.#knownOrigins(block, page);
    return origins.length > 0 &&
      origins.every(({ kind, name }) => kind === "built-in" && BUILT_IN_MODES[name].markupOnly?.(block.lang));
  }

  /** Whether a mode runs in lp's own thread and could keep it busy, so that only the watchdog can enforce a timeout. */
  mayBlock(name: string, page: Page): boolean {
    const origin = this.origins.find(name, page.file);
    return origin.kind === "built-in"
      ? !!BUILT_IN_MODES[origin.name].mayBlock
      : origin.kind !== "python-module" && !origin.allow;
  }

  load(name: string, page: Page): Promise<LoadedMode> {
    const origin = this.origins.find(name, page.file);
    const key = JSON.stringify(origin);
    let mode = this.#loaded.get(key);
    if (!mode) {
      this.#loaded.set(key, mode = this.#load(origin));
      // A download that failed may work at the next rebuild.
      if (origin.kind === "remote") mode.catch(() => this.#loaded.delete(key));
    }
    return mode;
  }

  async restrictedLoader(): Promise<RestrictedLoader> {
    const { RestrictedLoader } = await import("./restricted/loader.ts");
    return this.#loader ??= new RestrictedLoader(this.project, this.pins, this.signal);
  }

  async #load(origin: ModeOrigin): Promise<LoadedMode> {
    const trusted = (module: Record<string, unknown>, files: string[]): LoadedMode => {
      const plugin = checkPlugin(
        origin.kind === "built-in"
          ? { ...module, appliesChecks: BUILT_IN_MODES[origin.name].appliesChecks ?? [] }
          : module,
      );
      return { open: () => plugin, files };
    };
    if (origin.kind === "built-in") {
      const { extensionModule } = BUILT_IN_MODES[origin.name];
      const extension = extensionModule && this.origins.pythonModule(extensionModule);
      const files = extension ? sourceFiles(extension) : [];
      for (const file of files) this.#files.add(file);
      return trusted(await importBuiltIn(origin.name), files);
    }
    const files = origin.kind === "remote" ? [] : sourceFiles(origin.file);
    for (const file of files) this.#files.add(file);
    if (origin.kind === "python-module") {
      const { pythonPlugin } = await importPythonLoader();
      return trusted({ ...pythonPlugin(origin.name, origin.file) }, files);
    }
    if (!origin.allow) return trusted(await importLocal(files), files);
    const loader = await this.restrictedLoader();
    const from = origin.kind === "remote" ? origin.url : `./${relative(this.project.root, origin.file)}`;
    const open = await loader.load({ name: origin.name, from, files, allow: origin.allow });
    return {
      open: async (kw) => checkPlugin({ ...await open(kw) }),
      files: files.length ? files : [loader.lock.file],
    };
  }

  [Symbol.dispose](): void {
    this.#loader?.[Symbol.dispose]();
    this.#loader = undefined;
  }
}
