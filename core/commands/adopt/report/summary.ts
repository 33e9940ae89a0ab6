/** Prints the report of `lp adopt`. It is the first output that a new user sees, so it has to fit on a screen or two. */
import { describe } from "../../../base/problem.ts";
import { shellQuote } from "../../../base/text/escape.ts";
import type { BlockReport, Finding, Report } from "../../../model/report.ts";
import { formatOf } from "../../../read/formats/table.ts";
import type { ConsoleReporter } from "../../../write/report/console_reporter.ts";
import { failureDetailsOf } from "../../../write/report/format_failures_and_summaries.ts";

/** What `--write` has done, as the summary tells it. */
export interface WriteSummary {
  /** The paths, from the current folder, of the files that `lp test` checks from now on. */
  paths: string[];
  count: number;
  leftOut: { place: string; reason: string }[];
  sandboxSettings: string[];
  configLines: string[];
}

export interface Adoption {
  report: Report;
  /** How close each wrong command is to the page, by `page:line`. */
  closeness: Map<string, number>;
  /** The numbers of examples that lp cannot read, by the kind of file or code block. */
  unread: Map<string, number>;
  isInterrupted: boolean;
  written?: WriteSummary;
}

/** The most of each thing that is printed without `--verbose`. */
const LIMITS = {
  diffLines: 10,
  linesOfDiffs: 40,
  wrongPlaces: 8,
  pages: 8,
  causes: 6,
  diagnostics: 4,
  paths: 4,
};
type Limits = typeof LIMITS;
const NO_LIMITS = Object.fromEntries(Object.keys(LIMITS).map((key) => [key, Infinity])) as Limits;
const FINDINGS: readonly Finding[] = ["true", "wrong", "unsure", "runs", "cannot run"];
const MAX_WIDTH = 160;

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
const clip = (line: string): string =>
  line.length > MAX_WIDTH ? line.slice(0, MAX_WIDTH).toWellFormed() + "…" : line;
const countOf = (blocks: readonly BlockReport[], finding: Finding): number =>
  blocks.filter((block) => block.finding === finding).length;

function limited(rows: readonly string[], limit: number, noun: string, indent = "    "): string[] {
  const rest = rows.length - limit;
  return rest > 1 ? [...rows.slice(0, limit), `${indent}… and ${rest} more ${noun}`] : [...rows];
}

/** A command and its diff in at most this many lines. Lines that are the same on both sides go first. */
function shortDiff(details: string, limit: number): string[] {
  const lines = details.split("\n").map(clip);
  if (lines.length <= limit || limit === Infinity) return lines;
  const changed = lines.slice(1).filter((line) => /^[-+]/.test(line));
  const rest = changed.length ? changed : lines.slice(1);
  // A long run of the page's lines must leave room for those of the output.
  const [room, removed] = [limit - 2, rest.findIndex((line) => line[0] === "+")];
  const kept = removed > room / 2 ? rest.toSpliced(room / 2, removed - room / 2) : rest;
  return [lines[0], ...kept.slice(0, room), "⋮"];
}

function printWrong({ report, closeness }: Adoption, messages: ConsoleReporter, limits: Limits): void {
  const details = report.blocks.filter(({ finding }) => finding === "wrong").flatMap((block) =>
    failureDetailsOf(block).map((detail) => ({ ...detail, place: `${block.page}:${detail.line}` }))
  ).sort((a, b) => (closeness.get(b.place) ?? 0) - (closeness.get(a.place) ?? 0));
  let [shown, room] = [0, limits.linesOfDiffs];
  for (; shown < details.length && room > 0; shown++) {
    const { place, message, details: text } = details[shown];
    const lines = shortDiff(text, limits.diffLines);
    messages.showFailure(clip(`${place}: ${message.split("\n")[0]}`), lines.join("\n"));
    room -= lines.length + 1;
  }
  const rest = details.slice(shown).map(({ place, details }) =>
    clip(`    ${place}: ${details.split("\n")[0]}`)
  );
  if (rest.length) messages.say(["Also wrong:", ...limited(rest, limits.wrongPlaces, "places")].join("\n"));
}

function tableOf(blocks: readonly BlockReport[], { pages }: Limits): string[] {
  const rows = Array.from(Map.groupBy(blocks, ({ page }) => page), ([page, own]) => ({
    page,
    counts: FINDINGS.map((finding) => countOf(own, finding)),
  })).sort((a, b) => b.counts[1] - a.counts[1] || b.counts[0] - a.counts[0]);
  const rowOf = (cells: readonly (string | number)[], page: string): string =>
    `${cells.map((cell, i) => String(cell || "-").padStart(FINDINGS[i].length + 2)).join("")}  ${page}`;
  return [
    "",
    rowOf(FINDINGS, "page"),
    ...limited(rows.map(({ counts, page }) => rowOf(counts, page)), pages, "pages", "  "),
    "",
  ];
}

