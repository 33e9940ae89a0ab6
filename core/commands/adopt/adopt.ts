/**
 * `lp adopt`: tries the unmarked examples of existing docs in the sandbox, and gives each a finding.
 *
 * `find/` reads the pages and proposes marks, which are the headers or comments that make lp run a code block.
 * `trial/` runs a "trial": some blocks of a page with some parameters, which together are its "scene". `judge/`
 * collects the evidence from a trial, and makes a finding such as `true` or `wrong`. `attempts/` chooses the trials.
 * `write/` writes the marks of the best trials into the pages, and `report/` prints the result.
 */
import { readIfExists } from "../../base/files/fs.ts";
import { relative } from "../../base/files/posix_path.ts";
import { InputError, messageOf, UsageError } from "../../base/problem.ts";
import { Log } from "../../model/log.ts";
import type { Options, ProgramOptions } from "../../model/options.ts";
import type { Event } from "../../model/report.ts";
import { docsPathOf } from "../../model/source_files.ts";
import { loadPage } from "../../read/project/load_page.ts";
import { openProject } from "../../read/project/open_project.ts";
import { Blacklist } from "../../write/target/blacklist.ts";
import { Engine } from "../engine/engine.ts";
import { settingsOf } from "../engine/settings.ts";
import { filesToTry, UnreadExamples } from "./find/choose_files.ts";
import { type CandidatePage, type PageLoader, readCandidates } from "./find/read_candidates.ts";
import { blockReportOf } from "./report/block_report.ts";
import type { AdoptionProgress } from "./report/progress.ts";
import type { Adoption, WriteSummary } from "./report/summary.ts";
import { anotherReadersVariables } from "./attempts/second_run_environment.ts";
import type { TriedPage } from "./attempts/attempt_result.ts";
import { ProjectLayout } from "./attempts/find_project_programs_and_files.ts";
import { type PageTryOptions, tryPage } from "./attempts/try_page.ts";
import { SandboxPool } from "./trial/sandbox_pool.ts";
import type { Written } from "./write/write_marks.ts";

type EngineOptions = Options & ProgramOptions;
type ReadPage = CandidatePage & Pick<TriedPage, "bytes">;

/** The timeout of a command in seconds, unless the config or `LP_TIMEOUT` sets another. */
export const DEFAULT_TIMEOUT = 5;
/** The most sandboxes that run at once, unless `--jobs` asks for more. Each takes about 100 MiB. */
const MAX_JOBS = 4;

const noteOf = (message: string) => ({ page: "", line: 0, message });

/** Why the project's config cannot be read, if it cannot. */
async function configError(options: EngineOptions): Promise<string | undefined> {
  const { project: request } = settingsOf(options);
  try {
    await openProject(request);
  } catch (error) {
    // A config that the user has named must be used.
    if (!(error instanceof UsageError) || options.config) throw error;
    return messageOf(error);
  }
}

/** Reads the pages, and keeps those that have unmarked examples. */
async function readPages(
  engine: Engine,
  log: Log,
  unread: UnreadExamples,
  keepsBytes: boolean,
): Promise<ReadPage[]> {
  const sources = await engine.findSources({ takesUnpublished: true });
  for (const warning of sources.warnings) log.warn(warning);
  unread.addOtherFiles(sources);
  const [pages, quiet] = [[] as ReadPage[], engine.newLog(false)];
  let hasReplacements = true;
  for (const file of filesToTry(sources)) {
    if (engine.settings.signal.aborted) break;
    const bytes = keepsBytes ? readIfExists(file) : undefined;
    const load: PageLoader = async (markOf) => {
      const options = { docsPath: docsPathOf(sources, file), virtual: true, markOf };
      try {
        if (hasReplacements) return await engine.loadPage(file, quiet, options);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        hasReplacements = false;
        log.note(noteOf(`The pages are read without replacements: ${error.message}`));
      }
      return await loadPage(file, engine.project, options);
    };
    const found = await readCandidates(load);
    for (const { line, message } of found.page.errors.slice(0, 1)) {
      log.note({ page: found.page.path, line, message: `The page is left out: ${message}` });
    }
    unread.addCodeBlocks(found);
    if (found.candidates.length) pages.push({ ...found, bytes });
  }
  return pages;
}

/** Tries as many pages at once as there can be sandboxes. The result is in the order of the pages. */
async function tryPages(pages: readonly ReadPage[], options: PageTryOptions): Promise<TriedPage[]> {
  const [queue, tried] = [pages.entries(), [] as TriedPage[]];
  await Promise.all(Array.from({ length: options.pool.size }, async () => {
    for (const [i, found] of queue) tried[i] = { ...found, attempts: await tryPage(found, options) };
  }));
  return tried;
}

