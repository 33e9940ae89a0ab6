/** The types of the plugin contract: what a plugin exports, what it is given, and what it returns. */
import type { ExampleProgram } from "../model/result_comment_program.ts";
import type { BodyFile, DocScope, StepFacts } from "../model/block.ts";
import type { PageHook, Statement } from "../model/result.ts";
import type { Example, SyntaxTraits } from "../model/transcript.ts";
import type { Params, Value } from "../model/value.ts";
import type { Reply, Shell } from "../shell/statements/shell_interface.ts";

/** HTML, the URL of a `.js` or `.css` file, or a list or dict of these. `npm:pkg@1.2.3/a.js` is copied into the site. */
export type Asset = string | Asset[] | { [name: string]: Asset };

/** The HTML and markdown that a block adds to the start and the end of its page. */
export interface Assets {
  /** At the start of the page's content element. */
  header?: Asset;
  /** At the end of the page's content element. */
  footer?: Asset;
  /** Markdown at the end of the page. */
  md?: Asset;
}

/** Assets that appear once a page, however many blocks ask for them. */
export interface PageAssets extends Assets {
  /** Assets shared between plugins: `jquery`, `d3`, `raphael`, `jquery_datatables`, or a dict defining others. */
  mode?: string | string[] | Record<string, Assets>;
}

/** What `run` returns, when a string is not enough. `header`, `footer` and `md` appear once per block. */
export interface Result extends Assets {
  /** The raw result: text, or statements. Other data can only be piped into the next mode. */
  res: string | Statement[] | Value[] | Params;
  /**
   * Markdown to show, or `true` for `res` itself. Default: `res` is shown as `fmt` says. A fence in the language `$lang`
   * gets that of the block, and one in `$lang:python` gets Python where the block has none.
   */
  formatted?: string | boolean;
  /** Markdown to show instead where there is no script or style, as on GitHub. Default: `formatted`. */
  gfm?: string;
  /** Highlights the output as this language, in `mk_console`. */
  lang?: string;
  /** Overrides the plugin's export of this name. */
  fmt_default?: string;
  /** Do not cache this result. Default: false. */
  nocache?: boolean;
  /** A string is markdown. */
  page_assets?: string | PageAssets;
}

/** The page that a block is on. */
export interface PageInfo {
  /** Absolute. */
  file: string;
  /** The file's folder. */
  dir: string;
  /** Relative to the project root, as messages give it. */
  path: string;
  /** Relative to the docs folder. */
  docsPath: string;
  /** The line of the block's header. */
  line: number;
  /** The line of the first line of the block's body: in `bodyFile` if there is one, else in the page. */
  bodyLine: number;
  /** Set where `src` or a `--8<--` line gives the body. The lines of failures and warnings then count in that file. */
  bodyFile?: BodyFile;
}

/** The project's folders, all absolute. */
export interface ProjectInfo {
  root: string;
  docs: string;
  site: string;
  /** The git root, else the project root. */
  repo: string;
}

/** The folders in which a page's steps may write files. */
export interface WritableFolders {
  /** Absolute paths. */
  folders: string[];
  /**
   * `scratch`: they are temporary. `throwaway`: it is the project, and changes to it are thrown away, as in the sandbox.
   * `project`: it is the project itself.
   */
  kind: "scratch" | "throwaway" | "project";
  /** When the page started, by `Date.now()`. */
  startedAt: number;
  /** The absolute paths of the files that the page's steps name, from its start folder, and that did not exist then. */
  missingFiles: string[];
}

/** A command that goes on running after its block. */
export interface BackgroundCommand {
  /** Its line in the page. */
  line: number;
  /** The value of its parameter `exit`. */
  exitCodes?: Value;
  /** Settles when it ends. */
  ended: Promise<Reply>;
  /** Gives what it has printed since the last call. */
  takeOutput(): string;
}

/** Control over a command that may not end by itself, such as a server. */
export interface CommandControl {
  /** The shell to run it in. */
  shell: Shell;
  /** Whether a process of the command listens on a TCP port. It is false where the system cannot tell. */
  listensOnPort(): boolean;
  /** Sends SIGINT to the shell and to the command's processes, as Ctrl-C would. */
  sendInterrupt(): void;
  /** Lets the command keep its shell until the page ends. lp reports it if it fails, and its output if a later block does. */
  leaveRunning(command: BackgroundCommand): Promise<void>;
}

