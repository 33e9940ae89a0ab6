/** `lp build` */
import { relative } from "../base/files/posix_path.ts";
import { isInside } from "../base/files/fs.ts";
import { InputError, problemOf } from "../base/problem.ts";
import type { Options } from "../model/options.ts";
import type { Evaluation } from "../model/outcome.ts";
import type { Report } from "../model/report.ts";
import type { Sources } from "../model/source_files.ts";
import { type OutputFiles, writeOutput } from "../write/target/write_output_folder.ts";
import { checkOutputFolder } from "../write/target/check_output_folder.ts";
import { Engine, hasPassed, reportOn } from "./engine/engine.ts";
import type { Settings } from "./engine/settings.ts";

async function filesOf(
  evaluation: Evaluation,
  sources: Sources,
  { format, selection }: Settings,
): Promise<OutputFiles> {
  const { project, pages, log } = evaluation;
  if (format !== "site") {
    return (await import("../write/target/markdown_build_output.ts")).markdownOutput(
      evaluation,
      sources,
      format,
    );
  }
  const { Site } = await import("../write/site/site.ts");
  const site = new Site(project, sources);
  for (const page of pages) await site.add(page, log);
  // A shard checks no links, because it cannot know which pages the other shards will write.
  return site.output(log, selection.shard && []);
}

/**
 * Evaluates pages, caches their results, and writes the site, or with `format`, markdown. A run that fails
 * leaves the last site as it was.
 *
 * ```ts
 * const cwd = await Deno.makeTempDir();
 * await Deno.writeTextFile(`${cwd}/README.md`, "`lp:bash body='echo hi'`");
 *
 * const report = await build({ cwd, out: "public" });
 * report.ok; //=> true
 * (await Deno.stat(`${cwd}/public/index.html`)).isFile; //=> true
 *
 * await Deno.remove(cwd, { recursive: true });
 * ```
 *
 * Needs read, write and env permissions; run as well if a block runs, and FFI for sessions.
 *
 * @throws {UsageError} For bad options or a bad config, and when there are no pages.
 */
export async function build(options: Options = {}): Promise<Report> {
  await using engine = await Engine.open(options);
  const log = engine.newLog();
  if (engine.settings.format === "site") await engine.noteUnsupportedConfig(log);
  const { sources, pages } = await engine.load(log);
  checkOutputFolder(engine.project, sources, engine.settings.project.out !== undefined);
  const evaluation = await engine.evaluate(pages, { save: "all", log });
  if (!hasPassed(evaluation)) return reportOn(evaluation);
  try {
    const output = await filesOf(evaluation, await engine.withNewFiles(sources, evaluation), engine.settings);
    // Rendering may have found more errors, such as a broken link under `strict`.
    if (!hasPassed(evaluation)) return reportOn(evaluation);
    const { site, cwd, untrusted } = engine.project;
    await writeOutput(site, output, untrusted);
    log.emit({ type: "written", folder: isInside(cwd, site) ? relative(cwd, site) : site });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    log.error(problemOf(error));
  }
  return reportOn(evaluation);
}
