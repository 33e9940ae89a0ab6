import { basename, resolve } from "node:path";
import type { Options } from "../options.ts";
import { Engine, reportOn } from "../pipeline.ts";
import { GFM } from "../render/gfm.ts";
import { renderPage } from "../render/page.ts";
import { type FileUse, resolveFileUrls } from "../render/urls.ts";
import type { Report } from "../report/report.ts";
import { markdownOf } from "../target/markdown.ts";

export interface EvaluateOptions extends Omit<Options, "paths" | "out" | "format" | "shard"> {
  /** The file that the text stands for, in messages and for relative paths. It is not read. Default: `page.md`. */
  path?: string;
}

export interface Evaluated {
  /** The text with each block replaced by its result, as GitHub shows markdown. */
  markdown: string;
  report: Report;
}

/** With no site to put them in, pictures go into the text. */
function dataUrlOf({ path, file }: FileUse): string {
  const type = path.endsWith(".svg")
    ? "image/svg+xml"
    : path.endsWith(".png")
    ? "image/png"
    : "application/octet-stream";
  const base64 = "base64" in file
    ? file.base64
    : new TextEncoder().encode("text" in file ? file.text : "").toBase64();
  return `data:${type};base64,${base64}`;
}

/**
 * Runs the blocks of a markdown text. No cache is read or written.
 *
 * ```ts
 * const { markdown } = await evaluate("`lp:bash body='echo hi'`");
 * ```
 *
 * Needs read, env and run permissions, and FFI for sessions.
 *
 * @throws {UsageError} For bad options or a bad config.
 */
export async function evaluate(text: string, options: EvaluateOptions = {}): Promise<Evaluated> {
  await using engine = await Engine.open({ ...options, format: "gfm" });
  const log = engine.newLog();
  const file = resolve(engine.project.cwd, options.path ?? "page.md");
  const page = await engine.loadPage(file, log, { docsPath: basename(file), text, virtual: true });
  const evaluation = await engine.evaluate([page], { save: "none", log });
  const rendered = renderPage(evaluation.pages[0], GFM);
  const markdown = page.errors.length ? text : resolveFileUrls(markdownOf(rendered), rendered, dataUrlOf);
  return { markdown, report: reportOn(evaluation) };
}
