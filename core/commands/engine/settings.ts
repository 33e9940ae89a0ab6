/** Checks a caller's options and gives them their defaults. The steps of the engine see only the resulting settings. */
import { resolve } from "../../base/files/posix_path.ts";
import { isInside, statOf } from "../../base/files/fs.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import {
  type Options,
  OUTPUT_FORMATS,
  type OutputFormat,
  type ProgramOptions,
  type Selection,
  type Watchdog,
} from "../../model/options.ts";
import { normalize } from "../../model/parameters.ts";
import type { SandboxRequest } from "../../model/project.ts";
import type { Event } from "../../model/report.ts";
import type { PageFilter } from "../../model/source_files.ts";
import type { Params } from "../../model/value.ts";
import type { ProjectRequest } from "../../read/project/open_project.ts";

/** A run's options, grouped by the step that takes them. */
export interface Settings {
  project: ProjectRequest;
  /** The folders and files that were named, as they were written. */
  paths: readonly string[];
  format: OutputFormat;
  /** Whether MkDocs reads the result. */
  feedsMkdocs: boolean;
  takes: PageFilter;
  selection: Selection;
  /** If undefined, the config decides. */
  jobs?: number;
  strict: boolean;
  failFast: boolean;
  signal: AbortSignal;
  onEvent?: (event: Event) => void;
  watchdog?: Watchdog;
  secondInterrupt: AbortSignal;
  keepScratch: boolean;
  changed: boolean;
  listsWrites: boolean;
  tracesActivity: boolean;
  /** What the sandbox may reach, whether the flag or the parameter `sandbox` asks for it. */
  sandboxAccess: SandboxRequest;
  noSandbox: boolean;
  skipsTableFile: boolean;
  opensShell: boolean;
}

function flagParams(options: Options): Params {
  try {
    return normalize({
      ...options.params,
      ...options.eval !== undefined && { eval: options.eval },
      ...options.examples && { examples: true },
      ...options.transcripts && { transcripts: true },
      ...options.keepSessions && { terminal: "tmux" },
    });
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** @throws {UsageError} For options of the sandbox that exclude each other, or a path that is missing. */
function sandboxAccessOf(
  { sandbox, noSandbox, sandboxRead = [], sandboxNet = false, keepSessions, keepScratch }: Options,
  cwd: string,
): SandboxRequest {
  if (sandbox && noSandbox) throw new UsageError("Cannot use both --sandbox and --no-sandbox");
  if (sandbox && (keepSessions || keepScratch)) {
    throw new UsageError(
      "Nothing outlives the sandbox, so --sandbox cannot go with --keep-sessions or --keep-scratch",
    );
  }
  const missing = sandboxRead.find((path) => !statOf(resolve(cwd, path)));
  if (missing) throw new UsageError(`Cannot use --sandbox-read "${missing}": no such file or folder`);
  return { readable: sandboxRead.map((path) => resolve(cwd, path)), hasNetwork: sandboxNet };
}

/**
 * Splits the line off each path such as `page.md:42`. A column or a colon may follow it, as in lp's own messages.
 *
 * @throws {UsageError} For a line of a folder.
 */
function splitLines(
  given: readonly string[],
  cwd: string,
): { paths: string[]; lines: Map<string, number[]> } {
  const lines = new Map<string, number[]>();
  const whole: string[] = [];
  const paths = given.map((written) => {
    const [, path, line] = !statOf(resolve(cwd, written)) && /^(.+?):(\d+)(?::\d+)?:?$/s.exec(written) || [];
    if (path === undefined) whole.push(resolve(cwd, written));
    else if (statOf(resolve(cwd, path))?.isDirectory) {
      throw new UsageError(`Cannot use "${written}": a folder has no lines`);
    } else lines.getOrInsert(resolve(cwd, path), []).push(Number(line));
    return path ?? written;
  });
  for (const file of lines.keys()) if (whole.some((path) => isInside(path, file))) lines.delete(file);
  return { paths, lines };
}

/**
 * @param weakest Block parameters that even the config overrides.
 * @throws {UsageError} For a bad option.
 */
export function settingsOf(options: Options & ProgramOptions, weakest?: Params): Settings {
  const { format = "site", noExec = false, config, out, shard } = options;
  if (!OUTPUT_FORMATS.includes(format)) {
    throw new UsageError(`Cannot use --format "${format}": expected ${OUTPUT_FORMATS.join(", ")}`);
  }
  const cwd = resolve(options.cwd ?? ".");
  const sandboxAccess = sandboxAccessOf(options, cwd);
  const override = noExec ? "--no-exec" : options.cached ? "--cached" : options.force ? "--force" : undefined;
  const { paths = [], lines } = options.takesLines
    ? splitLines(options.paths ?? [], cwd)
    : { paths: options.paths };
  return {
    project: {
      cwd,
      env: options.env ?? Deno.env.toObject(),
      config: config === false ? false : config ? resolve(cwd, config) : undefined,
      out: out ? resolve(cwd, out) : undefined,
      untrusted: noExec || !!options.sandbox,
      sandbox: options.sandbox && !noExec ? sandboxAccess : undefined,
      strongest: flagParams(options),
      weakest,
    },
    paths,
    format,
    feedsMkdocs: options.feedsMkdocs ?? format === "mkdocs",
    takes: options.takesDrafts ? "drafts" : "published",
    selection: { override, shard, lines },
    jobs: options.jobs,
    strict: options.strict ?? false,
    failFast: options.failFast ?? false,
    signal: options.signal ?? new AbortController().signal,
    onEvent: options.onEvent,
    watchdog: options.watchdog,
    secondInterrupt: options.secondInterrupt ?? new AbortController().signal,
    keepScratch: options.keepScratch ?? false,
    // A record of --changed stands for whole pages.
    changed: !!options.changed && !lines?.size && (!override || override === "--force"),
    listsWrites: options.listsWrites ?? false,
    tracesActivity: options.tracesActivity ?? false,
    sandboxAccess,
    noSandbox: options.noSandbox || !!options.usesCopy,
    opensShell: options.opensShell ?? false,
    skipsTableFile: options.skipsTableFile ?? false,
  };
}
