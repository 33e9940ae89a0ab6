/** Output that the page itself shows, and what comes of comparing it. */
import type { Diagnostic } from "../base/problem.ts";
import type { Params } from "./value.ts";

/** Lines that a page shows as output. */
export interface ExpectedOutput {
  /** The author's line of the command that is to print them. */
  line: number;
  /** The index of the first of them in the code that holds them. */
  start: number;
  /** Without `indent`. Those at the end may be the author's own: see `evaluate/compare/`. */
  lines: string[];
  indent: string;
}

/** One command of a transcript, with the lines below it. */
export interface Example extends ExpectedOutput {
  /** Without prompts, and without its `# lp:` comment. */
  cmd: string;
  /** Those of that comment. */
  params: Params;
  /** The command's lines, as a reader is to see them. */
  typed: { prompt: string; text: string }[];
  /** Those of `# doctest:`, each on or off. */
  flags?: Record<string, boolean>;
  /** Whether there is nothing to run: it is only a comment, or is to be skipped. */
  isIdle?: boolean;
  /** Whether the next command reads `$?`. */
  isStatusRead?: boolean;
}

/** Whose rules say what shown lines mean. */
export type Notation = "shell" | "python" | "cram";

/** How the commands of a syntax are run and judged. */
export interface SyntaxTraits {
  /**
   * Who judges an exit code. `shell`: lp does, unless the page shows the output. `exception`: a code other than 0 is an
   * exception, which the page must show. `output`: the code is part of the expected output.
   */
  exitCode: "shell" | "exception" | "output";
  /** Whether output is compared byte for byte, without terminal emulation. Default: false. */
  rawOutput?: boolean;
  /** Whether standard input is an empty pipe, and each command starts with `$?` at 0. Default: false. */
  emptyStdin?: boolean;
  /** Whether a command with no expected output must print nothing. Default: it may print anything. */
  expectsSilence?: boolean;
  /** Whether every command runs whatever the ones before it did, until the shell exits. Default: false. */
  runsAllCommands?: boolean;
  /** The exit code with which the shell skips the whole page. Default: there is none. */
  skipExitCode?: number;
}

/** A body that holds commands with their output. */
export interface Transcript {
  notation: Notation;
  traits: SyntaxTraits;
  /** Matches the start of a line that is a command. */
  prompt: RegExp;
  /** The author's lines above the first command. */
  preamble: string[];
  examples: Example[];
  /** Why it cannot run. It has no examples then. */
  fault?: Diagnostic;
}

/** What came of comparing a claim with a result. */
export interface Verdict {
  claim: ExpectedOutput;
  /** The page's line to blame. For a transcript from a file that is the header's, and the messages name the file's. */
  line: number;
  /** The index of the statement that it is about. */
  statement: number;
  /** The claim as text, without the author's own lines, and with secrets masked. */
  expected: string;
  matches: boolean;
  /** Why it does not hold. */
  error?: string;
  /** Lines that start with a space, `-` for the page, or `+` for the output. */
  diff?: string;
  note?: string;
  /** What `lp update` is to put in place of the claim's lines: new ones, and the indexes of those that stay. */
  mended?: (string | number)[];
  /** The claim's lines with the output's colours. */
  styled: string[];
}

/** What `lp update` may write. */
export interface CorrectionOptions {
  /** Whether commands that show no output get theirs. */
  fill: boolean;
  /** Whether the author is asked about each change. */
  interactive: boolean;
}
