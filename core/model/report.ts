import type { Problem } from "../base/problem.ts";

export type Status = "ran" | "cached" | "skipped" | "failed";

/** What `lp adopt` concludes about an example. */
export type Finding = "true" | "wrong" | "unsure" | "runs" | "cannot run";

export interface StatementReport {
  cmd: string;
  /** Plain text, with no final newline. */
  output: string;
  /** Null when the statement was left running or was stopped. */
  exit: number | null;
  /** The line of the command, if the page shows its output. */
  line?: number;
  /** The output that the page shows. */
  expected?: string;
  /** Whether the output and the exit code are as the page says. */
  matches?: boolean;
  /** The error message, if `matches` is false. */
  error?: string;
  /** Lines that start with a space, `-` for the page, or `+` for the output. */
  diff?: string;
}

export interface BlockReport {
  /** Relative to the project root. */
  page: string;
  /** The line of the block's header. */
  line: number;
  mode: string;
  status: Status;
  /** Only `lp adopt` sets it. */
  finding?: Finding;
  /** Why it ran, or did not. */
  reason: string;
  /** Set if the block did not run because its `requires` or `if` is not met. */
  unmet?: true;
  /** Set under `--repeat` if the block passed in some runs and failed in others. */
  flaky?: true;
  statements: StatementReport[];
  /** Its statements' non-empty outputs, joined by newlines. */
  output: string;
  /** Why it failed. */
  error?: string;
  /** The line of the statement that failed, else of the header. */
  errorLine?: number;
  /** The samples that stood for another value. The value is left out if it may be a secret. */
  samples?: { line: number; sample: string; value?: string }[];
  ms: number;
}

/** The result of a run. `--json` prints it. */
export interface Report {
  version: 1;
  ok: boolean;
  /** In page order, then line order. */
  blocks: BlockReport[];
  /** The errors that are not the failure of a block. */
  errors: Problem[];
  warnings: Problem[];
  /** Advice on pages that may well be right. */
  notes: Problem[];
}

/** A run's progress. */
export type Event =
  | { type: "start"; pages: number; blocks: number }
  | { type: "block-start"; page: string; line: number }
  | { type: "block-end"; block: BlockReport }
  | { type: "page-end"; page: string; blocks: BlockReport[] }
  | { type: "note" | "warning" | "error"; problem: Problem }
  /** A build has brought its output folder up to date. The path is from the current folder. */
  | { type: "written"; folder: string }
  /** lp is about to ask the user something, or has finished asking. */
  | { type: "dialog"; open: boolean };
