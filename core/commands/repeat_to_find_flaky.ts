/** `lp test --repeat`: runs the tests several times, and finds the blocks that pass in only some of the runs. */
import { describe, type Problem } from "../base/problem.ts";
import { suggestParameters } from "../evaluate/compare/suggest_parameters.ts";
import type { BlockReport, Event, Report } from "../model/report.ts";
import { unifiedDiff } from "../write/target/diff.ts";

const MAX_DIFF_LINES = 10;
/** Only this many lines of an output are compared, since a diff of two long ones can take minutes. */
const MAX_COMPARED_LINES = 1000;

const hasFailed = ({ status }: BlockReport): boolean => status === "failed";
const hasPassed = ({ status }: BlockReport): boolean => status === "ran";

function differingLines(passed: string, failed: string): string[] {
  const [before, after] = [passed, failed].map((text) =>
    text && text.split("\n", MAX_COMPARED_LINES).join("\n") + "\n"
  );
  const lines = unifiedDiff("output", before, after).split("\n").slice(2).filter((line) =>
    /^[-+]/.test(line)
  );
  const shown = lines.slice(0, MAX_DIFF_LINES).map((line) =>
    line.length > 300 ? line.slice(0, 300) + "…" : line
  );
  return lines.length > MAX_DIFF_LINES ? [...shown, "…"] : shown;
}

/** Says which parameters would have let every run pass. */
function adviceFor(failures: readonly BlockReport[]): string {
  const wrong = failures.map(({ statements }) => statements.filter(({ error }) => error));
  if (wrong.some((statements) => !statements.length || statements.some(({ diff }) => !diff))) {
    return "If the command has to wait for something, retry=SECONDS tries it again";
  }
  const suggestions = wrong.flat().map(({ expected = "", output }) => suggestParameters(expected, output));
  const kinds = [...new Set(suggestions.flatMap((each) => each?.vary ?? []))];
  const parameters = [
    ...kinds.length ? [`vary="${kinds.join(" ")}"`] : [],
    ...suggestions.some((each) => each?.match) ? ["match=unordered"] : [],
  ];
  return suggestions.includes(undefined) || !parameters.length
    ? 'No "vary" covers that. Write "..." in place of what changes, or add match=any to compare nothing'
    : `${parameters.join(" ")} would cover that`;
}

/** @param runs The reports of the same block, one from each run. The block passed in some runs and failed in others. */
function flakinessOf(runs: readonly BlockReport[]): Problem {
  const [passes, failures] = [runs.filter(hasPassed), runs.filter(hasFailed)];
  const [{ page, line, statements }] = failures;
  const wrong = [...statements.keys()].filter((i) => statements[i].error);
  const outputOf = ({ statements, output }: BlockReport): string =>
    wrong.length ? wrong.map((i) => statements[i]?.output ?? "").join("\n") : output;
  const lines = differingLines(outputOf(passes[0]), outputOf(failures[0]));
  const message = [
    `The block is flaky: it passed in ${passes.length} of ${runs.length} runs, and failed in ${failures.length}`,
    ...[...lines.length ? ["These lines differed (- passed, + failed):", ...lines] : [], adviceFor(failures)]
      .map((text) => `    ${text}`),
  ].join("\n");
  return { page, line, message };
}

/**
 * Groups the blocks of all runs by their location. Several blocks can have the same line, as when a snippet includes
 * them.
 */
function byPlace(reports: readonly Report[]): BlockReport[][] {
  const places = new Map<string, BlockReport[]>();
  for (const { blocks } of reports) {
    const counts = new Map<string, number>();
    for (const block of blocks) {
      const place = `${block.page}:${block.line}`;
      counts.set(place, (counts.get(place) ?? 0) + 1);
      places.getOrInsert(`${place}:${counts.get(place)}`, []).push(block);
    }
  }
  return [...places.values()];
}

/**
 * Merges the reports of all runs. Each block is reported with its first failing run, or else with its first passing
 * run.
 */
function combined(reports: readonly Report[], onEvent?: (event: Event) => void): Report {
  const distinct = (
    list: "errors" | "warnings" | "notes",
  ): Problem[] => [
    ...new Map(reports.flatMap((report) => report[list]).map((each) => [describe(each), each])).values(),
  ];
  const errors = distinct("errors");
  const blocks = byPlace(reports).map((runs): BlockReport => {
    // A block that Ctrl-C has stopped says nothing about flakiness.
    const finished = runs.filter(({ error }) => error !== "interrupted");
    const [failed, passed] = [finished.find(hasFailed), finished.find(hasPassed)];
    if (!failed || !passed) return failed ?? passed ?? runs[0];
    errors.push(flakinessOf(finished));
    onEvent?.({ type: "error", problem: errors.at(-1)! });
    return { ...failed, flaky: true };
  });
  const ok = reports.every(({ ok }) => ok);
  return { version: 1, ok, blocks, errors, warnings: distinct("warnings"), notes: distinct("notes") };
}

/** @param run Runs the tests once, from a fresh start. */
export async function repeat(
  times: number,
  { signal, onEvent }: { signal?: AbortSignal; onEvent?: (event: Event) => void },
  run: () => Promise<Report>,
): Promise<Report> {
  const reports: Report[] = [];
  do reports.push(await run()); while (reports.length < times && !signal?.aborted);
  return combined(reports, onEvent);
}
