/** Calls a block's plugins, and builds the `kw` that they get. */
import { writeFile } from "../../base/files/safe_write.ts";
import { missingIn } from "../../shell/output/missing_command.ts";
import { dirname, join, resolve } from "../../base/files/posix_path.ts";
import { expandPath, hasContent, readIfExists, statOf } from "../../base/files/fs.ts";
import { type Diagnostic, InputError, messageOf } from "../../base/problem.ts";
import { plainText } from "../../base/text/control_characters.ts";
import { textOf } from "../../base/text/decode.ts";
import { escapeHtml } from "../../base/text/escape.ts";
import type { Context, Plugin, Result } from "../../contract/types.ts";
import { type BodyFile, diagnosticAt } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import { parseStructured } from "../../model/parse_literal.ts";
import type { SideFile } from "../../model/outcome.ts";
import { mayRead } from "../../model/project.ts";
import {
  type AssetLists,
  fileUrlOf,
  type PageHook,
  type Published,
  type UnmaskedResult,
} from "../../model/result.ts";
import { isDict, listOf, type Params, type Value } from "../../model/value.ts";
import { emulate } from "../../shell/output/emulate_terminal.ts";
import { callInTime } from "../../shell/timeout.ts";
import { splitMode } from "../modes/load_mode.ts";
import { addAssets, addPageAssets, checkResult, isStatements } from "../modes/validate_plugin.ts";
import { readSrc, withFileLine } from "./block_body_from_file.ts";
import { type AppliedChecks, refuseUnreadTranscript } from "./apply_checks.ts";
import type { BlockContext } from "./block_context.ts";

const PATH_PARAMETERS = ["cwd", "fn", "dir", "src"];

export interface ModeCallOptions {
  /** The block's id for plugins. It is unique on the page. */
  id: string;
  signal: AbortSignal;
  /** Whether `--strict` was given. Default: false. */
  strict?: boolean;
  /** Whether the files that blocks keep beside the pages are collected instead of written. Default: false. */
  isDryRun?: boolean;
}

/**
 * One block's calls to its plugins. It collects all that they produce besides a result: warnings, files, assets and
 * hooks.
 */
export class ModeCall {
  readonly warnings: Diagnostic[] = [];
  readonly notes: Diagnostic[] = [];
  /** Whether `notes` has been reported. A later note goes straight to the run's log. */
  isFinished = false;
  readonly hooks: PageHook[] = [];
  /** Absolute paths of the files that the result depends on. */
  readonly dependencies = new Set<string>();
  readonly files: Record<string, Published> = {};
  readonly assets: AssetLists = {};
  readonly pageAssets: Record<string, AssetLists> = {};
  nocache = false;
  /** The default `fmt` of the last mode. */
  fmt?: string;

  /** The checks that the modes called so far apply themselves. */
  appliedChecks: AppliedChecks = [];
  readonly sideFiles: SideFile[] = [];
  readonly signal: AbortSignal;
  /** The file that `src` names, if it is the block's body. */
  #src?: { body: string; bodyFile: BodyFile };

  constructor(
    readonly context: BlockContext,
    readonly options: ModeCallOptions,
    readonly matchesExpected: Context["lp"]["matchesExpected"],
  ) {
    this.signal = options.signal;
  }

  /** What the plugins have added to the block's result. */
  attachments(): UnmaskedResult {
    const { fmt, assets, files } = this;
    const pageAssets = Object.entries(this.pageAssets).filter(([, lists]) => Object.keys(lists).length);
    return {
      fmt,
      body: this.#src?.body,
      ...pageAssets.length && { pageAssets: Object.fromEntries(pageAssets) },
      ...Object.keys(assets).length && { assets },
      ...Object.keys(files).length && { files },
    };
  }

  /** Runs the block's mode, or each mode of its pipe. */
  async run(): Promise<Result> {
    const { block } = this.context;
    this.#src = block.src ? readSrc(block.src, this.context) : undefined;
    let { body, params }: { body: Value; params: Params } = { ...block, ...this.#src };
    const stages = this.context.block.mode.split("|");
    for (const stage of stages.slice(0, -1)) {
      body = await this.#asPipedBody(await this.#runMode(stage, body, params, true));
      // `exit` applies only to the first mode of the pipe that has an exit code.
      if (this.appliedChecks?.includes("exit")) {
        const { exit: _, ...rest } = params;
        params = rest;
      }
      if (isDict(body) && isDict(body.header)) {
        [params, body] = [{ ...params, ...body.header }, body.body ?? ""];
      }
    }
    return this.#runMode(stages.at(-1)!, body, params, false);
  }

  /** @throws {BlockFailure} When the command fails. */
  async runUnrecorded(command: string, label: string, params?: Params): Promise<void> {
    const output = await this.context.runUnrecorded(command, label, params);
    if (!/not found|No such file/.test(output)) return;
    const missing = await missingIn(command, plainText(output));
    if (!missing) return;
    const message = `The command "${missing.name}" in ${label} was not found`;
    (missing.isUnseen ? this.warnings : this.notes).push({ line: this.context.block.line, message });
  }

  /**
   * Turns a mode's result into the body for the next mode of a pipe. Secrets are masked now, since that mode might
   * encode them in a way that lp would not recognize.
   */
  async #asPipedBody({ res }: Result): Promise<Value> {
    if (typeof res !== "string" && !(isStatements(res) && res.length)) return res as Value;
    const outputs = typeof res === "string"
      ? [res]
      : await Promise.all(res.map(async ({ output }) => plainText(await emulate(output))));
    return this.context.mask()(outputs.filter(Boolean).join("\n"));
  }

