/** The API's `evaluate`, which runs the blocks of a string. */
import { basename, resolve } from "../base/files/posix_path.ts";
import type { Options } from "../model/options.ts";
import type { Report } from "../model/report.ts";
import { GFM } from "../write/render/gfm_flavor.ts";
import { renderPage } from "../write/render/page.ts";
import { resolveFileUrls } from "../write/render/file_urls.ts";
import { markdownOf } from "../write/target/page_to_markdown.ts";
import { Engine, reportOn } from "./engine/engine.ts";

export interface EvaluateOptions extends Omit<Options, "paths" | "out" | "format" | "shard"> {
  /** The file that the text stands for, in messages and for relative paths. It is not read. Default: `page.md`. */
  path?: string;
}

export interface Evaluated {
  /** The text with each block replaced by its result, as GitHub shows markdown. Files are `data:` URLs. */
  markdown: string;
  report: Report;
}

/**
 * Runs the blocks of a markdown text. No cache is read or written.
 *
 * ```ts
 * const { markdown, report } = await evaluate("`lp:bash body='echo hi'`");
 * markdown.includes("$ echo hi"); //=> true
 * report.blocks[0].output; //=> "hi"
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
  const { dataUrlOf } = await import("../write/render/data_url.ts");
  const markdown = page.errors.length ? text : resolveFileUrls(markdownOf(rendered), rendered, dataUrlOf);
  return { markdown, report: reportOn(evaluation) };
}
