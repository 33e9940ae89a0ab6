/** `lp list`, and the same listing for `lp test --require-all`. */
import { basename } from "../base/files/posix_path.ts";
import type { Problem } from "../base/problem.ts";
import { examplesOf, type ExampleState, type ListedExample } from "../evaluate/plan/example_check_status.ts";
import { Log } from "../model/log.ts";
import type { Options } from "../model/options.ts";
import type { Page } from "../model/page.ts";
import { presetsOf } from "../model/project.ts";
import type { Sources } from "../model/source_files.ts";
import { withParsedInertCode } from "../read/blocks/detect_results_in_unmarked_code.ts";
import { filterSourceCode } from "../read/project/source_files_worth_scanning.ts";
import { Engine } from "./engine/engine.ts";

export type ListOptions = Pick<
  Options,
  "paths" | "cwd" | "config" | "env" | "params" | "transcripts" | "examples" | "signal" | "onEvent"
>;

/** The examples of a project. `lp list --json` prints it. */
export interface ExampleList {
  version: 1;
  /** In page order, then line order. */
  examples: ListedExample[];
  /** The mistakes that keep a page from running. */
  errors: Problem[];
}

const MAX_COMMAND = 80;

async function examplesOn(page: Page, { project }: Engine): Promise<ListedExample[]> {
  return examplesOf(await withParsedInertCode(page, { presets: presetsOf(project), env: project.env }));
}

/**
 * Lists the examples in files that are stored among the pages, but that lp runs only under a parameter which is not
 * set.
 */
async function examplesPassedOver(engine: Engine, { passedOver }: Sources): Promise<ListedExample[]> {
  const examples: ListedExample[] = [];
  for (const file of await filterSourceCode(passedOver, () => false, engine.project)) {
    const page = await engine.loadPage(file, new Log(), { docsPath: basename(file) });
    const { name, enabledBy } = page.format;
    const reason = `lp takes ${name} files from a folder only with the parameter "${enabledBy![0]}"`;
    for (const example of await examplesOn(page, engine)) {
      const wouldRun = example.state === "checked" || example.state === "runs";
      examples.push(wouldRun ? { ...example, state: "unchecked", reason } : example);
    }
  }
  return examples;
}

async function allExamples(
  engine: Engine,
  sources: Sources,
  pages: readonly Page[],
): Promise<ListedExample[]> {
  const examples = await examplesPassedOver(engine, sources);
  for (const page of pages) examples.push(...await examplesOn(page, engine));
  return examples.sort((a, b) => a.page === b.page ? 0 : a.page < b.page ? -1 : 1);
}

/**
 * Lists each example with how far it is checked. It runs nothing of the project: no block, plugin or table of
 * replacements.
 *
 * ```ts
 * const cwd = await Deno.makeTempDir();
 * await Deno.writeTextFile(`${cwd}/README.md`, "~~~sh\nmake install\n~~~\n");
 *
 * const { examples } = await list({ cwd });
 * examples[0].state; //=> "unchecked"
 *
 * await Deno.remove(cwd, { recursive: true });
 * ```
 *
 * Needs read and env permissions, and run if Python code has to be parsed.
 *
 * @throws {UsageError} For bad options or a bad config, and when there are no pages.
 */
export async function list(options: ListOptions = {}): Promise<ExampleList> {
  await using engine = await Engine.open({ ...options, skipsTableFile: true });
  const log = engine.newLog();
  const { sources, pages } = await engine.load(log, await engine.findSources({ takesUnpublished: true }));
  for (const { path, errors, warnings } of pages) {
    for (const warning of warnings) log.warn({ page: path, ...warning });
    for (const error of errors) log.error({ page: path, ...error });
  }
  const examples = (await allExamples(engine, sources, pages)).map((example) => {
    const [page, reason, command] = [example.page, example.reason, example.command].map(log.redact);
    return { ...example, page, reason, command };
  });
  return { version: 1, examples, errors: log.errors };
}

/** Logs an error for each unchecked example, or one if there is no example at all. */
export async function requireAll(
  engine: Engine,
  sources: Sources,
  pages: readonly Page[],
  log: Log,
): Promise<void> {
  const examples = await allExamples(engine, sources, pages);
  for (const { page, line, reason } of examples.filter(({ state }) => state === "unchecked")) {
    const message = `This example is not checked: ${reason}. Make it run, or give it skip_this="REASON"`;
    log.error({ page, line, message });
  }
  if (examples.every(({ state }) => state === "other") && pages.every(({ errors }) => !errors.length)) {
    log.error({ page: "", line: 0, message: "Found no example, and --require-all needs at least one" });
  }
}

/** One line for an example: its place, its state and its first command. */
export function exampleLine({ page, line, state, reason, command }: ListedExample): string {
  const shown = command.length > MAX_COMMAND ? command.slice(0, MAX_COMMAND) + "…" : command;
  const text = `${page}:${line}: ${state.padEnd(9)} ${shown}${state === "skipped" ? `  (${reason})` : ""}`;
  return text.replace(/[\0-\x1f\x7f-\x9f]/g, " ").trimEnd();
}

/** Says which share of the examples is checked, and what the others are. */
export function shareOf(examples: readonly ListedExample[]): string {
  const count = (state: ExampleState): number => examples.filter((example) => example.state === state).length;
  const [checked, total] = [count("checked"), examples.length - count("other")];
  if (!total) return "Found no example";
  const rest =
    ([["runs", "run without a check"], ["skipped", "skipped"], ["unchecked", "unchecked"]] as const)
      .filter(([state]) => count(state)).map(([state, words]) => `; ${count(state)} ${words}`).join("");
  // The share is rounded down, so that 100% means all.
  return `${checked} of ${total} example${total === 1 ? "" : "s"} checked (${
    Math.floor(100 * checked / total)
  }%)${rest}`;
}
