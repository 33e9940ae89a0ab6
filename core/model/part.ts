/** The pieces that a page's text is cut into. */

/** Where a fence or a short form stands: inside which quotes, list items and indents. */
export interface Margin {
  /** What precedes it on its first line. */
  lead: string;
  /** What precedes its further lines: the lead, with list markers blanked. */
  prefix: string;
}

/** A fenced code block, or with no marker an indented one. */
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
export interface Span {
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
  /** The index of the body's first line. Default: the one after `start`. */
  bodyStart?: number;
  /**
   * What makes it a block, if not its own header: a comment above it, the comment that it stands in, or nothing but
   * the parameter `transcripts` or its file's format.
   */
  markedBy?: "comment" | "hiding" | "nothing";
  /** The line after the output region that `lp update` wrote below the block, else `end`. */
  regionEnd: number;
}

export type Part = ProsePart | FrontMatterPart | CodePart | BlockPart;

/** The lines that open and close a region, as lp writes them. It reads both spellings on any page. */
export const regionMarkers = (isMdx: boolean): [start: string, end: string] =>
  isMdx ? ["{/* lp:output */}", "{/* lp:end */}"] : ["<!-- lp:output -->", "<!-- lp:end -->"];

const [HTML, MDX] = [regionMarkers(false), regionMarkers(true)];

export const opensRegion = (text: string): boolean => text === HTML[0] || text === MDX[0];

export const closesRegion = (text: string): boolean => text === HTML[1] || text === MDX[1];

/** The lines of a code block, and how to write others in their place. */
export interface Listing {
  /** The index of the first line inside. */
  start: number;
  body: string[];
  /** What precedes each line. */
  prefix: string;
  /** The fence around it. Empty for indented code and the like. */
  marker: string;
}
