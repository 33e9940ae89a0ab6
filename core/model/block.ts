import type { Diagnostic } from "../base/problem.ts";
import type { BlockPart, Listing } from "./part.ts";
import type { ExpectedOutput, Transcript } from "./transcript.ts";
import type { Params } from "./value.ts";

/** The file that a block's body comes from. */
export interface BodyFile {
  /** Absolute. */
  file: string;
  /** Relative to the project root, as messages give it. */
  path: string;
  /** The line at which the body starts. */
  line: number;
  /** Whether the body is all of the file. */
  isWhole: boolean;
  /** A transcript as the file has it. The block's body is then only its commands. */
  text?: string;
}

/** A block that can run, with its parameters resolved. */
export interface Block {
  part: BlockPart;
  /** The header's line in the author's file, from 1. */
  line: number;
  /** The line of the body's first line. Text from `body=` counts as lines above it. */
  bodyLine: number;
  mode: string;
  lang: string;
  /** What runs. Of a transcript, that is its commands alone. */
  body: string;
  /** The file to run, as `src` names it, where the block has no body. */
  src?: string;
  /** Where a `--8<--` line has taken the body from, or `src` a transcript. */
  bodyFile?: BodyFile;
  /** What shapes its result, besides its mode, its body and its written parameters. */
  cacheKeyExtras?: Params;
  session?: string;
  /** Whether it uses its page's shell or namespace, as transcripts, hidden blocks and those with `shown=next` do. */
  sharesPage?: boolean;
  /** Whether the parameter `sandbox` applies to it. The flag `--sandbox` does not change this. */
  isSandboxed?: boolean;
  transcript?: Transcript;
  /** With `shown=next`, the code block below it. */
  shown?: ExpectedOutput;
  /** Where the page holds its transcript or its shown output. Undefined where that is in a header or a file. */
  listing?: Listing;
  /** From every level: config, environment, flags, page and block. */
  params: Params;
  /** The same without the block's own header. Undefined for a block that has no header. */
  inheritedParams?: Params;
  /** From the page and the block only, with `dir_repo` and `dir_project` not expanded. */
  pageParams: Params;
  /** From its own header only. */
  headerParams: Params;
}

/** Names a page's shared shell and namespace. Its sandboxed blocks have a pair of their own. */
export function pageStateKey({ isSandboxed }: Pick<Block, "isSandboxed">, page: string): string {
  return `\0${page}${isSandboxed ? "\0sandboxed" : ""}`;
}

/** Names the state that a block shares with others, if it has any: a session, or its page's shell. */
export function sharedStateKey(block: Block, page: string): string | undefined {
  return block.session ?? (block.sharesPage ? pageStateKey(block, page) : undefined);
}

/** What is said about a line of a body, as a remark on the page. */
export function diagnosticAt(
  message: string,
  line: number | undefined,
  header: number,
  file?: BodyFile,
): Diagnostic {
  return file && line
    ? { line: header, message: `${file.path}:${line}: ${message}` }
    : { line: line ?? header, message };
}

/** Whether a block has `src` in the place of a body. */
export const runsSrc = ({ headerParams: own, body }: Block): boolean =>
  !!own.src && !own.show && !body.trim();

/** Whether a block's code is in a file, which `src` or a lone `--8<--` line names. */
export const namesBodyFile = (block: Block): boolean =>
  runsSrc(block) || /^\s*-+8<-+[ \t]+\S.*\s*$/.test(block.body);
