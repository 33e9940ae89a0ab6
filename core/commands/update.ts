import { dirname, join, relative } from "../base/files/posix_path.ts";
import { rewriteFile } from "../base/files/safe_write.ts";
import { hasBytes, isInside, readIfExists, realPath } from "../base/files/fs.ts";
import { InputError, problemOf, UsageError } from "../base/problem.ts";
import { decode } from "../base/text/decode.ts";
import { encode } from "../base/text/encode.ts";
import { plainText } from "../base/text/control_characters.ts";
import { missingCommand } from "../shell/output/missing_command.ts";
import { blocksAt } from "../evaluate/plan/blocks_at_lines.ts";
import type { Log } from "../model/log.ts";
import type { Options, Selection } from "../model/options.ts";
import type { EvaluatedPage } from "../model/outcome.ts";
import type { Page } from "../model/page.ts";
import { REGION_END } from "../read/formats/markdown/output_regions.ts";
import { statementsOf } from "../model/result.ts";
import type { Report } from "../model/report.ts";
import { changesOf, commandsOf, type PageChange, withChanges } from "../write/target/page_update_edits.ts";
import {
  describeOutdated,
  type OutdatedFile,
  outdatedFilesOf,
  writeSideFiles,
} from "./update_pictures_and_plugin_files.ts";
import { Engine, reportOn } from "./engine/engine.ts";

export interface UpdateOptions extends Omit<Options, "out" | "format"> {
  /** Write nothing, and fail if a file is out of date. Default: false. */
  check?: boolean;
  /** Also write output below commands that show none. Default: false. */
  fill?: boolean;
  /** With `check`, it is called with a unified diff for each file that is out of date. */
  onDiff?(diff: string): void;
  /** Called with the path of each file that was changed. */
  onWrite?(page: string): void;
}

/** The callbacks through which the command line asks the user about changes. */
export interface UpdatePrompts {
  /** Asked about each change. `all` and `quit` answer for the rest too. Default: every change is made. */
  confirm?(change: { page: string; line: number; diff: string }): Promise<"yes" | "no" | "all" | "quit">;
}

/**
 * A command that was not found is a failure, and its output is never written into a page. The exit code of a pipeline
 * or of a script can hide such a failure, so this looks at the output of each block that would change.
 *
 * @throws {InputError} When the page does not expect the failure.
 */
export async function assertCommandsFound(
  { outcomes }: EvaluatedPage,
  written: Page,
  changes: PageChange[],
): Promise<void> {
  const changedLines = new Set(changes.filter(({ isOptional }) => !isOptional).map(({ line }) => line));
  const parts = new Map(
    written.parts.flatMap((part) => part.kind === "block" ? [[part.start + 1, part]] : []),
  );
  for (const { block, result, verdicts } of outcomes) {
    if (!result || !(changedLines.has(block.line) || verdicts?.some(({ correction: mended }) => mended))) {
      continue;
    }
    const { body: source, params, transcript } = block;
    const part = parts.get(block.line);
    const region = part?.regionEnd === undefined ? [] : written.lines.slice(part.end, part.regionEnd);
    const shown = transcript ?? { lines: block.shown?.lines ?? region };
    for (const [i, { output }] of statementsOf(result, source).entries()) {
      const { line = block.line, params: own = {} } = transcript?.examples[i] ?? {};
      const name = await missingCommand(plainText(output), { source, params, shown }, own, line);
      if (!name) continue;
      throw new InputError(
        `Not updated: the command "${name}" was not found. If that is intended, add exit=any to the block's header`,
        line,
      );
    }
  }
}

/** Leaves out the outcomes of the blocks that ran only because a block whose line was named needs them. */
function withNamedBlocks(evaluated: EvaluatedPage, { lines }: Selection): EvaluatedPage {
  const { page, outcomes } = evaluated;
  const named = lines?.get(page.file)?.flatMap((line) => blocksAt(page, line));
  return named
    ? { ...evaluated, outcomes: outcomes.filter(({ block }) => named.includes(block)) }
    : evaluated;
}

