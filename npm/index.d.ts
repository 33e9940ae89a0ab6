// Node cannot read mod.ts, so its types are repeated here. tests/npm/types_test.ts keeps the two the same.

export type Format = "site" | "mkdocs" | "gfm";

/** The options of a run. Each stands for the command-line flag of its name. */
export interface Options {
  /** Folders or files. For `test` and `update`, `page.md:42` names only the block around that line. */
  paths?: string[];
  /** The folder to act from. Default: the process's. */
  cwd?: string;
  /** Default: `lp.yml`, else `mkdocs.yml`, from `cwd` upward. False: none. */
  config?: string | false;
  /** The whole environment of the run. Default: the process's. */
  env?: Record<string, string>;
  out?: string;
  format?: Format;
  eval?: string;
  /** More block parameters, as strong as flags. */
  params?: Record<string, Value>;
  force?: boolean;
  cached?: boolean;
  noExec?: boolean;
  jobs?: number;
  /** Run only part `index` (from 1) of `count`. */
  shard?: { index: number; count: number };
  strict?: boolean;
  failFast?: boolean;
  keepSessions?: boolean;
  keepScratch?: boolean;
  /** Run all of the project's code confined, and throw its writes away. */
  sandbox?: boolean;
  /** Run the blocks that have the parameter `sandbox` on a throw-away copy of the project instead. */
  noSandbox?: boolean;
  sandboxRead?: string[];
  sandboxNet?: boolean;
  /** Run only the pages that could give another result than last time. */
  changed?: boolean;
  /** Check unmarked transcripts too, and the cram files in folders. */
  transcripts?: boolean;
  examples?: boolean;
  /** Interrupts the run. Its processes end, and what has passed is saved. */
  signal?: AbortSignal;
  /** Receives the run's progress. */
  onEvent?: (event: Event) => void;
}

export interface TestOptions extends Options {
  /** Fail on an example that is not checked, and when there is no example at all. */
  requireAll?: boolean;
  /** Run everything this many times, and mark the blocks that pass only sometimes. */
  repeat?: number;
}

export type ListOptions = Pick<
  Options,
  "paths" | "cwd" | "config" | "env" | "params" | "transcripts" | "examples" | "signal" | "onEvent"
>;

export type ExampleState = "checked" | "runs" | "skipped" | "unchecked" | "other";

export interface ListedExample {
  page: string;
  line: number;
  state: ExampleState;
  reason: string;
  /** The first line of its code. */
  command: string;
}

/** What `lp list --json` prints. */
export interface ExampleList {
  version: 1;
  examples: ListedExample[];
  errors: Problem[];
}

export interface UpdateOptions extends Omit<Options, "out" | "format"> {
  /** Write nothing, and fail if a file is out of date. */
  check?: boolean;
  /** Also write output below commands that show none. */
  fill?: boolean;
  /** With `check`, gets a unified diff for each such file. */
  onDiff?(diff: string): void;
  /** Called with the path of each file that was changed. */
  onWrite?(page: string): void;
}

export interface EvaluateOptions extends Omit<Options, "paths" | "out" | "format" | "shard"> {
  /** The file that the text stands for, in messages and for relative paths. Default: `page.md`. */
  path?: string;
}

export interface Evaluated {
  markdown: string;
  report: Report;
}

export type Value = string | number | boolean | null | Value[] | { [key: string]: Value };

export interface Problem {
  /** Relative to the project root. Empty when no file is to blame. */
  page: string;
  /** 0 when the whole file is meant. */
  line: number;
  message: string;
}

export type Status = "ran" | "cached" | "skipped" | "failed";

/** What `lp adopt` concludes about an example. */
export type Finding = "true" | "wrong" | "unsure" | "runs" | "cannot run";

export interface StatementReport {
  cmd: string;
  output: string;
  /** Null when the statement was left running or was stopped. */
  exit: number | null;
  /** Where the page shows its output: the command's line. */
  line?: number;
  expected?: string;
  matches?: boolean;
  error?: string;
  diff?: string;
}

export interface BlockReport {
  page: string;
  line: number;
  mode: string;
  status: Status;
  /** Only `lp adopt` sets it. */
  finding?: Finding;
  reason: string;
  /** Set where that is a `requires` or an `if` that is not met. */
  unmet?: true;
  /** Set under `repeat` if the block passed in some runs and failed in others. */
  flaky?: true;
  statements: StatementReport[];
  output: string;
  error?: string;
  errorLine?: number;
  /** The samples and placeholders that stood for another value. The value is left out if it may be a secret. */
  samples?: { line: number; sample: string; value?: string }[];
  ms: number;
}

/** What `--json` prints. */
export interface Report {
  version: 1;
  ok: boolean;
  blocks: BlockReport[];
  errors: Problem[];
  warnings: Problem[];
  notes: Problem[];
}

export type Event =
  | { type: "start"; pages: number; blocks: number }
  | { type: "block-start"; page: string; line: number }
  | { type: "block-end"; block: BlockReport }
  | { type: "page-end"; page: string; blocks: BlockReport[] }
  | { type: "note" | "warning" | "error"; problem: Problem }
  | { type: "written"; folder: string }
  | { type: "dialog"; open: boolean };

/** Thrown for bad options or a bad config, and when there are no pages. A failed block is in the report instead. */
export class UsageError extends Error {}

/** Evaluates pages, caches their results, and writes the site. */
export function build(options?: Options): Promise<Report>;

/** Evaluates pages, and writes nothing. */
export function test(options?: TestOptions): Promise<Report>;

/** Lists each example with how far it is checked, and runs nothing of the project. */
export function list(options?: ListOptions): Promise<ExampleList>;

/** Writes each block's output into its own file. With `check`, fails instead if a file is out of date. */
export function update(options: UpdateOptions): Promise<Report>;

/** Runs the blocks of a markdown text. No cache is read or written. */
export function evaluate(text: string, options?: EvaluateOptions): Promise<Evaluated>;
