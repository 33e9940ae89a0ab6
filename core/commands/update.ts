import { dirname, join, relative } from "node:path";
import { writeAtomically } from "../base/files/atomic.ts";
import { holdsBytes, readIfExists, statOf } from "../base/files/paths.ts";
import { lazy } from "../base/lazy.ts";
import { InputError, problemOf } from "../base/problem.ts";
import { decode } from "../base/text/decode.ts";
import { encode } from "../base/text/encode.ts";
import { relativeUrl } from "../base/text/urls.ts";
import type { Options } from "../model/options.ts";
import type { EvaluatedPage } from "../model/outcome.ts";
import type { Report } from "../model/report.ts";
import { GFM } from "../write/render/gfm.ts";
import { type PageFile, renderPage } from "../write/render/page.ts";
import { resolveFileUrls } from "../write/render/urls.ts";
import { contentOf } from "../write/target/page_files.ts";
import { regionContent, withRegions } from "../write/target/regions.ts";
import { Engine, reportOn } from "./pipeline.ts";

const loadDiff = lazy<typeof import("../write/target/diff.ts")>("../write/target/diff.ts", import.meta);

export interface UpdateOptions extends Omit<Options, "out" | "format"> {
  /** Write nothing, and fail if a file is out of date. Default: false. */
  check?: boolean;
  /** With `check`, gets a unified diff for each such file. */
  onDiff?(diff: string): void;
  /** Called with the path of each file that was changed. */
  onWrite?(page: string): void;
}

/** A page with new regions. */
interface Updated {
  text: string;
  /** What the regions show, by absolute path. */
  pictures: Map<string, PageFile>;
}

function updated(evaluated: EvaluatedPage, text: string): Updated {
  const { page, outcomes } = evaluated;
  const rendered = renderPage(evaluated, GFM);
  const pictures = new Map<string, PageFile>();
  const contents = outcomes.map((outcome) => {
    const content = regionContent(outcome);
    return [
      outcome.block.line,
      content && resolveFileUrls(content, rendered, ({ path, file }) => {
        pictures.set(join(dirname(page.file), relative(dirname(page.docsPath), path)), file);
        return relativeUrl(page.docsPath, path);
      }),
    ] as const;
  });
  return { text: withRegions(text, new Map(contents)), pictures };
}

/** @throws {InputError} When an update would change something. */
async function checkPage(
  evaluated: EvaluatedPage,
  before: Uint8Array,
  options: UpdateOptions,
): Promise<void> {
  const { file, path } = evaluated.page;
  const old = decode(before).text;
  const { text, pictures } = updated(evaluated, old);
  const mend = `"lp update ${path}" mends that`;
  if (text !== old) {
    options.onDiff?.((await loadDiff()).unifiedDiff(path, old, text));
    const newLines = text.split("\n");
    const line = old.split("\n").findIndex((each, i) => each !== newLines[i]) + 1;
    throw new InputError(`The output is out of date. ${mend}`, line);
  }
  // A picture's bytes may depend on the machine's fonts and programs, so only its absence counts.
  const missing = pictures.keys().find((picture) => !statOf(picture));
  if (missing) throw new InputError(`The picture "${relative(dirname(file), missing)}" is missing. ${mend}`);
}

/** @throws {InputError} When writing would lose something. */
async function writePage(
  evaluated: EvaluatedPage,
  before: Uint8Array,
  options: UpdateOptions,
): Promise<void> {
  const { file, path } = evaluated.page;
  const decoded = decode(before);
  const { text, pictures } = updated(evaluated, decoded.text);
  for (const [target, picture] of pictures) {
    Deno.mkdirSync(dirname(target), { recursive: true });
    writeAtomically(target, await contentOf(picture));
  }
  const after = encode({ ...decoded, text });
  // The file may have been updated a moment ago, through a link.
  if (text === decoded.text || holdsBytes(file, after)) return;
  if (!holdsBytes(file, before)) throw new InputError("Not updated: the file was edited during the run");
  if (!holdsBytes(file, encode(decoded))) {
    throw new InputError("Not updated: the file mixes encodings. Save it as UTF-8");
  }
  writeAtomically(file, after);
  options.onWrite?.(path);
}

/**
 * Writes each block's output into its own file, between `<!-- lp:output -->` and `<!-- lp:end -->`.
 *
 * ```ts
 * const { ok } = await update({ paths: ["README.md"], check: true });
 * ```
 *
 * Needs read, write and env permissions; run as well if a block runs, and FFI for sessions.
 *
 * @throws {UsageError} For bad options or a bad config, and when there are no pages.
 */
export async function update(options: UpdateOptions): Promise<Report> {
  await using engine = await Engine.open({ ...options, format: "gfm" });
  const log = engine.newLog();
  const sources = await engine.findSources();
  const before = new Map(sources.pages.map((file) => [file, readIfExists(file)!]));
  const { pages } = await engine.load(log, sources);
  const evaluation = await engine.evaluate(pages, { save: options.check ? "none" : "if-read", log });
  for (const evaluated of evaluation.pages) {
    const { file, path } = evaluated.page;
    if (!evaluated.ok || (log.strict && log.warnings.some(({ page }) => page === path))) continue;
    try {
      await (options.check ? checkPage : writePage)(evaluated, before.get(file)!, options);
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
      const { line, message } = problemOf(error);
      log.error({
        page: path,
        line,
        message: error instanceof InputError ? message : `Not updated: ${message}`,
      });
    }
  }
  return reportOn(evaluation);
}
