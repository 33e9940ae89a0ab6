/**
 * `lp adopt --write`: marks the true examples that show output, and the steps that they need. No rule can tell whether
 * an example is harmless outside the sandbox, so every mark keeps its example in there.
 */
import { hasBytes, linkStatOf } from "../../base/files/fs.ts";
import { Refusal, rewriteFile } from "../../base/files/safe_write.ts";
import { decode } from "../../base/text/decode.ts";
import { encode } from "../../base/text/encode.ts";
import type { Options } from "../../model/options.ts";
import { type ExampleMark, withMarks } from "./insert_marks.ts";
import { type Finding, findingOn } from "./classify.ts";
import { type Attempt, type TriedPage, tryPages } from "./sandbox_run.ts";

/** An unmarked transcript, and what has come of it. */
export interface Candidate {
  tried: TriedPage;
  attempt: Attempt;
  finding: Finding;
  needsTerminal: boolean;
  isMarked?: boolean;
  /** Why it is not marked, although it is true. */
  leftOut?: string;
}

/** The examples to mark on each page, in the page's order. */
type MarkPlan = Map<TriedPage, Candidate[]>;

export const showsOutput = ({ attempt: { block } }: Candidate): boolean =>
  !!block.transcript?.examples.some(({ lines }) => lines.some((line) => line.trim()));

function markFor(
  { tried, attempt: { block: { line, body } }, needsTerminal }: Candidate,
): ExampleMark | undefined {
  const block = tried.written.blocks.find((own) => own.line === line && own.body === body);
  return block && { block, needsTerminal };
}

/** Why lp cannot write a mark for this example, if it cannot. */
function obstacleTo(candidate: Candidate): string | undefined {
  const { page, bytes } = candidate.tried;
  if (linkStatOf(page.file)?.isSymlink) return "its page is a link";
  if (!hasBytes(page.file, encode(decode(bytes)))) {
    return "its page has been edited meanwhile, or mixes encodings";
  }
  return markFor(candidate) ? undefined : "it comes from a snippet or a replacement";
}

function markedText({ page, written, bytes }: TriedPage, candidates: readonly Candidate[]): string {
  // Blocks that a snippet brings in are the page's own too, but only its own text has the lines to edit.
  const marks = candidates.map((each) => markFor(each)!);
  return withMarks(decode(bytes).text, marks, { ...written, blocks: page.blocks });
}

/** Runs the pages as they would be with these marks. Gives the examples that do not hold there, each with the reason. */
async function failuresOf(plan: MarkPlan, options: Options): Promise<Map<Candidate, string>> {
  const failures = new Map<Candidate, string>();
  const planned = [...plan].filter(([, candidates]) => candidates.length);
  if (!planned.length || options.signal?.aborted) return failures;
  const texts = new Map(
    planned.map(([tried, candidates]) => [tried.page.file, markedText(tried, candidates)]),
  );
  const { pages } = await tryPages({
    ...options,
    paths: [...texts.keys()],
    texts,
    params: { transcripts: false },
  });
  for (const [{ page }, candidates] of planned) {
    const { attempts, page: marked } = pages.find((other) => other.page.file === page.file)!;
    const expected = page.blocks.filter((block) =>
      block.part.markedBy !== "nothing" || candidates.some(({ attempt }) => attempt.block.line === block.line)
    );
    const isAligned = !marked.errors.length &&
      attempts.map(({ block }) => block.body).join() === expected.map(({ body }) => body).join();
    for (const candidate of candidates) {
      const attempt = attempts[expected.findIndex(({ line }) => line === candidate.attempt.block.line)];
      if (!isAligned) failures.set(candidate, "lp cannot place a mark on its page");
      else if (!attempt.block.isSandboxed) failures.set(candidate, "a mark would not keep it in the sandbox");
      else if (attempt.status === "skipped") failures.set(candidate, `with a mark, ${attempt.reason}`);
      else if (findingOn(attempt, marked).name !== "true") {
        failures.set(
          candidate,
          "it needs an example that is not marked, or the shell of an unsandboxed block",
        );
      }
    }
  }
  return failures;
}

/** Takes examples out of the plan until all that are left hold. */
async function dropFailures(plan: MarkPlan, options: Options): Promise<void> {
  for (let failures; (failures = await failuresOf(plan, options)).size;) {
    for (const [candidate, reason] of failures) candidate.leftOut = reason;
    for (const [tried, candidates] of plan) plan.set(tried, candidates.filter((each) => !failures.has(each)));
  }
}

/**
 * Tries the pages without some of their examples, and takes those out of the plan wherever the rest still holds.
 *
 * @returns Whether the plan has changed.
 */
async function dropIfUnneeded(
  plan: MarkPlan,
  unsure: readonly Candidate[],
  options: Options,
): Promise<boolean> {
  const byPage = Map.groupBy(unsure, ({ tried }) => tried);
  const smaller: MarkPlan = new Map(
    Array.from(byPage, ([tried, some]) => [tried, plan.get(tried)!.filter((each) => !some.includes(each))]),
  );
  const failures = await failuresOf(smaller, options);
  const passed = [...smaller].filter(([, rest]) => !rest.some((each) => failures.has(each)));
  for (const [tried, rest] of passed) {
    plan.set(tried, rest);
    for (const each of byPage.get(tried)!) {
      each.leftOut = "it shows no output, and no marked example needs it";
    }
  }
  return passed.length > 0;
}

/**
 * Takes out the examples without output that no other needs. It tries without all of them first, then without one of
 * each page at a time. That goes from the last up, since a step may be needed only by a later step.
 *
 * @returns Whether the plan has changed.
 */
async function dropUnneededSteps(plan: MarkPlan, options: Options): Promise<boolean> {
  const stepsByPage = (): Candidate[][] =>
    Array.from(plan.values(), (candidates) => candidates.filter((each) => !showsOutput(each)));
  let hasChanged = await dropIfUnneeded(plan, stepsByPage().flat(), options);
  const untried = stepsByPage().filter((steps) => steps.length > 1);
  while (untried.some((steps) => steps.length)) {
    if (await dropIfUnneeded(plan, untried.flatMap((steps) => steps.pop() ?? []), options)) hasChanged = true;
  }
  return hasChanged;
}

/** Writes a page's marks. Gives the reason where that is not possible. */
function writeMarks(tried: TriedPage, marked: readonly Candidate[]): string | undefined {
  const { page: { file }, bytes } = tried;
  if (!hasBytes(file, bytes)) return "its page has been edited meanwhile";
  try {
    rewriteFile(file, encode({ ...decode(bytes), text: markedText(tried, marked) }));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return `its page cannot be written: ${error.message}`;
  }
}

/** Writes the marks, and records on each true example whether it got one, or why not. */
export async function markTrue(candidates: readonly Candidate[], options: Options): Promise<void> {
  const trueOnes = candidates.filter(({ finding }) => finding.name === "true");
  for (const candidate of trueOnes) candidate.leftOut = obstacleTo(candidate);
  const plan: MarkPlan = Map.groupBy(trueOnes.filter(({ leftOut }) => !leftOut), ({ tried }) => tried);
  // A page may use the files of another, so the plan as a whole is tried again after each change.
  do await dropFailures(plan, options); while (await dropUnneededSteps(plan, options));
  if (options.signal?.aborted) return;
  for (const [tried, marked] of plan) {
    const refusal = marked.length ? writeMarks(tried, marked) : undefined;
    for (const candidate of marked) {
      Object.assign(candidate, refusal ? { leftOut: refusal } : { isMarked: true });
    }
  }
}