/** Brings the files of one run up to date. */
class Updater {
  /** The author's answer for all remaining changes, after `all` or `quit`. */
  #answerForRest?: boolean;

  constructor(readonly engine: Engine, readonly options: UpdateOptions & UpdatePrompts, readonly log: Log) {}

  /** Returns the changes that the author accepts. If a change is refused, its page still fails. */
  async #chosen({ path }: Page, text: string, changes: PageChange[]): Promise<PageChange[]> {
    const { confirm } = this.options;
    if (!confirm) return changes;
    const chosen: PageChange[] = [];
    for (const change of changes) {
      const diff = (this.#answerForRest === undefined || (this.#answerForRest && change.prose)) &&
        (await import("../write/target/diff.ts")).unifiedDiff(path, text, withChanges(text, [change]));
      const answer = diff ? await confirm({ page: path, line: change.line, diff }) : undefined;
      if (answer === "all" || answer === "quit") this.#answerForRest = answer === "all";
      if (answer ? answer === "yes" || answer === "all" : this.#answerForRest) chosen.push(change);
      else {this.log.error({
          page: path,
          line: change.line,
          message: "Not updated, so the output is out of date",
        });}
    }
    return chosen;
  }

  /** @throws {InputError} When the new text would run other commands than the old. */
  async #changed(written: Page, text: string, changes: PageChange[]): Promise<string> {
    const changed = withChanges(text, changes);
    const culprit = changes.find(({ listing }) => listing);
    if (culprit && commandsOf(await this.engine.asWritten(written, changed)) !== commandsOf(written)) {
      throw new InputError(
        "Not updated: written here, the output would change the page's blocks. Put it in a fence",
        culprit.line,
      );
    }
    return changed;
  }

  /** @throws {InputError} When an update would change something. */
  async #check(
    { path }: Page,
    old: string,
    text: string,
    [outdated]: OutdatedFile[],
  ): Promise<void> {
    const mend = `"lp update ${path}" mends that`;
    if (text !== old) {
      this.options.onDiff?.((await import("../write/target/diff.ts")).unifiedDiff(path, old, text));
      const newLines = text.split("\n");
      const line = old.split("\n").findIndex((each, i) => each !== newLines[i]) + 1;
      throw new InputError(`The output is out of date. ${mend}`, line);
    }
    if (outdated) throw new InputError(`${describeOutdated(outdated)}. ${mend}`, outdated.line);
  }

  /** @throws {InputError} When the page is a link in an untrusted project, so that lp would write another file than the named one. */
  #checkGiven({ file }: Page): void {
    const { root, untrusted } = this.engine.project;
    const top = isInside(root, file) ? root : dirname(file);
    if (untrusted && realPath(file) !== join(realPath(top), relative(top, file))) {
      throw new InputError(
        `Not updated: it is a link, and the project is not trusted. Name "${
          relative(root, realPath(file))
        }" itself`,
      );
    }
  }

  /** @throws {InputError} When the page is out of date under `check`, or writing would lose something. */
  async update(evaluated: EvaluatedPage, before: Uint8Array): Promise<void> {
    const { engine, options, log } = this;
    const { page, page: { file, path } } = evaluated;
    const decoded = decode(before);
    const written = await engine.asWritten(page, decoded.text);
    const { changes, pictures } = await changesOf(evaluated, written);
    await assertCommandsFound(evaluated, written, changes);
    const outdated = await outdatedFilesOf(evaluated, pictures);
    const { prose } = changes.find(({ prose }) => prose) ?? {};
    if (prose && !options.confirm) {
      throw new InputError(
        `Not updated: this is inside an output region, and may be your own text. Move "${
          page.format.comment!(REGION_END)
        }" above it, or delete it if it is old output`,
        prose,
      );
    }
    if (options.check) {
      return this.#check(
        page,
        decoded.text,
        await this.#changed(written, decoded.text, changes.filter(({ isOptional }) => !isOptional)),
        outdated,
      );
    }

    const chosen = await this.#chosen(page, decoded.text, changes);
    for (const { line, exit } of chosen.filter(({ exit }) => exit)) {
      log.warn({
        page: path,
        line,
        message: `The new output is that of a command that failed, with exit code ${exit}`,
      });
    }
    if (engine.settings.signal.aborted || (log.strict && log.warnings.some(({ page }) => page === path))) {
      return;
    }
    const text = await this.#changed(written, decoded.text, chosen);
    const { untrusted } = engine.project;
    const leftOut = outdated.filter(({ isSandboxed }) => untrusted || isSandboxed);
    for (const { name, line } of leftOut) {
      const source = untrusted ? "a project that is not trusted" : "a sandboxed block";
      log.warn({ page: path, line, message: `Left out "${name}": of ${source}, only pages are written` });
    }
    if (chosen.length === changes.length) writeSideFiles(outdated.filter((file) => !leftOut.includes(file)));
    const after = encode({ ...decoded, text });
    // The file may have been updated a moment ago, through a link.
    if (text === decoded.text || hasBytes(file, after)) return;
    if (!hasBytes(file, before)) throw new InputError("Not updated: the file was edited during the run");
    if (!hasBytes(file, encode(decoded))) {
      throw new InputError("Not updated: the file mixes encodings. Save it as UTF-8");
    }
    this.#checkGiven(page);
    rewriteFile(file, after);
    options.onWrite?.(path);
  }
}

