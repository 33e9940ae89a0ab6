/**
 * A block is a piece of a page that lp runs.
 *
 * A format finds the block's `part`, which is its text as written. `read/blocks/` then resolves its parameters, and lets
 * a syntax split its body into examples. After that a block never changes: planning, running and writing all read the
 * same frozen value, and what a run learns goes into an `Outcome`.
 *
 * A block has three sets of parameters, because lp needs to know where a value came from. `params` has every level and
 * decides how the block runs. `pageParams` has only what the page says, so that the cache key is the same on every
 * machine. `headerParams` has only the block's own header, since a check that is written there must be applied, while
 * one that is inherited may not fit the block's mode.
 */
import type { Diagnostic } from "../base/problem.ts";
import { builtInMode } from "./built_in_modes.ts";
import { lenientParam } from "./parameters.ts";
import type { BlockPart, Listing } from "./page_parts.ts";
import type { ExpectedOutput, Transcript } from "./transcript.ts";
import type { Params } from "./value.ts";

/** The file that a block's body comes from. */
export interface BodyFile {
  /** The absolute path. */
  readonly file: string;
  /** The path from the project root, as messages give it. */
  readonly path: string;
  /** The line at which the body starts. */
  readonly line: number;
  /** Whether the body is the whole file. */
  readonly isWhole: boolean;
  /** If the file holds a transcript, its text. The block's body then has only the commands. */
  readonly text?: string;
}

/** The names that an example in a doc comment can use: the exports or globals of its file, and those that it defines. */
export interface DocScope {
  /** The absolute path of the source file. */
  readonly file: string;
  /** The blocks of a file that have the same id share the names that they define. */
  readonly id: string;
  /** The dotted name of what the comment documents, if the file may not define it. Its examples run only if it does. */
  readonly conditionalOwner?: string;
}

/** What lp knows about a step: a code block that it follows as a reader would, and that is shown as it is written. */
export interface StepFacts {
  /** Whether the parameter `tutorial` applies to it. */
  readonly isInTutorial: boolean;
  /** Whether a later step of the page runs. Default: false. */
  readonly hasLaterStep?: boolean;
  /** Whether lp took the code block below for its output, without `shown=next`. Default: false. */
  readonly isOutputGuessed?: boolean;
}

export interface Block {
  readonly part: BlockPart;
  /** The line of the header in the author's file, counted from 1. */
  readonly line: number;
  /** The line of the body's first line. Text from `body=` counts as standing above it. */
  readonly bodyLine: number;
  readonly mode: string;
  readonly lang: string;
  /** The code that runs. For a transcript, it is the commands without their output. */
  readonly body: string;
  /** The file to run in place of a body, as `src` names it. lp reads it when the block runs. */
  readonly src?: string;
  /** The file that the body was read from, by a `--8<--` line or by a `src` that names a transcript. */
  readonly bodyFile?: BodyFile;
  /**
   * Further values that can change its result, and so go into the cache key with its mode, its body and `pageParams`.
   */
  readonly cacheKeyExtras?: Params;
  readonly session?: string;
  /** Whether it uses its page's shell or namespace, as transcripts, hidden blocks and blocks with `shown=next` do. */
  readonly sharesPage?: boolean;
  /** Whether the parameter `sandbox` applies to it. The flag `--sandbox` does not change this. */
  readonly isSandboxed?: boolean;
  /** Set for an example in a doc comment of a source file, and for one in a named group of Sphinx's directives. */
  readonly docScope?: DocScope;
  /** Set for a step. */
  readonly step?: StepFacts;
  readonly transcript?: Transcript;
  /** With `shown=next`, the content of the code block below it. */
  readonly shown?: ExpectedOutput;
  /** The lines of the page that hold its transcript or its `shown` output. Undefined if those are in a header or a file. */
  readonly listing?: Listing;
  /** The parameters from the config, the environment, flags, the page and the header. */
  readonly params: Params;
  /** Like `params`, but without those of its own header. It is undefined for a block that has no header. */
  readonly inheritedParams?: Params;
  /** The parameters from the page and the header, with `dir_repo` and `dir_project` not expanded. */
  readonly pageParams: Params;
  /** The parameters from its own header. */
  readonly headerParams: Params;
}

/** A key for the state that a block shares with others: its session, or its page's shell. Undefined if it shares none. */
export function sharedStateKey(block: Block, page: string): string | undefined {
  return block.session ?? (block.sharesPage ? pageStateKey(block, page) : undefined);
}

/** A key for a page's shared shell and namespace. The page's sandboxed blocks share a separate shell and namespace. */
export function pageStateKey({ isSandboxed }: Pick<Block, "isSandboxed">, page: string): string {
  return `\0${page}${isSandboxed ? "\0sandboxed" : ""}`;
}

/**
 * Makes a diagnostic for a line of a block's body. If the body is in another file, the diagnostic points to the block's
 * header, and its message names that file.
 */
export function diagnosticAt(
  message: string,
  line: number | undefined,
  headerLine: number,
  file?: BodyFile,
): Diagnostic {
  return file && line
    ? { line: headerLine, message: `${file.path}:${line}: ${message}` }
    : { line: line ?? headerLine, message };
}

/** Whether a block has `src` in place of a body. */
export const runsSrc = ({ headerParams, body }: Block): boolean =>
  !!headerParams.src && !headerParams.show && !body.trim();

/** Whether a block's code is in a file that `src` or a lone `--8<--` line names. */
export const namesBodyFile = (block: Block): boolean =>
  runsSrc(block) || /^\s*-+8<-+[ \t]+\S.*\s*$/.test(block.body);

/** Whether a block is one that the reader leaves running in another terminal. */
export const runsInBackground = ({ mode, params }: Block): boolean =>
  !!builtInMode(mode)?.isShell && lenientParam(params, "background") === true;

/** Whether the page itself says that the block never runs. */
export const neverRuns = ({ params }: Block): boolean => !!params.skip_this || params.eval === "never";
