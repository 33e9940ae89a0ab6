/** Commands with the output that a page expects of them, and the verdicts on that output. */
import type { ExampleProgram, ResultEvidence, StatedResult } from "./result_comment_program.ts";
import type { Diagnostic } from "../base/problem.ts";
import type { Range } from "../base/range.ts";
import type { Params } from "./value.ts";
import type { Binding } from "./varying_values.ts";

/** The lines that a page shows as output. */
export interface ExpectedOutput {
  /** The line, in the author's file, of the command that must print them. */
  readonly line: number;
  /** The index of the first of them in the body of their code block. */
  readonly start: number;
  /**
   * The lines without `indent`. The syntax may treat comments and empty lines at the end as the author's, and not as
   * output.
   */
  readonly lines: readonly string[];
  readonly indent: string;
  /** Where they stand in the page. Without lines, the range is empty. It is undefined if they come from another file. */
  readonly range?: Range;
  /**
   * Set if they are only parts of the page's lines, as in a comment: the range of each. `indent` is then what a further
   * line starts with.
   */
  readonly lineRanges?: readonly Range[];
}

/** One command of a transcript, with its expected output. */
export interface Example extends ExpectedOutput {
  /** The command, without its prompts and its `# lp:` comment. */
  readonly cmd: string;
  /** The parameters in that comment. */
  readonly params: Params;
  /** The lines of the command as a reader sees them. */
  readonly typed: readonly { prompt: string; text: string }[];
  /** The flags in a `# doctest:` comment, each on or off. */
  readonly flags?: Record<string, boolean>;
  /** A mistake that fails this example alone, such as an unknown flag. The example still runs. */
  readonly error?: string;
  /** Whether there is nothing to run, because the command is only a comment or is skipped. */
  readonly isIdle?: boolean;
  /** Whether the command is a Python script, which may have many statements and prints no value by itself. */
  readonly isScript?: boolean;
  /** Whether it only sets up or cleans up for other examples. */
  readonly isSetup?: boolean;
  /** Whether it is in a doctest directive of Sphinx, so that what passes under Sphinx must pass here. */
  readonly isSphinxTest?: boolean;
  /** A Python expression. If it is true before the example's block starts, the example is skipped. */
  readonly skipIf?: string;
  /** Set if the command only shows a file that the reader writes. lp writes this text there, and compares nothing. */
  readonly creates?: { name: string; text: string };
  /** Set in code with result comments. `lines` then has the comment's text from the stated result on. */
  readonly stated?: StatedResult;
  /** Whether the next command reads `$?`. */
  readonly isStatusRead?: boolean;
  /** How many of its last lines are `// ` remarks above the next command, or empty lines beside those. Default: 0. */
  readonly remarkLines?: number;
}

/** How the commands of a syntax are run and judged. */
export interface SyntaxTraits {
  /**
   * How an exit code is judged.
   *
   * - `shell`: lp judges it, unless the page shows the command's output.
   * - `exception`: a code other than 0 stands for an exception, which the page must show.
   * - `output`: the code is part of the expected output.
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
  /** Whether readers see the code block as it is written, and not as a terminal. Default: false. */
  isShownAsWritten?: boolean;
}

/** The examples in the body of a block. */
export interface Transcript {
  /** The name of its syntax. */
  readonly notation: string;
  readonly traits: SyntaxTraits;
  /** The source of a pattern for the start of a line that is a command. */
  readonly prompt: string;
  /** The author's lines above the first command. */
  readonly preamble: readonly string[];
  readonly examples: readonly Example[];
  /** For code with result comments: how to run it. `preamble` then has all of its lines. */
  readonly program?: ExampleProgram;
  /** Advice on the way that it is written. */
  readonly notes?: readonly Diagnostic[];
  /** Why it cannot run. It then has no examples. */
  readonly error?: Diagnostic;
}

/** The lines that replace an expected output. A number is the index of an expected line that stays as it is. */
export type Correction = (string | number)[];

/** The result of comparing one expected output with what its command did. */
export interface Verdict {
  expectedOutput: ExpectedOutput;
  /** The line of the page to blame. For a transcript from a file it is the header's, and the messages name the file. */
  line: number;
  /** The index of the statement in the block's result. */
  statement: number;
  /** The expected output as text, without the author's comments, and with secrets masked. */
  expected: string;
  matches: boolean;
  /** Why the example fails. */
  error?: string;
  /** A line starts with `-` if only the page has it, `+` if only the output has it, or a space. */
  diff?: string;
  note?: string;
  /** Set if the output differs from the page only in style, such as in the quotes around printed text. */
  differsOnlyInStyle?: true;
  /** The type of the exception that the statement raised, if the page does not show one. */
  unshownException?: string;
  /** Set if nothing could be compared. The example then neither holds nor fails, whatever `matches` says. */
  isUnchecked?: true;
  /** For a result comment: the facts that tell whether the page is to blame for a difference. */
  evidence?: ResultEvidence;
  /** The samples that its command or its expected output has first, with their values. */
  bindings?: Binding[];
  /** The lines that `lp update` writes in place of the expected output. */
  correction?: Correction;
  /** The expected lines in the colours of the output. */
  styled: string[];
}

/** What `lp update` may write. */
export interface CorrectionOptions {
  /** Whether a command that shows no output gets its output. */
  fill: boolean;
  /** Whether the author is asked about each change. */
  interactive: boolean;
}
