import { join, relative } from "node:path";
import { filesBelow } from "../files/below.ts";
import { isInside, statOf } from "../files/paths.ts";
import { load } from "../lazy.ts";
import type { Options } from "../options.ts";
import { Engine, type Evaluation, hasPassed, reportOn } from "../pipeline.ts";
import { InputError, problemOf, UsageError } from "../problem.ts";
import type { Project } from "../project/project.ts";
import { isPage, MANIFEST, type Sources } from "../project/sources.ts";
import type { Report } from "../report/report.ts";
import { checkOutputFolder, type Output, writeOutput } from "../target/output.ts";

/**
 * The output folder is never searched for pages, so one that names a folder of pages would hide them for good.
 *
 * @throws {UsageError} When it lies among the sources, holds pages, and is not from an earlier build.
 */
function checkHidesNoPages({ site, root, cwd, options }: Project, { base }: Sources): void {
  const isAmongSources = isInside(base, site) && (base !== root || options.out !== undefined);
  if (!isAmongSources || !statOf(site) || statOf(join(site, MANIFEST))) return;
  const page = filesBelow(site).find(isPage);
  if (!page) return;
  throw new UsageError(
    `Cannot write to "${relative(cwd, site)}": it holds the source "${
      relative(cwd, page)
    }". Choose another --out`,
  );
}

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
  checkHidesNoPages(engine.project, sources);
  const evaluation = await engine.evaluate(pages, { save: "all", log });
  if (!hasPassed(evaluation)) return reportOn(evaluation);
  try {
    const output = await filesOf(evaluation, await engine.withNewFiles(sources, evaluation));
    // Making the files may have found more, such as a broken link under `strict`.
    if (hasPassed(evaluation)) await writeOutput(engine.project.site, output, options.noExec);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    log.error(problemOf(error));
  }
  return reportOn(evaluation);
}
