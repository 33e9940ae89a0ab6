/**
 * Recognizes the failures that an earlier failure of the same page has caused, such as each `NameError` after a failed
 * import. Reports for people show the first failure and count these. The run's verdict does not depend on it.
 */
import type { FailureDetail } from "./format_failures_and_summaries.ts";

/** The messages that say that something is missing. Group 1 is its name. */
const MISSING = [
  /^(?:NameError|ReferenceError): (?:name )?'?([\p{ID_Continue}$]+)'? is not defined/mu,
  /^"(.+)" has no value, because line \d+ failed/m,
  /^ModuleNotFoundError: No module named '([^'.]+)/m,
  /^bash: (?:line \d+: )?(\S+): command not found$/m,
  /([^\s'":]+)['"]?: No such file or directory$/m,
];
const WORD = /[\p{ID_Continue}$]+/gu;
/** The part of a line of Python or JavaScript that names what the line defines. */
const DEFINITION =
  /^\s*(?:(?:import|from)\b.*|(?:async )?(?:def|class|function) \S+?\b|[^=("'\n]+(?==[^=]))/gm;
const IMPORTS_ALL = /^\s*from \S+ import \*/m;
/** The shell commands that make or install what their arguments name. */
const CREATES = /\b(?:mkdir|touch|cp|mv|ln|clone|install|init|new|create|add)\b.*|(?:>|\s-o)\s*\S+/g;

/** The names that a command would have defined, and the files and programs that it would have made. */
function namesMadeBy(cmd: string): string[] {
  return [
    ...cmd.match(DEFINITION)?.join(" ").match(WORD) ?? [],
    ...cmd.match(CREATES)?.join(" ").split(/[\s>'"]+/) ?? [],
  ];
}

/** Tracks which failures of one page were caused by earlier ones. The failures must be added in order. */
export class FollowUpFailures {
  /** Maps the line of a failure to the lines of those that it has caused. */
  readonly #followers = new Map<number, number[]>();
  /** Maps a name to the line of the failure because of which it is missing. */
  readonly #causes = new Map<string, number>();
  /** The line of a failed `from … import *`, which may have left any name undefined. */
  #causeOfAnyName?: number;

  /** Records a failure, and tells whether an earlier one has caused it. */
  add({ line, statement }: FailureDetail): boolean {
    // A command that only printed unexpected output has still done its work, so it causes no later failure.
    if (!statement?.exit) return false;
    const lastLines = statement.output.split("\n").slice(-3).join("\n");
    const missing = MISSING.values().map((pattern) => pattern.exec(lastLines)?.[1]).find(Boolean);
    const cause = missing === undefined ? undefined : this.#causes.get(missing) ??
      this.#causes.get(missing.split("/")[0]) ??
      (MISSING[0].test(lastLines) ? this.#causeOfAnyName : undefined);
    if (cause !== undefined) this.#followers.getOrInsert(cause, []).push(line);
    for (const name of [missing, ...namesMadeBy(statement.cmd)]) {
      if (name) this.#causes.getOrInsert(name, cause ?? line);
    }
    if (IMPORTS_ALL.test(statement.cmd)) this.#causeOfAnyName ??= cause ?? line;
    return cause !== undefined;
  }

  /** For each failure that has caused others: its line, and a sentence that counts them. */
  counts(): { line: number; message: string }[] {
    return Array.from(this.#followers, ([line, lines]) => {
      const shown = [...lines.slice(0, 5), ...lines.length > 5 ? ["…"] : []].join(", ");
      const message = lines.length === 1
        ? `1 more failure follows from this one, at line ${shown}`
        : `${lines.length} more failures follow from this one, at lines ${shown}`;
      return { line, message };
    });
  }
}