/**
 * Writes each block's output into its own file: between `<!-- lp:output -->` and `<!-- lp:end -->`, or in place of the
 * wrong lines of a transcript.
 *
 * ```ts
 * const cwd = await Deno.makeTempDir();
 * await Deno.writeTextFile(`${cwd}/README.md`, "`lp:bash body='echo hi'`");
 *
 * (await update({ cwd, check: true })).ok; //=> false
 * await update({ cwd });
 * (await update({ cwd, check: true })).ok; //=> true
 *
 * await Deno.remove(cwd, { recursive: true });
 * ```
 *
 * Needs read, write and env permissions; run as well if a block runs, and FFI for sessions.
 *
 * @throws {UsageError} For bad options or a bad config, and when there are no pages.
 */
export function update(options: UpdateOptions): Promise<Report> {
  return updateInteractively(options);
}

/** As {@link update}, but may ask before each change. */
export async function updateInteractively(
  options: UpdateOptions & UpdatePrompts & { onlyIncluded?: boolean },
): Promise<Report> {
  await using engine = await Engine.open({ ...options, format: "gfm", takesLines: true });
  const log = engine.newLog();
  if (options.onlyIncluded && !engine.project.include) {
    throw new UsageError('"lp update" needs the files to update, such as README.md');
  }
  const found = await engine.findSources({ takesUnpublished: true });
  // The pages of a site get their output from a build, so the command line writes into them only when asked to.
  const sources = options.onlyIncluded ? { ...found, pages: found.included } : found;
  const before = new Map(sources.pages.map((file) => [file, readIfExists(file)!]));
  const { pages } = await engine.load(log, sources);
  const correcting = { fill: options.fill ?? false, interactive: !!options.confirm };
  const evaluation = await engine.evaluate(pages, {
    save: options.check ? "none" : "if-read",
    log,
    correcting,
    // Files that blocks write in the sandbox are thrown away. A dry run collects them, so that lp can tell the user.
    isDryRun: options.check || !!engine.project.sandbox,
  });
  const updater = new Updater(engine, options, log);
  for (const evaluated of evaluation.pages) {
    const { file, path } = evaluated.page;
    if (!evaluated.ok || (log.strict && log.warnings.some(({ page }) => page === path))) continue;
    try {
      await updater.update(withNamedBlocks(evaluated, engine.settings.selection), before.get(file)!);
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