/** A title, and each cause once, with its count and its first place. */
function causesOf(
  title: string,
  cases: readonly { place: string; reason: string }[],
  { causes }: Limits,
): string[] {
  const groups = [
    ...Map.groupBy(cases, ({ reason }) => reason.replace(/the step at line \d+, which/, "a step that")),
  ];
  const rows = groups.sort(([, a], [, b]) => b.length - a.length)
    .map(([reason, all]) => clip(`${String(all.length).padStart(6)}  ${reason} (${all[0].place})`));
  return rows.length ? [title, ...limited(rows, causes, "causes", "     ")] : [];
}

function unreadLines({ unread }: Adoption): string[] {
  const kinds = [...unread].sort(([, a], [, b]) => b - a);
  const total = kinds.reduce((sum, [, count]) => sum + count, 0);
  const list = kinds.map(([kind, count]) => `${count} in ${kind}`).join(", ");
  return total ? [clip(`lp cannot read about ${plural(total, "example")}: ${list}`)] : [];
}

function writeLines({ sandboxSettings, configLines }: WriteSummary): string[] {
  return [
    ...sandboxSettings.length
      ? [
        "The marked examples run in the sandbox, since they may do harm outside it. " +
        `After reading them, you may remove ${sandboxSettings.join(", or ")}`,
      ]
      : [],
    ...configLines.length
      ? ["Add these lines to your config, so that lp test checks these files too:", ...configLines]
      : [],
  ];
}

/** Suggests the command to run next. No suggested command changes an example, or lets one use the network. */
function nextCommand(
  { report: { blocks }, written, isInterrupted }: Adoption,
  given: readonly string[],
  flags: string,
): string {
  const words = (paths: readonly string[]): string =>
    paths.map((path) => " " + (/^[\w./-]+$/.test(path) ? path : shellQuote(path))).join("");
  const again = (added: string): string => `lp adopt${added}${flags}${words(given)}`;
  if (isInterrupted) return `${again("")}   # tries them all`;
  if (written?.count && !written.configLines.length) {
    // Without paths, `lp test` takes the docs folder and what the config includes.
    const paths = written.paths.length <= LIMITS.paths
      ? written.paths
      : written.paths.filter((path) => !formatOf(path)?.enabledBy);
    return `lp test${flags}${
      words(paths.length <= LIMITS.paths ? paths : given.length ? given : ["."])
    }   # checks them from now on`;
  }
  if (written?.count) return `lp test${flags}   # checks them, once the config has those lines`;
  if (!written && countOf(blocks, "true")) {
    return `${again(" --write")}   # marks the true ones, for "lp test"`;
  }
  return countOf(blocks, "wrong")
    ? `${again("")}   # once you have corrected the wrong ones`
    : `${again(" --verbose")}   # lists every example`;
}

/**
 * @param paths The paths that the user has named.
 * @param flags The flags that the next command needs too, each after a space.
 */
export function printSummary(
  adoption: Adoption,
  messages: ConsoleReporter,
  paths: readonly string[],
  flags: string,
): void {
  const { report: { blocks, errors, warnings, notes, ok }, written, isInterrupted } = adoption;
  const isVerbose = messages.verbosity === "verbose";
  const limits = isVerbose ? NO_LIMITS : LIMITS;
  printWrong(adoption, messages, limits);
  const having = (finding: Finding) =>
    blocks.filter((block) => block.finding === finding).map(({ page, line, reason }) => ({
      place: `${page}:${line}`,
      reason,
    }));
  const remarks = [...warnings, ...notes.filter(({ message }) => !message.startsWith("Not marked"))];
  const lines = [
    ...isVerbose
      ? blocks.map(({ page, line, finding, reason }) => `${page}:${line}: ${finding}: ${reason}`)
      : [],
    ...blocks.length ? tableOf(blocks, limits) : [],
    ...causesOf("Unsure:", having("unsure"), limits),
    ...causesOf("Cannot run here:", having("cannot run"), limits),
    ...causesOf("True, but not marked:", written?.leftOut ?? [], limits),
    ...unreadLines(adoption),
    ...limited(
      remarks.map((each) => `note: ${describe(each).split("\n")[0]}`),
      limits.diagnostics,
      "notes",
      "",
    ),
  ];
  for (const line of lines) messages.inform(line);
  for (const error of errors) messages.error(describe(error));
  if (!blocks.length && !isInterrupted) {
    return messages.inform(
      'Found no unmarked example. lp looks for "$ " and ">>> " in code blocks, and for comments such as "//=> 3"',
    );
  }
  if (messages.verbosity === "quiet" && ok) return;
  const counts = FINDINGS.map((finding) => `${countOf(blocks, finding)} ${finding}`).join(", ");
  const change = written?.count ? `Marked ${written.count}` : "No file was changed";
  messages.conclude(plural(blocks.length, "example"), ok, `${counts}. ${change}`);
  for (
    const line of [...written ? writeLines(written) : [], `Next: ${nextCommand(adoption, paths, flags)}`]
  ) messages.inform(line);
}
