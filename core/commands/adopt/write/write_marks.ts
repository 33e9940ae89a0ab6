/**
 * `lp adopt --write`: marks the true examples in pages, and adds the files that cannot have marks to the config.
 *
 * A "true" example is one whose result matched the page. A "mark" is the header or comment that makes lp run it.
 */
import { hasBytes, linkStatOf } from "../../../base/files/fs.ts";
import { Refusal, rewriteFile } from "../../../base/files/safe_write.ts";
import { splitLines } from "../../../base/range.ts";
import { decode } from "../../../base/text/decode.ts";
import { encode } from "../../../base/text/encode.ts";
import type { Project } from "../../../model/project.ts";
import { includePatternsOf } from "../../../read/project/include_patterns.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Candidate } from "../find/read_candidates.ts";
import { holds, type TriedPage } from "../attempts/attempt_result.ts";
import { markedTextOf, repairPlans, separatePages } from "./verify_planned_marks.ts";
import { includeInConfig, type Inclusion } from "./include_in_config.ts";
import { pageLineOf } from "./insert_marks.ts";
import { PagePlan } from "./plan_page_marks.ts";

/** What `--write` has done. */
export interface Written {
  /** The files whose examples `lp test` checks from now on. */
  pages: TriedPage[];
  /** The number of true examples in those files. */
  count: number;
  /** For each other true example, the reason why `lp test` will not check it. */
  leftOut: Map<Candidate, string>;
  /** The settings that the author can remove to run the examples outside the sandbox. */
  sandboxSettings: Set<string>;
  /** The lines that the user has to add to the config, where lp cannot. */
  configLines: string[];
}

function leaveOutAll(plan: PagePlan, reason: string): void {
  for (const { candidate } of plan.examples) plan.leftOut.set(candidate, reason);
}

/** Leaves out the blocks that lp cannot write a mark for. */
function leaveOutUnmarkable(plan: PagePlan): void {
  const { page, bytes } = plan.tried;
  if (linkStatOf(page.file)?.isSymlink) return leaveOutAll(plan, "its page is a link");
  const decoded = decode(bytes!);
  if (!hasBytes(page.file, encode(decoded))) {
    return leaveOutAll(plan, "its page has been edited meanwhile, or mixes encodings");
  }
  const lines = splitLines(decoded.text);
  for (const { candidate } of [...plan.examples, ...plan.runs]) {
    const { code, block: { line, part } } = candidate;
    // A test directive is a mark already.
    if (part.markedBy === "format") continue;
    if (!code) plan.leftOut.set(candidate, "lp cannot place a mark on it");
    else if (page.lines.slice(code.start, code.end).some((text, i) => text !== lines[line - 1 + i])) {
      plan.leftOut.set(candidate, "it comes from a snippet or a replacement");
    }
  }
}

function writePage(plan: PagePlan): void {
  const { page: { file }, bytes } = plan.tried;
  if (!hasBytes(file, bytes!)) return leaveOutAll(plan, "its page has been edited meanwhile");
  try {
    rewriteFile(file, encode({ ...decode(bytes!), text: markedTextOf(plan).text }));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    leaveOutAll(plan, `its page cannot be written: ${error.message}`);
  }
}

/** Whether all examples of a file have passed together in one run, as they must once the config includes the file. */
const holdsAsWhole = ({ attempts }: TriedPage): boolean =>
  attempts.every((each) => holds(each) && each.trial === attempts[0].trial);

/** @param openEngine Opens an engine that takes no unmarked example. */
export async function writeMarks(
  tried: readonly TriedPage[],
  project: Project,
  openEngine: () => Promise<Engine>,
): Promise<Written | undefined> {
  const plans = tried.map((each) => new PagePlan(each)).filter(({ examples }) => examples.length);
  const { toMark = [], toInclude = [] } = Object.groupBy(
    plans,
    ({ tried }) => tried.attempts.some(({ candidate }) => candidate.code) ? "toMark" : "toInclude",
  );
  toMark.forEach(leaveOutUnmarkable);
  for (const plan of toInclude) {
    if (!holdsAsWhole(plan.tried)) leaveOutAll(plan, "another example in its file does not hold");
  }
  separatePages(toMark);
  if (toMark.some(({ examples }) => examples.length)) {
    await using engine = await openEngine();
    await repairPlans(toMark, engine);
    if (engine.settings.signal.aborted) return undefined;
  }
  for (const plan of toMark) if (plan.examples.length) writePage(plan);

  const done = plans.filter(({ examples }) => examples.length);
  const patterns = includePatternsOf(project);
  // Without an entry, `lp test` takes files of these formats only when they are named.
  const inclusions = done.filter(({ tried: { page } }) =>
    page.format.enabledBy && !patterns.some(({ matches }) => matches(page.file))
  ).map((plan): Inclusion => ({
    path: plan.tried.page.path,
    params: toInclude.includes(plan)
      ? { sandbox: true, ...plan.tried.attempts[0].trial.scene.shared }
      : { sandbox: true },
  }));
  const settings = toMark.filter(({ examples }) => examples.length).map((
    { takesPageLine, tried: { page } },
  ) =>
    takesPageLine
      ? `the line ${pageLineOf(page, { sandbox: true })}`
      : 'the word "sandbox" from their headers'
  );
  return {
    pages: done.map((plan) => plan.tried),
    count: done.reduce((sum, { examples }) => sum + examples.length, 0),
    leftOut: new Map(plans.flatMap(({ leftOut }) => [...leftOut])),
    sandboxSettings: new Set([
      ...settings,
      ...inclusions.length ? ['"sandbox" from the config\'s include'] : [],
    ]),
    configLines: includeInConfig(inclusions, project),
  };
}
