import { relative } from "node:path";
import { isInside } from "../files/paths.ts";
import { load } from "../lazy.ts";
import type { Options } from "../options.ts";
import { Engine, type Evaluation, hasPassed, reportOn } from "../pipeline.ts";
import { InputError, problemOf } from "../problem.ts";
import type { Sources } from "../project/sources.ts";
import type { Report } from "../report/report.ts";
import { type Output, writeOutput } from "../target/output.ts";
import { checkOutputFolder } from "../target/output_folder.ts";

async function filesOf(evaluation: Evaluation, sources: Sources): Promise<Output> {
  const { project, pages, log } = evaluation;
  const { format = "site" } = project.options;
  if (format !== "site") {
    return (await load("target/markdown_files.ts")).markdownOutput(evaluation, sources, format);
  }
  const { Site } = await load("site/site.ts");
  const site = new Site(project, sources);
  for (const page of pages) await site.add(page, log);
  return site.output(log);
}

/**
 * Evaluates pages, caches their results, and writes the site, or with `format`, markdown. A run that fails
 * leaves the last site as it was.
 *
 * ```ts
 * const report = await build({ paths: ["docs"], out: "public" });
 * if (!report.ok) Deno.exit(1);
 * ```
 *
 * Needs read, write and env permissions; run as well if a block runs, and FFI for sessions.
 *
 * @throws {UsageError} For bad options or a bad config, and when there are no pages.
 */
export async function build(options: Options = {}): Promise<Report> {
  await using engine = await Engine.open(options);
  const log = engine.newLog();
  const { sources, pages } = await engine.load(log);
  checkOutputFolder(engine.project, sources);
  const evaluation = await engine.evaluate(pages, { save: "all", log });
  if (!hasPassed(evaluation)) return reportOn(evaluation);
  try {
    const output = await filesOf(evaluation, await engine.withNewFiles(sources, evaluation));
    // Making the files may have found more, such as a broken link under `strict`.
    if (!hasPassed(evaluation)) return reportOn(evaluation);
    const { site, cwd } = engine.project;
    await writeOutput(site, output, options.noExec);
    log.emit({ type: "written", folder: isInside(cwd, site) ? relative(cwd, site) : site });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    log.error(problemOf(error));
  }
  return reportOn(evaluation);
}
