/** Runs pages with their planned marks, as `lp test` would, and changes the plans until every marked block passes. */
import { basename, dirname } from "../../../base/files/posix_path.ts";
import { decode } from "../../../base/text/decode.ts";
import type { EvaluatedPage } from "../../../model/outcome.ts";
import type { Page } from "../../../model/page.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Candidate } from "../find/read_candidates.ts";
import { type MarkedText, withMarks } from "./insert_marks.ts";
import type { PagePlan } from "./plan_page_marks.ts";

export const markedTextOf = (plan: PagePlan): MarkedText =>
  withMarks(decode(plan.tried.bytes!).text, plan.tried.page, plan.marks());

/** Gives a scratch folder to each page that writes a file which another page uses, since `lp test` runs pages side by side. */
export function separatePages(plans: readonly PagePlan[]): void {
  const users = new Map<string, Set<PagePlan>>();
  for (const plan of plans) {
    for (const { activity: { used = [], missing = [], written = [], listed = [] } = {} } of plan.runs) {
      for (const path of [...used, ...missing, ...written, ...listed.map((folder) => `${folder}/`)]) {
        users.getOrInsert(path, new Set()).add(plan);
      }
    }
  }
  for (const plan of plans) {
    const isShared = (path: string): boolean => !!users.get(path)?.values().some((other) => other !== plan);
    const disturbs = plan.runs.some(({ activity, candidate }) =>
      activity?.written.some((path) => isShared(path) || isShared(`${dirname(path)}/`)) ??
        (plans.length > 1 && candidate.role === "file")
    );
    if (disturbs) plan.scratch = true;
  }
}

/** Returns the marked blocks that do not pass, each with the reason. */
function failuresOf({ lines }: MarkedText, { page, outcomes }: EvaluatedPage): Map<Candidate, string> {
  const byLine = new Map(outcomes.map((outcome) => [outcome.block.line, outcome]));
  const failures = new Map<Candidate, string>();
  const errorLines = new Set(page.errors.map(({ line }) => line));
  const isAtMark = lines.values().some((line) => errorLines.has(line));
  const isHeldBack = outcomes.some(({ block, failure }) => failure && block.part.markedBy === "format");
  for (const [candidate, line] of lines) {
    const { block, status, reason } = byLine.get(line) ?? {};
    if (isAtMark && !errorLines.has(line)) continue;
    if (page.errors.length || block?.body !== candidate.block.body) {
      failures.set(candidate, "lp cannot place a mark on it");
    } else if (!block.isSandboxed) failures.set(candidate, "a mark would not keep it in the sandbox");
    else if (isHeldBack) failures.set(candidate, "a test directive on its page fails");
    else if (status === "skipped") failures.set(candidate, `with a mark, ${reason}`);
    else if (status === "failed") {
      failures.set(candidate, "it needs an example that is not marked, or the shell of an unsandboxed block");
    }
  }
  return failures;
}

/** Runs these pages together, in a new sandbox. */
async function evaluate(
  engine: Engine,
  texts: ReadonlyMap<Page, string | undefined>,
): Promise<Map<string, EvaluatedPage>> {
  const log = engine.newLog(false);
  const pages: Page[] = [];
  for (const [{ file, docsPath }, text] of texts) {
    pages.push(
      await engine.loadPage(file, log, { docsPath: docsPath || basename(file), text, virtual: true }),
    );
  }
  const evaluation = await engine.evaluate(pages, {
    save: "none",
    log,
    continuesAfterFailure: true,
    select: (groups) => new Set(groups.flat()),
  });
  return new Map(evaluation.pages.map((each) => [each.page.file, each]));
}

/** @param engine An engine that ignores unmarked examples, and has not run anything yet. */
export async function repairPlans(plans: readonly PagePlan[], engine: Engine): Promise<void> {
  for (let open = plans, isFirst = true; !engine.settings.signal.aborted; isFirst = false) {
    const marked = new Map(
      open.filter(({ examples }) => examples.length).map((plan) => [plan, markedTextOf(plan)]),
    );
    if (!marked.size) return;
    if (!isFirst) await engine.renewSandbox();
    const results = await evaluate(
      engine,
      new Map(Array.from(marked, ([{ tried }, { text }]) => [tried.page, text])),
    );
    open = [...marked].flatMap(([plan, text]) => {
      const failures = failuresOf(text, results.get(plan.tried.page.file)!);
      if (failures.size) plan.repair(failures);
      return failures.size ? [plan] : [];
    });
  }
}
