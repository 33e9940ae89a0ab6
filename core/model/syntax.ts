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

/** Splits a body into its examples. A body that makes no sense gives a transcript with an `error`. */
export interface SyntaxReader {
  read(code: CodeText, location: BodyLocation): Omit<Transcript, "notation" | "traits">;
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
  /** Whether a body has this syntax. lp asks it of every code block, so it must be quick. */
  recognizes(code: CodeText): boolean;
  reader(): Promise<SyntaxReader>;
  matcher(): Promise<SyntaxMatcher>;
  /** A note for a script that looks as if its author meant it to have this syntax. */
  adviceOn?(code: CodeText): string | undefined;
  /**
   * Adds what an example can only learn from the other blocks of its page, or from the project. It gives the same blocks
   * in the same order.
   *
   * @param file The absolute path of the page.
   */
  link?(blocks: readonly Block[], file: string, project: Project): Block[] | Promise<Block[]>;
}