  /**
   * @param isHelper Whether another mode has called this one, through `kw.lp.runMode`. The block's checks do not
   * apply to a helper.
   */
  async #runMode(
    mode: string,
    body: Value,
    params: Params,
    piped: boolean,
    isHelper = false,
  ): Promise<Result> {
    const { name } = splitMode(mode);
    const { runtime, page, block: { line } } = this.context;
    try {
      using _ = runtime.modes.mayBlock(name, page)
        ? await runtime.watchdog?.({ page: page.path, line }, params.timeout as number ?? 0)
        : undefined;
      const { open, files } = await runtime.modes.load(name, page);
      for (const file of files) this.dependencies.add(file);
      if (runtime.modes.namesBuiltIn(name)) {
        refuseUnreadTranscript(this.context.block, name, body, params);
      } else if (isHelper) this.context.unshareVariables();
      const kw = this.#context(mode, params, piped);
      const plugin = await open(kw);
      const applied = plugin.appliesChecks ?? plugin.honours;
      if (!isHelper) this.appliedChecks &&= applied && [...this.appliedChecks, ...applied];
      const missing = plugin.req_kw?.filter((key) => params[key] === undefined || params[key] === "") ?? [];
      if (missing.length) {
        throw new BlockFailure(`The mode "${name}" needs ${missing.map((key) => key + "=").join(" and ")}`);
      }
      const result = checkResult(await this.#call(plugin, body, kw), plugin);
      if (
        !piped && (result.formatted ?? false) === false && typeof result.res !== "string" &&
        !isStatements(result.res)
      ) {
        throw new TypeError(
          'its "res" is neither a string nor a list of { cmd, output }, and it gave no "formatted"',
        );
      }
      addAssets(this.assets, result);
      for (const assets of [plugin.page_assets, result.page_assets]) {
        addPageAssets(this.pageAssets, name, assets);
      }
      this.nocache ||= result.nocache!;
      this.fmt = result.fmt_default ?? plugin.fmt_default;
      return result;
    } catch (error) {
      if (error instanceof InputError || error instanceof Deno.errors.NotCapable || this.signal.aborted) {
        throw withFileLine(error, line, this.#bodyFileOf(mode));
      }
      throw new BlockFailure(`The plugin "${name}" failed: ${messageOf(error)}`);
    }
  }

  /** Only the first mode of a pipe gets the block's own body. */
  #bodyFileOf(mode: string): BodyFile | undefined {
    const { block } = this.context;
    return mode === block.mode.split("|")[0] ? (this.#src ?? block).bodyFile : undefined;
  }

  async #call({ run, structured, handles_timeout }: Plugin, body: Value, kw: Context): Promise<unknown> {
    const text = typeof body === "string" ? body : JSON.stringify(body, null, 2);
    if (typeof run === "string") return run === "cmd" ? text : escapeHtml(text);
    const cmd = !structured ? text : typeof body === "string" ? parseStructured(body) ?? body : body;
    return await (handles_timeout
      ? run(cmd, kw)
      : callInTime(() => run(cmd, kw), kw.timeout as number ?? 0, this.signal));
  }

  /** Resolves a path that a plugin has given, and checks that lp may read it. */
  #locate(path: string): string {
    const { project } = this.context;
    const file = resolve(this.context.directory(), path);
    if (!mayRead(project, file)) {
      throw new BlockFailure(`Cannot read "${path}" under --no-exec: it is outside the project`);
    }
    return file;
  }

  #readText(path: string): string {
    const file = this.#locate(path);
    const bytes = statOf(file)?.isDirectory ? undefined : readIfExists(file);
    if (!bytes) throw new BlockFailure(`Cannot read "${path}": no such file`);
    this.dependencies.add(file);
    return textOf(bytes);
  }

  #publish(name: string, content: string | Uint8Array): string {
    const folder = name.startsWith("/") ? "" : dirname(this.context.page.docsPath);
    const path = join(folder, name.replace(/^\/+/, ""));
    if (/(^|\/)\.|[\0-\x1f\\]|\/$/.test(path)) {
      throw new BlockFailure(
        `Cannot publish "${name}": the name must stay inside the site, and not be hidden`,
      );
    }
    this.files[name] = typeof content === "string" ? { text: content } : { base64: content.toBase64() };
    return fileUrlOf(name);
  }

  #keepFile(path: string, content: string | Uint8Array): void {
    // Secrets are masked here, as they are in a published file.
    const masked = typeof content === "string" ? this.context.mask()(content) : content;
    if (this.options.isDryRun) this.sideFiles.push({ path, content: masked });
    else if (!hasContent(path, masked)) writeFile(path, masked, { replaces: "named" });
  }

  #context(mode: string, written: Params, piped: boolean): Context {
    const { context, signal } = this;
    const { block, page, project, runtime } = context;
    const expand = (path: string): string => expandPath(path, project.untrusted ? {} : context.env);
    const params = { ...written };
    for (const key of PATH_PARAMETERS) if (typeof params[key] === "string") params[key] = expand(params[key]);
    if (params.deps) params.deps = listOf(params.deps).map((path) => expand(String(path)));
    const dir = dirname(page.file);
    const bodyFile = this.#bodyFileOf(mode);
    const diagnostic = (message: string, line?: number): Diagnostic =>
      diagnosticAt(String(message), line, block.line, bodyFile);
    const envChanges = {
      ...context.blockEnv.changes,
      ...context.blockEnv.path.length && { PATH: context.env.PATH },
    };
    return {
      ...params,
      id: params.id as string || this.options.id,
      mode,
      lang: block.lang,
      ...params.src ? { abs_src: resolve(dir, params.src as string) } : {},
      lp: {
        page: {
          file: page.file,
          dir,
          path: page.path,
          docsPath: page.docsPath,
          line: block.line,
          bodyLine: bodyFile?.line ?? block.bodyLine,
          bodyFile,
        },
        project: {
          root: project.root,
          docs: context.env.LP_DOCU_ROOT,
          site: project.site,
          repo: project.repo,
        },
        config: project.config,
        params,
        headerParams: block.headerParams,
        variant: splitMode(mode).variant,
        session: block.session,
        sharesPage: block.sharesPage ?? false,
        docScope: block.docScope,
        shown: (block.transcript || block.shown) &&
          {
            examples: block.transcript?.examples.slice(),
            program: block.transcript?.program,
            notation: block.transcript?.notation,
            traits: block.transcript?.traits,
            lines: block.shown?.lines,
          },
        step: block.step,
        lastCommandLine: context.pageBlock.transcript?.examples.findLast(({ isIdle }) => !isIdle)?.line,
        source: page.lines.slice(block.part.start, block.part.end).join("\n"),
        piped,
        strict: this.options.strict ?? false,
        compat: project.compat,
        env: context.env,
        startDir: context.startDir,
        writable: context.writable,
        envChanges,
        matchesExpected: this.matchesExpected,
        signal,
        live: context.live,
        expand,
        warn: (message, line) => void this.warnings.push(diagnostic(message, line)),
        note: (message, line) => {
          if (!this.isFinished) return void this.notes.push(diagnostic(message, line));
          runtime.onLateNote?.({ page: page.path, ...diagnostic(context.mask()(String(message)), line) });
        },
        directory: () => Promise.try(() => context.directory()),
        dependOn: (path) => Promise.try(() => void this.dependencies.add(this.#locate(path))),
        readText: (path) => Promise.try(() => this.#readText(path)),
        publish: (name, content) => Promise.try(() => this.#publish(name, content)),
        afterPage: (hook) => (this.hooks.push(hook), runtime.keepForHooks(context.scope, page.path)),
        shell: (options) => context.shell(options),
        openBackgroundShell: async () =>
          (await import("./shells_for_background_commands.ts")).openBackgroundShell(context),
        controlNextCommand: async ({ mayLeave }) =>
          (await import("./shells_for_background_commands.ts")).controlOwnShell(context, mayLeave),
        runUnrecorded: (command, label, params) => this.runUnrecorded(command, label, params),
        noteVariable: (name, value) => context.noteVariables([[String(name), String(value)]]),
        mask: (text) => context.mask()(text),
        keepFile: (path, content) => this.#keepFile(path, content),
        runMode: (mode, body, more) => this.#runMode(mode, body, { ...written, ...more }, false, true),
        keep: (name, create) => runtime.keep(context.scope, name, create),
        keepAcrossPages: (name, create) => runtime.keep("pages", name, create),
        keepForRun: (name, create) => runtime.keep("run", name, create),
        // These are deprecated.
        own: block.headerParams,
        home: context.startDir,
        changes: envChanges,
        agrees: this.matchesExpected,
        noteExports: () => Promise.resolve(),
      },
    };
  }
}
