/** The spans that a format cuts a page into. */

/** The quote marks, list markers and indent at the left of a code block. */
export interface Margin {
  /** The text before the code block on its first line. */
  readonly lead: string;
  /** The text before each further line. It is the lead with spaces in place of list markers. */
  readonly prefix: string;
}

/** A code block. Indented code, and code in a format without fences, has an empty marker. */
export interface Fence extends Margin {
  /** The backticks or tildes that open it. */
  readonly marker: string;
  /** The text after the marker. */
  readonly info: string;
  /** The title that a directive gives it outside the info string, such as `:caption:`. */
  readonly caption?: string;
  /** The lines inside, without the margin. */
  readonly body: readonly string[];
  /** The index of the line after it. */
  readonly end: number;
  readonly closed: boolean;
  /** Whether it contains another fence, whose closing line a CommonMark renderer would take for the end of this one. */
  readonly nested: boolean;
  /** How many lines of options stand between the marker and the body. Default: 0. */
  readonly skippedLines?: number;
  /** If its own closing line seems to be missing: the index of the line that opens the code block which it runs into. */
  readonly runsInto?: number;
}

/** The lines of a page from index `start` up to, but not including, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface ProsePart extends Span {
  readonly kind: "prose";
}

export interface FrontMatterPart extends Span {
  readonly kind: "front-matter";
}

/** A code block that is shown and does not run. */
export interface CodePart extends Span {
  readonly kind: "code";
  readonly fence: Fence;
  /** The index of the first line of the body. Default: the line after the marker, or `start` without one. */
  readonly bodyStart?: number;
  /**
   * Whether it runs without a mark only under the parameter `examples`, and not under `transcripts`. Default: false.
   */
  readonly needsExamples?: boolean;
  /** The index of the line above which a comment must stand to mark it. Default: `start`. */
  readonly markLine?: number;
}

/** A block as it is written, before its parameters are read. */
export interface BlockPart extends Span, Margin {
  readonly kind: "block";
  /** It is undefined for the short form, which is a single line such as `` `lp:show_file fn=a.txt` ``. */
  readonly fence?: Fence;
  /** The info string, or the short form without its backticks. */
  readonly header: string;
  readonly lang: string;
  /** The name after `lp:`. */
  readonly mode?: string;
  /** The rest of the header. */
  readonly parameters: string;
  /** The index of the first line of the body. Default: the line after `start`. */
  readonly bodyStart?: number;
  /**
   * What makes it a block, where that is not its own header. `comment`: a comment above it. `hiding`: it stands inside
   * a comment. `format`: its place says that it is a test, as a directive of Sphinx does.
   * `nothing`: it has no mark, and runs because of its format or of a parameter such as `transcripts`.
   */
  readonly markedBy?: "comment" | "hiding" | "format" | "nothing";
  /** The index of the line after the output region below the block. Without a region, it equals `end`. */
  readonly regionEnd: number;
}

export type Part = ProsePart | FrontMatterPart | CodePart | BlockPart;

/** What decides how text must be escaped in a string literal of a source file. */
export interface StringLiteral {
  /** The quotes that close it. */
  readonly quotes: string;
  /** Whether a backslash in it is only a backslash. */
  readonly isRaw: boolean;
  /** Whether the closing quotes stand on the last line of the listing. */
  readonly endsOnLastLine: boolean;
  /** Whether only ASCII may be written, because the file declares an encoding other than UTF-8. */
  readonly isAscii: boolean;
}

/** The lines of a page that hold expected output, with what `lp update` must know to write other lines there. */
export interface Listing {
  /** The index of the first line. */
  readonly start: number;
  /** The lines, without the prefix. */
  readonly body: readonly string[];
  /** The text before each line. */
  readonly prefix: string;
  /** The fence around the lines. It is empty where there is no fence. */
  readonly marker: string;
  /** The source of a pattern for lines that the format would read as markup if they were written here. Default: none. */
  readonly reserved?: string;
  /** The string literal that it stands in, if it is in a docstring. */
  readonly literal?: StringLiteral;
  /** Whether empty lines at its start and end would not be part of it, as in indented code. Default: false. */
  readonly dropsOuterBlanks?: boolean;
  /** Whether an indent that all of its lines have would not be part of them. Default: false. */
  readonly dropsCommonIndent?: boolean;
  /** How many lines of options stand between the opening marker and the first line. Default: 0. */
  readonly skippedLines?: number;
  /** Whether an empty line of output needs the prefix and the indent too. Default: false. */
  readonly indentsBlanks?: boolean;
}

/** The header fields of a block that has no header, such as a transcript in a docstring. */
export const NO_HEADER = {
  lead: "",
  prefix: "",
  header: "",
  lang: "",
  parameters: "",
  markedBy: "nothing",
} as const;
