import { dirname, posix, resolve } from "node:path";
import { expandPath, readIfExists, statOf } from "../../base/files/paths.ts";
import { InputError, messageOf, type Remark } from "../../base/problem.ts";
import { plainText } from "../../base/text/controls.ts";
import { textOf } from "../../base/text/decode.ts";
import { escapeHtml } from "../../base/text/markup.ts";
import type { Context, Plugin, Result } from "../../contract/types.ts";
import { BlockFailure } from "../../model/failure.ts";
import { parseStructured } from "../../model/literal.ts";
import { mayRead } from "../../model/project.ts";
import { type AssetLists, fileUrlOf, type PageHook, type Published } from "../../model/result.ts";
import { isDict, listOf, type Params, type Value } from "../../model/value.ts";
import { emulate } from "../../shell/output/emulate.ts";
import { maskOf, valuesToMask } from "../../shell/output/secrets.ts";
import { withTimeout } from "../../shell/timeout.ts";
import { splitMode } from "../modes/modes.ts";
import { addAssets, addPageAssets, checkResult, isStatements } from "../modes/shape.ts";
import type { Workplace } from "./workplace.ts";

const PATH_PARAMETERS = ["cwd", "fn", "dir", "src"];

/** One block's calls to its plugins, and all that they leave besides a result. */
export class Invocation {
  readonly warnings: Remark[] = [];
  readonly notes: Remark[] = [];
  readonly hooks: PageHook[] = [];
  /** Absolute paths of the files that the result depends on. */
  readonly dependencies = new Set<string>();
  readonly files: Record<string, Published> = {};
  readonly assets: AssetLists = {};
  readonly pageAssets: Record<string, AssetLists> = {};
  nocache = false;
  /** The default `fmt` of the last mode. */
  fmt?: string;

  constructor(
    readonly place: Workplace,
    readonly id: string,
    readonly signal: AbortSignal,
    readonly strict: boolean,
  ) {}

  /** Runs the block's mode, or each mode of its pipe. */
  async run(): Promise<Result> {
    let { body, params }: { body: Value; params: Params } = this.place.block;
    const stages = this.place.block.mode.split("|");
    for (const stage of stages.slice(0, -1)) {
      body = await this.#handOn(await this.#runMode(stage, body, params, true));
      if (isDict(body) && isDict(body.header)) {
        [params, body] = [{ ...params, ...body.header }, body.body ?? ""];
      }
    }
    return this.#runMode(stages.at(-1)!, body, params, false);
  }

  /** What a mode's result is to the next mode of a pipe. Secrets go now, before that mode can encode them. */
  async #handOn({ res }: Result): Promise<Value> {
    const { params } = this.place.block;
    if (typeof res !== "string" && !(isStatements(res) && res.length)) return res as Value;
    const outputs = typeof res === "string"
      ? [res]
      : await Promise.all(res.map(async ({ output }) => plainText(await emulate(output))));
    return maskOf(valuesToMask(this.place.variables(), params))(outputs.filter(Boolean).join("\n"));
  }

  async #runMode(mode: string, body: Value, params: Params, piped: boolean): Promise<Result> {
    const { name } = splitMode(mode);
    try {
      const { open, files } = await this.place.runtime.modes.load(name, this.place.page);
      for (const file of files) this.dependencies.add(file);
      const kw = this.#context(mode, params, piped);
      const plugin = await open(kw);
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
        throw error;
      }
      throw new BlockFailure(`The plugin "${name}" failed: ${messageOf(error)}`);
    }
  }

  #call({ run, structured, handles_timeout }: Plugin, body: Value, kw: Context): unknown {
    const text = typeof body === "string" ? body : JSON.stringify(body, null, 2);
    if (typeof run === "string") return run === "cmd" ? text : escapeHtml(text);
    const cmd = !structured ? text : typeof body === "string" ? parseStructured(body) ?? body : body;
    const work = Promise.resolve(run(cmd, kw));
    return handles_timeout ? work : withTimeout(work, kw.timeout as number ?? 0, this.signal);
  }

  /** A plugin's path as an absolute one. */
  #locate(path: string): string {
    const { project } = this.place;
    const file = resolve(this.place.directory(), path);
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
    const folder = name.startsWith("/") ? "" : posix.dirname(this.place.page.docsPath);
    const path = posix.join(folder, name.replace(/^\/+/, ""));
    if (/(^|\/)\.|[\0-\x1f\\]|\/$/.test(path)) {
      throw new BlockFailure(
        `Cannot publish "${name}": the name must stay inside the site, and not be hidden`,
      );
    }
    this.files[name] = typeof content === "string" ? { text: content } : { base64: content.toBase64() };
    return fileUrlOf(name);
  }

  #context(mode: string, written: Params, piped: boolean): Context {
    const { place, signal } = this;
    const { block, page, project, runtime } = place;
    const expand = (path: string): string => expandPath(path, project.untrusted ? {} : place.env);
    const params = { ...written };
    for (const key of PATH_PARAMETERS) if (typeof params[key] === "string") params[key] = expand(params[key]);
    if (params.deps) params.deps = listOf(params.deps).map((path) => expand(String(path)));
    const dir = dirname(page.file);
    return {
      ...params,
      id: params.id as string || this.id,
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
          bodyLine: block.bodyLine,
        },
        project: { root: project.root, docs: place.env.LP_DOCU_ROOT, site: project.site, repo: project.repo },
        config: project.config,
        params,
        variant: splitMode(mode).variant,
        session: block.session,
        sharesPage: block.sharesPage ?? false,
        shown: (block.transcript || block.shown) &&
          { examples: block.transcript?.examples, notation: block.transcript?.notation },
        source: page.lines.slice(block.part.start, block.part.end).join("\n"),
        piped,
        strict: this.strict,
        compat: project.compat,
        env: place.env,
        signal,
        live: place.live,
        expand,
        warn: (message, line = block.line) => void this.warnings.push({ line, message: String(message) }),
        note: (message, line = block.line) => void this.notes.push({ line, message: String(message) }),
        directory: () => Promise.try(() => place.directory()),
        dependOn: (path) => Promise.try(() => void this.dependencies.add(this.#locate(path))),
        readText: (path) => Promise.try(() => this.#readText(path)),
        publish: (name, content) => Promise.try(() => this.#publish(name, content)),
        afterPage: (hook) => (this.hooks.push(hook), runtime.hold(place.scope, page.path)),
        shell: (options) => place.shell(options),
        runUnrecorded: (command, label, params) => place.runUnrecorded(command, label, params),
        noteExports: (code) => place.noteExports(code),
        runMode: (mode, body, more) => this.#runMode(mode, body, { ...written, ...more }, false),
        keep: (name, create) => runtime.keep(place.scope, name, create),
      },
    };
  }
}
