import type { Event } from "./report.ts";
import type { Params } from "./value.ts";

/** What a build writes: a site, or evaluated markdown for MkDocs or for GitHub. */
export type OutputFormat = "site" | "mkdocs" | "gfm";

export const OUTPUT_FORMATS: readonly OutputFormat[] = ["site", "mkdocs", "gfm"];

/** The options of a run. Each stands for the command-line flag of its name. */
export interface Options {
  /**
   * Folders or files. For `test` and `update`, `page.md:42` names only the block around that line. Default: `docs_dir`,
   * else `docs/`, else the current folder.
   */
  paths?: string[];
  /** The working directory of the run. Default: that of the process. */
  cwd?: string;
  /** The config file. Default: `lp.yml`, else `mkdocs.yml`, from `cwd` upward. False: none. */
  config?: string | false;
  /** The whole environment of the run. Default: the process's. */
  env?: Record<string, string>;
  /** Where to write. Default: `site_dir`, else `site`. */
  out?: string;
  /** Default: `site`. */
  format?: OutputFormat;
  /** The policy of blocks whose page names none. Default: `always`. */
  eval?: string;
  /** More block parameters. Like flags, they override the config and the environment. Default: none. */
  params?: Params;
  /** Run every block that is not skipped or set to `never`. Default: false. */
  force?: boolean;
  /** Run no block. Default: false. */
  cached?: boolean;
  /** Run no block and no other code of the project, and stay inside it. Default: false. */
  noExec?: boolean;
  /** Run all of the project's code confined, and throw its writes away. Default: false. */
  sandbox?: boolean;
  /** Run the blocks that have the parameter `sandbox` on a throw-away copy of the project instead. Default: false. */
  noSandbox?: boolean;
  /** More paths that the sandbox may read. Default: none. */
  sandboxRead?: string[];
  /** Give the sandbox the real network. Default: false. */
  sandboxNet?: boolean;
  /** Run only the pages that could give another result than last time. Default: false. */
  changed?: boolean;
  /** How many pages run at once. Default: the number of cores, at least four. */
  jobs?: number;
  /** Run only part `index` (from 1) of `count`. Default: everything. */
  shard?: { index: number; count: number };
  /** Fail on warnings too. Default: false. */
  strict?: boolean;
  /** Start no block after one has failed. Default: false. */
  failFast?: boolean;
  /** Run sessions in tmux, and leave them there. Default: false. */
  keepSessions?: boolean;
  /** Check unmarked transcripts too, and the `.t` files in folders. Default: false. */
  transcripts?: boolean;
  /** Check every unmarked example that states a result, in pages and in source files. Default: false. */
  examples?: boolean;
  /** Leave the folders of `scratch` in place, and name each in a note. Default: false. */
  keepScratch?: boolean;
  /** Interrupts the run. Its processes end, and what has passed is saved. */
  signal?: AbortSignal;
  /** Receives the run's progress. */
  onEvent?: (event: Event) => void;
}

/** Ends the program if this block keeps the main thread busy past its timeout (0 for none), or past a Ctrl-C. */
export type Watchdog = (place: { page: string; line: number }, seconds: number) => Promise<Disposable>;

/** The options that only the command line can give, because they affect the whole process. */
export interface ProgramOptions {
  /** Whether MkDocs reads the result. Default: whether the format is `mkdocs`. */
  feedsMkdocs?: boolean;
  /** Whether the pages of `draft_docs` count. Default: false. */
  takesDrafts?: boolean;
  /** Whether a path may end in a line, as in `page.md:42`. Default: false. */
  takesLines?: boolean;
  /** Whether to leave out the file with the table of replacements, which is code. Default: false. */
  skipsTableFile?: boolean;
  /** Whether the first failure opens the user's shell. Default: false. */
  opensShell?: boolean;
  watchdog?: Watchdog;
  /** Whether to list the writes that the sandbox discards. */
  listsWrites?: boolean;
  /** Whether to find out which files and servers the blocks in the sandbox ask for. */
  tracesActivity?: boolean;
  /** Whether a throw-away copy of the project stands in for the sandbox, even under the option `sandbox`. */
  usesCopy?: boolean;
  /** Aborts at a second Ctrl-C, which stops `cleanup` blocks too. */
  secondInterrupt?: AbortSignal;
}

/** A flag that overrides the policies of blocks. */
export type Override = "--force" | "--cached" | "--no-exec";

/** What the options say about which blocks run. */
export interface Selection extends Pick<Options, "shard"> {
  override?: Override;
  /** The lines that were named, by the absolute path of their page. The other pages run as a whole. */
  lines?: ReadonlyMap<string, readonly number[]>;
}

/** Whether a flag keeps every block from running. */
export const runsNothing = ({ override }: Selection): boolean =>
  override === "--cached" || override === "--no-exec";
