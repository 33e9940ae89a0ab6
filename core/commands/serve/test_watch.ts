/** The command `lp test --watch`. */
import { resolve } from "../../base/files/posix_path.ts";
import { stampOfAll } from "../../base/files/stat_fingerprint.ts";
import { visibleFilesBelow } from "../../base/files/walk.ts";
import { InputError, problemOf, UsageError } from "../../base/problem.ts";
import { onAbort } from "../../base/timers.ts";
import { InputWatcher } from "../../evaluate/changed/find_pages_with_changed_inputs.ts";
import { CONFIG_NAMES } from "../../model/file_names.ts";
import type { Report } from "../../model/report.ts";
import { findSources } from "../../read/project/find_pages_and_site_files.ts";
import { includePatternsOf } from "../../read/project/include_patterns.ts";
import { openProject } from "../../read/project/open_project.ts";
import { tableFiles } from "../../read/project/mdreplace_config.ts";
import { Engine } from "../engine/engine.ts";
import { type TestOptions, testWith } from "../test.ts";
import { FileWatcher } from "./file_watcher.ts";

/** Tests the pages, and tests again whenever a page or one of its inputs changes, until `options.signal` aborts. */
export async function watch(
  options: TestOptions,
  onReport: (report: Report, ms: number) => Promise<unknown>,
): Promise<void> {
  await using finder = await Engine.open({ ...options, sandbox: false, takesLines: true });
  const { project: { root, cwd, docs, configFile }, settings: { paths, signal, takes } } = finder;
  const trees = [
    ...paths.length ? paths.map((path) => resolve(cwd, path)) : [docs ?? cwd],
    ...finder.runtime.modes.folders,
  ];
  const settings = [
    ...configFile ? [configFile] : CONFIG_NAMES.map((name) => resolve(root, name)),
    ...tableFiles(finder.project),
  ];
  /** The config of the last run, whose `include` may differ from that of the first. */
  let { project } = finder;
  const pagesNow = (): Promise<string[]> =>
    findSources(project, paths, { takesUnpublished: true, takes }).then(({ pages }) => pages, () => []);
  const inputWatcher = new InputWatcher(root);
  using watcher = new FileWatcher();
  onAbort(signal, () => watcher[Symbol.dispose]());
  for (let isFirst = true;; isFirst = false) {
    const started = performance.now();
    const stampNow = async (): Promise<string> => stampOfAll([...settings, ...await pagesNow()]);
    project = await openProject(finder.settings.project).catch(() => project);
    const before = await stampNow();
    let others: string[] = [];
    let isUntraced = false;
    try {
      await using engine = await Engine.open({ ...options, changed: true, takesLines: true });
      const { report, evaluation } = await testWith(engine, options);
      others = evaluation.pages.flatMap((
        { page, outcomes },
      ) => [...page.includes, ...outcomes.flatMap(({ inputs }) => inputs ?? [])]);
      isUntraced = engine.tracing.hasUntracedSandbox || !!engine.settings.selection.lines?.size;
      await engine[Symbol.asyncDispose]();
      inputWatcher.update(engine.tracing.groupInputs());
      if (!signal.aborted) await onReport(report, performance.now() - started);
    } catch (error) {
      if (isFirst || !(error instanceof UsageError || error instanceof InputError)) throw error;
      finder.newLog(false).error(problemOf(error));
    }
    // If a sandbox was not traced, or only single blocks ran, any file of the project may be an input.
    const inputStamp = (): string => stampOfAll([...others, ...isUntraced ? visibleFilesBelow(root) : []]);
    const after = inputStamp();
    const included = paths.length ? [] : includePatternsOf(project).map(({ start }) => start);
    await watcher.watch({
      trees: [...trees, ...isUntraced ? [root] : [], ...included],
      files: [...settings, ...others, ...inputWatcher.paths],
    });
    while (!inputWatcher.takeStale().length && inputStamp() === after && await stampNow() === before) {
      if (!await watcher.next()) return;
    }
    if (signal.aborted) return;
  }
}