/** What a plugin is told about its block. All of it is plain data. */
export interface Facts {
  page: PageInfo;
  project: ProjectInfo;
  /** The config file's content. */
  config: Params;
  /** The block's parameters, from every level. */
  params: Params;
  /** The parameters of the block's own header alone. */
  headerParams: Params;
  /** @deprecated Use `headerParams`. */
  own: Params;
  /** What follows the mode's name: `graphviz` in `lp:kroki:graphviz`. */
  variant?: string;
  /** The name given by `session` or `new_session`. */
  session?: string;
  /** Whether it uses its page's shell or namespace, as transcripts, hidden blocks and those with `shown=next` do. */
  sharesPage: boolean;
  /**
   * Set where the page shows the block's output, which lp then compares with the result. A transcript has `examples`:
   * its body is their commands alone, and `res` must hold one statement for each, in order. With `shown=next`,
   * `lines` are those of the code block below.
   */
  shown?: {
    examples?: Example[];
    /** For code with result comments: its statements, and the places to observe in them. */
    program?: ExampleProgram;
    notation?: string;
    traits?: SyntaxTraits;
    lines?: readonly string[];
  };
  /** Set for an example in a doc comment: the source file whose names it can use, and the id of its scope. */
  docScope?: DocScope;
  /** Set for a step of a tutorial, and for a block with the parameter `step`. */
  step?: StepFacts;
  /** The line of a transcript's last command. A mode may be given the examples in several calls. */
  lastCommandLine?: number;
  /** The block as it is written, fence and header included. */
  source: string;
  /** Whether another mode takes this one's result as its body. */
  piped: boolean;
  /** Whether `--strict` was given. */
  strict: boolean;
  /** Whether the project asks for docutools' behaviour. */
  compat: boolean;
}

/** Helpers that every plugin has, also one that is restricted by `allow`. Relative paths start at {@link Helpers.directory}. */
export interface Helpers {
  /** Adds a warning to the report, by default at the block's line. */
  warn(message: string, line?: number): void;
  /** Adds advice that never fails a run. */
  note(message: string, line?: number): void;
  /** Where the block works: its `cwd`, else its session's directory, else the project root. */
  directory(): Promise<string>;
  /** Makes the cached result valid only while this file's content stays the same. */
  dependOn(path: string): Promise<void>;
  /** Reads a text file however it was saved, and depends on it. */
  readText(path: string): Promise<string>;
  /**
   * Writes a file into the site, and caches it with the result.
   *
   * @param name Relative to the page's folder, or with a leading `/` to the site.
   * @returns A URL for `formatted` and for assets. It becomes the right relative one in every target.
   */
  publish(name: string, content: string | Uint8Array): Promise<string>;
  /** Registers a function that rewrites the finished page. The block then reruns at every build. */
  afterPage(hook: PageHook): void;
  /**
   * The block's shell: its session's terminal, its own with `tty`, else a one-shot bash. lp ends it.
   *
   * @param options.fresh End the block's earlier one-shot bash and start another.
   */
  shell(options?: { fresh?: boolean }): Promise<Shell>;
}

