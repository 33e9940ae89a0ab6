/** The interface of an example syntax. `read/syntaxes/table.ts` lists the syntaxes that lp has. */
import type { Range } from "../base/range.ts";
import type { Block } from "./block.ts";
import type { SyntaxMatcher } from "./comparison.ts";
import type { Project } from "./project.ts";
import type { SyntaxTraits, Transcript } from "./transcript.ts";
import type { Params } from "./value.ts";

/** The body of a code block, as a syntax sees it. */
export interface CodeText {
  lines: readonly string[];
  /** The language of its fence, or "". */
  lang: string;
  params: Params;
  /** Whether the author has marked it for lp. A syntax is stricter about code that has no mark. */
  isMarked: boolean;
  /** The mode that the author has named for it, if any. */
  mode?: string;
}

/** What a syntax may need to know about the run in order to read a body. */
export interface SyntaxContext {
  /** The values of `dir_repo` and `dir_project`. */
  presets: Record<string, string>;
  /** The environment variables of the run. */
  env: Record<string, string>;
  /** Whether the mode of this name is lp's own. Default: it is. */
  isBuiltIn?(mode: string): boolean;
}

/** Where a body stands in its file. Indexes and offsets count from 0 in the body's lines. */
export interface BodyLocation {
  /** The line of the file, counted from 1. */
  lineOf(index: number): number;
  /** The range of the file between two places. It is undefined where the body is not text of the page. */
  rangeOf(start: [index: number, offset: number], end: [index: number, offset: number]): Range | undefined;
  /** The values of `dir_repo` and `dir_project`, for the parameters in `# lp:` comments. */
  presets: Record<string, string>;
}

/** A transcript without what its syntax says about all transcripts. */
export type ReadTranscript = Omit<Transcript, "notation" | "traits">;

/** Splits a body into its examples. A body that makes no sense gives a transcript with an `error`. */
export interface SyntaxReader {
  read(code: CodeText, location: BodyLocation): ReadTranscript;
}

/** A reader that needs a parser. It may find that a body does not have its syntax after all, and then gives undefined. */
export interface ParsingReader {
  read(code: CodeText, location: BodyLocation, context: SyntaxContext): Promise<ReadTranscript | undefined>;
  /** Is given the bodies of a page before any is read, so that it can parse them together. */
  preload?(codes: readonly CodeText[], context: SyntaxContext): Promise<void>;
}

/**
 * One way of writing commands together with their expected output. Most pages need few syntaxes, so the part that reads
 * and the part that compares are loaded on first use.
 */
export interface Syntax {
  /** Plugins see it as `kw.lp.shown.notation`. */
  name: string;
  /** The mode that runs its commands. A block can have this syntax if it has this mode or the default one. */
  mode: string;
  traits: SyntaxTraits;
  /** Whether only the parameter `examples` takes its unmarked code blocks. Default: `transcripts` does too. */
  needsExamples?: boolean;
  /** Whether its mode can be given the examples of a block a few at a time, as at a prompt. Default: false. */
  isInteractive?: boolean;
  /** Whether a body has this syntax. lp asks it of every code block, so it must be quick. */
  recognizes(code: CodeText): boolean;
  reader(): Promise<SyntaxReader | ParsingReader>;
  matcher(): Promise<SyntaxMatcher>;
  /** A note for a script that looks as if its author meant it to have this syntax. */
  adviceOn?(code: CodeText): string | undefined;
  /** The same for a block that names a mode other than the default one. */
  adviceOnMode?(code: CodeText): string | undefined;
  /** Drops those of its unmarked blocks that need not run. It gives the page's other blocks in the same order. */
  select?(blocks: readonly Block[]): Block[];
  /**
   * Adds what an example can only learn from the other blocks of its page, or from the project. It gives the same blocks
   * in the same order.
   *
   * @param file The absolute path of the page.
   */
  link?(blocks: readonly Block[], file: string, project: Project): Block[] | Promise<Block[]>;
}
