/** The states that a page can be in between two of its blocks. */
import type { Block } from "../../model/block.ts";
import type { Outcome } from "../../model/outcome.ts";
import type { ResultData } from "../../model/result.ts";

/** The states in which no further block of the page runs, except for `cleanup` blocks. */
export type StoppedPageState =
  /** It has an error of its own, such as a bad header. */
  | { name: "broken" }
  /** A page that it waits for did not pass. */
  | { name: "blocked"; by: string }
  /** Another page has failed, under `--fail-fast`. */
  | { name: "halted" }
  | { name: "interrupted" }
  | { name: "failed"; line: number }
  /** Its shell has exited, and its format starts no other. */
  | { name: "shell-exited"; line: number }
  /** Its shell has exited with the code that skips a page in its syntax. */
  | { name: "skipped-by-exit-code"; line: number; exit: number };

/** Output that differs from the page leaves the state at `running`. */
export type PageState = { name: "running" } | StoppedPageState;

export const RUNNING: PageState = { name: "running" };

/** The reason that the report gives for skipping the remaining blocks. */
export function whyStopped(state: StoppedPageState): string {
  switch (state.name) {
    case "broken":
      return "the page has an error";
    case "blocked":
      return `${state.by} did not pass`;
    case "halted":
      return "--fail-fast";
    case "interrupted":
      return "the run was interrupted";
    case "shell-exited":
      return `the shell exited at line ${state.line}`;
    case "skipped-by-exit-code":
      return `exit code ${state.exit} at line ${state.line} skips the file`;
    case "failed":
      return `the block at line ${state.line} failed`;
  }
}

/** The page's state after a block that gave this result and had no `failure`. */
export function stateAfter({ transcript, line }: Block, result?: ResultData): PageState {
  const { runsAllCommands, skipExitCode } = transcript?.traits ?? {};
  const last = runsAllCommands ? result?.statements?.at(-1) : undefined;
  if (!last?.isLast) return RUNNING;
  return last.exit === skipExitCode
    ? { name: "skipped-by-exit-code", line, exit: last.exit }
    : { name: "shell-exited", line };
}

/**
 * Whether a command of a step has failed, as opposed to printing something else than the page shows. If the page shares
 * a line with the output of a failed command, it shows that failure on purpose.
 */
export function hasStepFailed({ block, result, verdicts = [] }: Outcome): boolean {
  const exits = result?.statements?.map(({ exit }) => exit) ?? [];
  return !!block.step &&
    verdicts.some(({ error, statement, diff = "" }) =>
      error && (block.shown ? exits.some(Boolean) : exits[statement]) && !/^ .*\w/m.test(diff)
    );
}

/** Whether the pages that wait for one in this state may run. */
export const letsOthersRun = ({ name }: PageState): boolean =>
  name === "running" || name === "shell-exited" || name === "skipped-by-exit-code";
