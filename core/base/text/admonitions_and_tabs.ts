/** The first lines of MkDocs Material's admonitions and tabs. Their content follows, indented by four spaces. */

const ADMONITION = /^(!!!|\?\?\?\+?) *([\w-]*):? *(.*)$/;
const QUOTED_TITLE = /^([\w -]*)(?:"(.*)"|'(.*)')$/;
const PLACEMENT = /^(inline ?)?(end)?$/;
const TAB = /^===([!+]{0,2}) +(?:"(.*)"|'(.*)')$/;

export interface Admonition {
  /** `!!!`, `???` or `???+`. */
  marker: string;
  /** As written, such as `note`. */
  kind: string;
  /** Further classes, such as `inline`. */
  classes: string[];
  /** Undefined when none is written. */
  title?: string;
}

export interface Tab {
  title: string;
  /** Whether it starts a set of its own, even right below another. */
  startsSet: boolean;
  isSelected: boolean;
}

const wordsOf = (text: string): string[] => text.split(" ").filter(Boolean);

/** The title of an admonition that has none. */
export const defaultTitle = (kind: string): string => kind[0].toUpperCase() + kind.slice(1);

/** @param line Without its indent. */
export function readAdmonition(line: string): Admonition | undefined {
  const [, marker, kind, rest] = ADMONITION.exec(line.trimEnd()) ?? [];
  if (!marker) return undefined;
  const [, classes, double, single] = QUOTED_TITLE.exec(rest) ?? [];
  if (!kind && !(marker.startsWith("?") && double)) return undefined;
  const header = { marker, kind: kind || "note" };
  if (classes !== undefined) return { ...header, classes: wordsOf(classes), title: double ?? single };
  // Words without quotes are classes to MkDocs, and a title to most who write them.
  return PLACEMENT.test(rest)
    ? { ...header, classes: wordsOf(rest) }
    : { ...header, classes: [], title: rest };
}

/** @param line Without its indent. */
export function readTab(line: string): Tab | undefined {
  const [, flags, double, single] = TAB.exec(line.trimEnd()) ?? [];
  if (flags === undefined) return undefined;
  return { title: double ?? single, startsSet: flags.includes("!"), isSelected: flags.includes("+") };
}
