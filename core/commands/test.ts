/** `lp test` */
import { readIfExists } from "../base/files/fs.ts";
import { InputError, problemOf, UsageError } from "../base/problem.ts";
import { textOf } from "../base/text/decode.ts";
import { Log } from "../model/log.ts";
import type { Options } from "../model/options.ts";
import type { Evaluation } from "../model/outcome.ts";
import type { Report } from "../model/report.ts";
import type { Sources } from "../model/source_files.ts";
import { Engine, reportOn } from "./engine/engine.ts";

export interface TestOptions extends Options {
  /** Fail on an example that is not checked, and when there is no example at all. Default: false. */
  requireAll?: boolean;
  /** Run everything this many times, and mark the blocks that pass only sometimes. Default: once. */
  repeat?: number;
}

/** Warns of each `lp:output` region that differs from its block's output. */
async function checkRegions(engine: Engine, { pages, log }: Evaluation): Promise<void> {
  for (const evaluated of pages) {
    const { file, path, blocks } = evaluated.page;
    if (!blocks.some(({ part }) => part.regionEnd > part.end)) continue;
    const outcomes = evaluated.outcomes.filter(({ failure }) => !failure);
    try {
      const written = await engine.asWritten(evaluated.page, textOf(readIfExists(file) ?? new Uint8Array()));
      for (
        const { wrongRegion: line }
          of (await (await import("../write/target/page_update_edits.ts")).changesOf(
            { ...evaluated, outcomes },
            written,
          )).changes
      ) {
        if (line) {
          log.warn({
            page: path,
            line,
            message: `This is not the block's output. "lp update ${path}" writes it anew`,
          });
        }
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log.warn({ ...problemOf(error), page: path });
    }
  }
}

/** Runs post-page hooks on the HTML that a build would give them, so that a test fails where the build would. */
async function tryHooks({ project, pages, log }: Evaluation, sources: Sources): Promise<void> {
  const hooked = pages.filter(({ ok, page, outcomes }) =>
    ok && outcomes.length === page.blocks.length && outcomes.some(({ hooks }) => hooks?.length)
  );
  if (!hooked.length) return;
  const { Site } = await import("../write/site/site.ts");
  const site = new Site(project, sources);
  // Only a build checks links and navigation, so their diagnostics go to a log that nobody reads.
  const ignored = new Log();
  for (const page of hooked) await site.add(page, ignored);
  const output = site.output(ignored, []);
  for (const { file } of site.htmlPages.values()) {
    try {
      await output.get(file)!.content!();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log.error(problemOf(error));
    }
  }
}

/**
 * Evaluates pages and writes nothing: no site and no cache.
 *
 * ```ts
 * const cwd = await Deno.makeTempDir();
 * await Deno.writeTextFile(`${cwd}/README.md`, "`lp:bash body='echo hi' asserts=bye`");
 *
 * const { ok, blocks } = await test({ cwd, paths: ["README.md"] });
 * ok; //=> false
 * blocks[0].status; //=> "failed"
 *
 * await Deno.remove(cwd, { recursive: true });
 * ```
 *
 * Needs read and env permissions; run as well if a block runs, and FFI for sessions.
 *
 * @throws {UsageError} For bad options or a bad config, and when there are no pages.
 */
export async function test(options: TestOptions = {}): Promise<Report> {
  const { repeat: times } = options;
  if (times === undefined) return await testOnce(options);
  if (!Number.isInteger(times) || times < 1) {
    throw new UsageError(`Cannot use --repeat "${times}": expected a whole number of 1 or more`);
  }
  if (options.cached || options.noExec || options.changed) {
    throw new UsageError("--repeat runs every block, so it cannot go with --cached, --no-exec or --changed");
  }
  // A cached result would pass every time. `eval` still chooses the blocks, if it is given.
  const forced = { ...options, force: options.force || options.eval === undefined };
  return await (await import("./repeat_to_find_flaky.ts")).repeat(times, options, () => testOnce(forced));
}

async function testOnce(options: TestOptions): Promise<Report> {
  await using engine = await Engine.open({ ...options, takesLines: true });
  return (await testWith(engine, options)).report;
}

/** Tells the user why `--shell` has opened no shell, if the failure was in the sandbox. */
function noteSandboxedFailure({ pages, log }: Evaluation): void {
  for (const { page, outcomes } of pages) {
    const { block } = outcomes.find(({ failure }) => failure) ?? {};
    if (!block?.isSandboxed) continue;
    const message = "--shell opens no shell for a sandboxed block, since that shell would not be confined";
    log.note({ page: page.path, line: block.line, message });
  }
}

export async function testWith(
  engine: Engine,
  options: TestOptions,
): Promise<{ report: Report; evaluation: Evaluation }> {
  const log = engine.newLog();
  const { sources, pages } = await engine.load(log, await engine.findSources({ takesUnpublished: true }));
  const evaluation = await engine.evaluate(pages, { save: "none", log });
  if (!engine.settings.signal.aborted) await tryHooks(evaluation, sources);
  await checkRegions(engine, evaluation);
  if (engine.settings.opensShell) noteSandboxedFailure(evaluation);
  if (options.requireAll) await (await import("./list.ts")).requireAll(engine, sources, pages, log);
  return { report: reportOn(evaluation), evaluation };
}