/** Helpers for plugins that run in lp's own process. */
export interface TrustedHelpers {
  /** The environment for programs that the block starts. */
  env: Record<string, string>;
  /** How the block's parameters change `env`, for a process that is already running. Null removes a variable. */
  envChanges: Record<string, string | null>;
  /** @deprecated Use `envChanges`. */
  changes: Record<string, string | null>;
  /** Where the page's blocks start: the project root, or a scratch folder. */
  startDir: string;
  /** Where steps may write files. */
  writable: WritableFolders;
  /** @deprecated Use `startDir`. */
  home: string;
  /**
   * Whether the output of the last of these statements matches what the block's transcript expects. With `lineCount`,
   * only that many of the expected lines count.
   */
  matchesExpected(statements: Statement[], lineCount?: number): Promise<boolean>;
  /** Opens another shell, with the folder and the exported variables of the block's own. It ends with the page. */
  openBackgroundShell(): Promise<CommandControl>;
  /**
   * Takes control of the next command in the block's own shell.
   *
   * @param options.mayLeave Whether it may be left running. The page then gets a new shell with the present state. Only a
   * block that shares its page's shell may ask for this.
   */
  controlNextCommand(options: { mayLeave: boolean }): Promise<CommandControl>;
  /** @deprecated Use `matchesExpected`. */
  agrees(statements: Statement[]): Promise<boolean>;
  /** Shows text at once, where someone is watching the block run, as under `lp run`. */
  live?(text: string): void;
  /** Aborts when the run is interrupted. */
  signal: AbortSignal;
  /** Expands `$VAR` and `~` in a path, as lp does for its own path parameters. */
  expand(path: string): string;
  /** Runs a command as lp runs `pre` and `post`: its output is not recorded, and the block fails if it fails. */
  runUnrecorded(command: string, label: string, params?: Params): Promise<void>;
  /** @deprecated The block's shell notes its variables by itself. */
  noteExports(code: string): Promise<void>;
  /** Tells lp of a variable that the block's code has set, so that it is masked if it is a secret. */
  noteVariable(name: string, value: string): void;
  /** Hides the block's secrets. lp does that to every result, but misses a value that has been cut or encoded. */
  mask(text: string): string;
  /**
   * Writes a file that belongs with the pages, such as a picture. Under `lp update --check` it is only compared.
   *
   * @param path Absolute. The page must have named it.
   */
  keepFile(path: string, content: string | Uint8Array): void;
  /** Runs another mode for this block, and gives its result. Its assets and files become this block's. */
  runMode(mode: string, body: Value, params?: Params): Promise<Result>;
  /** Gives the resource of this name, made on first use. It lives as long as the session, else as the page. */
  keep<T extends AsyncDisposable>(name: string, create: () => T): T;
  /**
   * Like {@link keep}, but the pages of one build share the resource, so it may hold the project's modules. Where lp traces
   * what each page reads, it lives only as long as the page.
   */
  keepAcrossPages<T extends AsyncDisposable>(name: string, create: () => T): T;
  /** Like {@link keep}, but all pages share the resource, and it lives until lp ends. */
  keepForRun<T extends AsyncDisposable>(name: string, create: () => T): T;
}

/** `kw`: the block's parameters by name, and under `lp` everything else. */
export interface Context {
  [parameter: string]: unknown;
  /** Unique on the page, and usable as an HTML id or a file name. */
  id: string;
  /** The mode as written, variant included. */
  mode: string;
  /** The fence's language, or the `lang` parameter. */
  lang: string;
  /** The `src` parameter as an absolute path. */
  abs_src?: string;
  lp: Facts & Helpers & TrustedHelpers;
}

/** The exports of a plugin's module. */
export interface Plugin {
  /** `"cmd"` makes the body the result, and `"cmd:escaped"` escapes it for HTML first. */
  // deno-lint-ignore no-explicit-any -- The body is text, unless the plugin exports `structured`.
  run: "cmd" | "cmd:escaped" | ((cmd: any, kw: Context) => string | Result | Promise<string | Result>);
  /** Give `run` a list or dict when the body spells one, or an earlier mode pipes one in. Default: false. */
  structured?: boolean;
  /** Parameters without which the block is an error. */
  req_kw?: string[];
  /**
   * Which of the checks `exit`, `expect` and `stderr` the plugin applies itself. For those that are not listed, lp
   * treats `expect` as one more assertion, and refuses `stderr=fail` and an `exit` that demands a failure.
   * Default: lp leaves all three to the plugin.
   */
  appliesChecks?: readonly string[];
  /** @deprecated Use `appliesChecks`. */
  honours?: readonly string[];
  /** The `fmt` of blocks that name none. Default: `mk_cmd_out`. */
  fmt_default?: string;
  /** The plugin applies `timeout` itself. Default: lp gives up on `run` after that long. */
  handles_timeout?: boolean;
  formatted?: boolean;
  nocache?: boolean;
  page_assets?: string | PageAssets;
}
