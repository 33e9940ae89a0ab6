/**
 * Parses the first line of an admonition or a tab in MkDocs Material's syntax. The content follows that line, indented
 * by four spaces.
 */

const ADMONITION = /^(!!!|\?\?\?\+?) *([\w-]*):? *(.*)$/;
const QUOTED_TITLE = /^([\w -]*)(?:"(.*)"|'(.*)')$/;
const PLACEMENT = /^(inline ?)?(end)?$/;
const TAB = /^===([!+]{0,2}) +(?:"(.*)"|'(.*)')$/;

export interface Admonition {
  /** `!!!`, `???` or `???+`. */
  marker: string;
  /** The kind as it is written, such as `note`. */
  kind: string;
  /** Further classes, such as `inline`. */
  classes: string[];
  /** The title, or undefined if none is written. */
  title?: string;
}

export interface Tab {
  title: string;
  /** Whether the tab starts a new set of tabs, even directly below another tab. */
  startsSet: boolean;
  isSelected: boolean;
}

const wordsOf = (text: string): string[] => text.split(" ").filter(Boolean);

/** The title that is shown for an admonition without one. */
export const defaultTitle = (kind: string): string => kind[0].toUpperCase() + kind.slice(1);

/** @param line The line without its indent. */
export function readAdmonition(line: string): Admonition | undefined {
  const [, marker, kind, rest] = ADMONITION.exec(line.trimEnd()) ?? [];
  if (!marker) return undefined;
  const [, classes, double, single] = QUOTED_TITLE.exec(rest) ?? [];
  if (!kind && !(marker.startsWith("?") && double)) return undefined;
  const header = { marker, kind: kind || "note" };
  if (classes !== undefined) return { ...header, classes: wordsOf(classes), title: double ?? single };
  // MkDocs reads words without quotes as classes, but most authors mean them as a title.
  return PLACEMENT.test(rest)
    ? { ...header, classes: wordsOf(rest) }
    : { ...header, classes: [], title: rest };
}

/** @param line The line without its indent. */
export function readTab(line: string): Tab | undefined {
  const [, flags, double, single] = TAB.exec(line.trimEnd()) ?? [];
  if (flags === undefined) return undefined;
  return { title: double ?? single, startsSet: flags.includes("!"), isSelected: flags.includes("+") };
}
