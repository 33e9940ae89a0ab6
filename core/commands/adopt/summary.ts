/** Prints the summary of `lp adopt`, which is the first output that a new user sees. */
import { describe } from "../../base/problem.ts";
import { shellQuote } from "../../base/text/escape.ts";
import type { Report } from "../../model/report.ts";
import type { ConsoleReporter } from "../../write/report/console_reporter.ts";
import { pageLineFor, takesPageLine } from "./insert_marks.ts";
import { type Candidate, showsOutput } from "./choose_marks.ts";

export interface Adoption {
  report: Report;
  /** In the order of the report's blocks. */
  candidates: Candidate[];
  /** Whether marks were to be written. */
  writes: boolean;
}

const placeOf = ({ tried, attempt }: Candidate): string => `${tried.page.path}:${attempt.block.line}`;
const examples = (count: number): string => `${count} example${count === 1 ? "" : "s"}`;

/** Gives a title and one line for each distinct reason, with the first three places that have it. */
function listed(title: string, reasons: [Candidate, string][]): string[] {
  const rows = Array.from(Map.groupBy(reasons, ([, why]) => why), ([why, all]) => {
    const more = all.length > 3 ? ` and ${all.length - 3} more` : "";
    return `    ${all.slice(0, 3).map(([each]) => placeOf(each)).join(", ")}${more}: ${why}`;
  });
  return rows.length ? [title, ...rows] : [];
}

/** Tells the author how the new marks keep their examples in the sandbox, and how to let them out. */
function adviceOnSandbox(candidates: readonly Candidate[]): string[] {
  const pages = candidates.filter(({ isMarked }) => isMarked).map(({ tried }) => tried.page);
  const removals = pages.map((page) =>
    takesPageLine(page) ? `the line ${pageLineFor(page.file)}` : 'the word "sandbox" from their headers'
  );
  return pages.length
    ? [
      "The marked examples run in the sandbox, since they may do harm outside it. " +
      `After reading them, you may remove ${[...new Set(removals)].join(", or ")}`,
    ]
    : [];
}

function nextSteps({ candidates, writes }: Adoption, paths: readonly string[]): string[] {
  const words = (all: readonly string[]): string =>
    all.map((path) => " " + (/^[\w./-]+$/.test(path) ? path : shellQuote(path))).join("");
  const pagesOf = (some: Candidate[]): string => words([...new Set(some.map(({ tried }) => tried.name))]);
  const having = (name: string): Candidate[] => candidates.filter(({ finding }) => finding.name === name);
  const marked = candidates.filter(({ isMarked }) => isMarked);
  const wrong = having("wrong");
  return [
    ...marked.length ? [`lp test${pagesOf(marked)}   # checks them from now on`] : [],
    ...!writes && having("true").some(showsOutput)
      ? [`lp adopt --write${words(paths)}   # marks the true ones, for "lp test"`]
      : [],
    ...wrong.length
      ? [
        `lp update --sandbox --transcripts --interactive${
          pagesOf(wrong.filter(({ tried }) => tried === wrong[0].tried))
        }   # offers corrections`,
      ]
      : [],
    ...having("cannot run").some(({ finding }) => "why" in finding && finding.why.includes("network"))
      ? [`lp adopt --sandbox-net${words(paths)}   # lets them use the network`]
      : [],
  ];
}

export function printSummary(adoption: Adoption, messages: ConsoleReporter, paths: readonly string[]): void {
  const { report, candidates, writes } = adoption;
  for (const problem of report.errors) messages.error(describe(problem));
  for (const problem of report.warnings) messages.onEvent({ type: "warning", problem });
  for (const problem of report.notes.filter(({ page }) => !page)) messages.onEvent({ type: "note", problem });
  for (const block of report.blocks) messages.onEvent({ type: "block-end", block });
  const count = (name: string): number => candidates.filter(({ finding }) => finding.name === name).length;
  const lines = [
    ...listed(
      "Cannot run here:",
      candidates.flatMap((each) => "why" in each.finding ? [[each, each.finding.why]] : []),
    ),
    ...listed(
      "True, but not marked:",
      candidates.flatMap((each) => each.leftOut ? [[each, each.leftOut]] : []),
    ),
  ];
  for (const line of lines) messages.inform(line);
  if (!candidates.length) {
    return messages.inform(
      'Found no unmarked example. lp looks for code blocks that start with "$ " or ">>> "',
    );
  }
  const marked = candidates.filter(({ isMarked }) => isMarked).length;
  const counts = `${count("true")} true, ${count("wrong")} wrong, ${count("cannot run")} cannot run here`;
  messages.conclude(
    examples(candidates.length),
    report.ok,
    `${counts}. ${writes && marked ? `Marked ${marked}` : "No file was changed"}`,
  );
  for (const line of adviceOnSandbox(candidates)) messages.inform(line);
  const steps = nextSteps(adoption, paths);
  if (steps.length) messages.inform(["Next:", ...steps].join("\n    "));
}