function closenessOf(tried: readonly TriedPage[]): Map<string, number> {
  return new Map(
    tried.flatMap(({ page, attempts }) =>
      attempts.filter(({ conclusion }) => conclusion.finding === "wrong").flatMap(({ evidence }) =>
        evidence.commands
      )
        .map(({ line, trouble }) => [`${page.path}:${line}`, trouble?.difference?.closeness ?? 0] as const)
    ),
  );
}

/** Summarizes what `--write` has done, and reports a note for each true example that got no mark. */
function summaryOf(written: Written, tried: readonly TriedPage[], cwd: string, log: Log): WriteSummary {
  const leftOut = tried.flatMap(({ page, attempts }) =>
    attempts.flatMap(({ candidate, conclusion }) => {
      const [reason, { line }] = [written.leftOut.get(candidate), candidate.block];
      if (!reason || conclusion.finding !== "true") return [];
      log.note({ page: page.path, line, message: `Not marked: ${reason}` });
      return [{ place: `${page.path}:${line}`, reason }];
    })
  );
  const paths = written.pages.map(({ page }) => relative(cwd, page.file));
  return { ...written, paths, leftOut, sandboxSettings: [...written.sandboxSettings] };
}

/**
 * @param writes Whether to mark the true examples.
 * @throws {UsageError} When the sandbox cannot start, or there is no page.
 */
export async function adopt(
  given: EngineOptions,
  writes: boolean,
  progress: AdoptionProgress,
): Promise<Adoption> {
  const isUnconfined = !!given.noSandbox;
  const notes = new Set<string>();
  // The diagnostics of a trial serve as evidence, and are hidden. The user sees only those about the sandbox.
  const onEvent = (event: Event): void =>
    void (event.type === "note" && !event.problem.page && notes.add(event.problem.message));
  let options: EngineOptions = {
    ...given,
    // The default is the current folder, so that the README counts too.
    paths: given.paths?.length ? given.paths : ["."],
    sandbox: true,
    noSandbox: false,
    usesCopy: isUnconfined,
    force: true,
    listsWrites: false,
    onEvent,
  };
  const unreadable = await configError(options);
  if (unreadable) {
    notes.add(`The config is left out, since it cannot be read: ${unreadable}`);
    options = { ...options, config: false };
  }
  const open = async (added: EngineOptions): Promise<Engine> =>
    await Engine.open({ ...options, ...added }, { timeout: DEFAULT_TIMEOUT });
  const openForTrials = (): Promise<Engine> =>
    open({ examples: true, transcripts: true, tracesActivity: true });

  const unread = new UnreadExamples();
  const engine = await openForTrials();
  const { project, settings: { signal } } = engine;
  const log = new Log(undefined, Blacklist.of(project)?.redact);
  let tried: TriedPage[];
  {
    await using pool = new SandboxPool(engine, openForTrials, given.jobs ?? project.config.jobs ?? MAX_JOBS);
    const pages = await readPages(engine, log, unread, writes);
    progress.start(
      pages.reduce(
        (sum, { candidates }) => sum + candidates.filter(({ role }) => role === "unmarked").length,
        0,
      ),
    );
    tried = await tryPages(pages, {
      project,
      pool,
      layout: new ProjectLayout(project.root),
      anotherReader: anotherReadersVariables(project.env, isUnconfined),
      isUnconfined,
      hasNetwork: !!given.sandboxNet,
      onProgress: (step) => progress.counts[step]++,
    });
  }

  progress.stage = "Checking the marks";
  const written = writes && !signal.aborted
    ? await (await import("./write/write_marks.ts")).writeMarks(
      tried,
      project,
      () => open({ params: { examples: false, transcripts: false } }),
    )
    : undefined;
  if (
    unreadable && written?.count && (await import("./write/include_in_config.ts")).writeEmptyConfig(project)
  ) {
    notes.add('lp has written an lp.yml without settings, so that "lp test" does not stop at that config');
  }
  for (const message of notes) log.note(noteOf(message));
  if (signal.aborted) log.error(noteOf("The run was interrupted, so this report is incomplete"));
  const summary = written && summaryOf(written, tried, project.cwd, log);
  const report = log.report(
    tried.flatMap(({ page, attempts }) => attempts.map((each) => blockReportOf(page, each))),
  );
  return {
    report,
    closeness: closenessOf(tried),
    unread: unread.counts,
    isInterrupted: signal.aborted,
    written: summary,
  };
}
