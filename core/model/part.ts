/** The pieces that a page's text is cut into. */

/** Where a fence or a short form stands: inside which quotes, list items and indents. */
export interface Margin {
  /** What precedes it on its first line. */
  lead: string;
  /** What precedes its further lines: the lead, with list markers blanked. */
  prefix: string;
}

/** A fenced code block. */
export interface Fence extends Margin {
  marker: string;
  info: string;
  /** The lines inside, without the margin. */
  body: string[];
  /** The index of the line after it. */
  end: number;
  closed: boolean;
  /** Whether it shows a fence that a CommonMark renderer would take for its end. */
  nested: boolean;
}

/** The lines `start` to `end` (exclusive) of a page, counted from 0. */
interface Span {
  start: number;
  end: number;
}

export interface ProsePart extends Span {
  kind: "prose";
}

export interface FrontMatterPart extends Span {
  kind: "front-matter";
}

/** A fence that is only shown. */
export interface CodePart extends Span {
  kind: "code";
  fence: Fence;
}

/** A block as it is written, before its parameters are read. */
export interface BlockPart extends Span, Margin {
  kind: "block";
  /** Undefined for the short form. */
  fence?: Fence;
  /** The info string, or the short form without its backticks. */
  header: string;
  lang: string;
  /** What follows `lp:`. */
  mode?: string;
  parameters: string;
  /** The line after the output region that `lp update` wrote below the block, else `end`. */
  regionEnd: number;
}

export type Part = ProsePart | FrontMatterPart | CodePart | BlockPart;

export const REGION_START = "<!-- lp:output -->";

export const REGION_END = "<!-- lp:end -->";
