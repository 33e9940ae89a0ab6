/** Finds the examples in one doc comment. */
import type { CommentLine } from "./doc_comments.ts";

/** A fence in a doc comment, or the text of an `@example` that has none. */
export interface DocCode {
  /** The index in the file of the line with its fence or its tag. */
  start: number;
  /** The text behind its fence. Undefined if it has none. */
  info?: string;
  lines: CommentLine[];
  /** Whether its first line stands behind the tag, where it may be a title. */
  mayHaveTitle?: boolean;
}

const FENCE = /^(\s*(?:[-*+] +|\d+[.)] +)?)(`{3,}(?=[^`]*$)|~{3,})(.*)$/;
const EXAMPLE_TAG = "@example";
const TAG = /^\s*(@[a-z]\w*)(?![\w(.])[ \t]*/;

/** The line with this many more characters in its margin. */
const shifted = ({ index, margin, text }: CommentLine, count: number): CommentLine => ({
  index,
  margin: margin + text.slice(0, count),
  text: text.slice(count),
});

const hasText = ({ text }: CommentLine): boolean => text.trim() !== "";

/** The lines without the indent that they share, and without empty lines around them. */
export function trimmed(lines: readonly CommentLine[]): CommentLine[] {
  const kept = lines.slice(Math.max(0, lines.findIndex(hasText)), lines.findLastIndex(hasText) + 1);
  const indent = kept.filter(hasText).reduce(
    (least, { text }) => Math.min(least, text.search(/\S/)),
    Infinity,
  );
  return kept.map((line) => shifted(line, indent));
}

/** The lines behind a `<caption>`, which may take several lines. */
function withoutCaption(lines: CommentLine[]): CommentLine[] {
  const end = lines.findIndex(({ text }) => /<\/caption>/i.test(text));
  if (end < 0 || !/^\s*<caption>/i.test(lines.find(hasText)!.text)) return lines;
  return [
    shifted(lines[end], /^.*?<\/caption>\s*/i.exec(lines[end].text)![0].length),
    ...lines.slice(end + 1),
  ];
}

/** The description of a comment, or one of its tags. */
interface Section {
  tag?: string;
  /** The lines outside fences. */
  lines: CommentLine[];
  fences: DocCode[];
}

function sectionsOf(comment: readonly CommentLine[]): Section[] {
  const sections: Section[] = [{ lines: [], fences: [] }];
  for (let i = 0; i < comment.length; i++) {
    const [written, tag] = TAG.exec(comment[i].text) ?? [];
    if (written) sections.push({ tag, lines: [], fences: [] });
    const line = shifted(comment[i], written?.length ?? 0);
    const [, , marker, info] = FENCE.exec(line.text) ?? [];
    if (!marker) {
      sections.at(-1)!.lines.push(line);
      continue;
    }
    const first = i + 1;
    const closes = (text: string): boolean => text.startsWith(marker) && /^(`+|~+)$/.test(text);
    // A fence that is never closed ends at the next example.
    while (
      i + 1 < comment.length && !closes(comment[i + 1].text.trim()) &&
      TAG.exec(comment[i + 1].text)?.[1] !== EXAMPLE_TAG
    ) i++;
    sections.at(-1)!.fences.push({
      start: line.index,
      info: info.trim(),
      lines: trimmed(comment.slice(first, i + 1)),
    });
    if (closes(comment[i + 1]?.text.trim() ?? "")) i++;
  }
  return sections;
}

/**
 * Finds the examples of a comment. An `@example` tag is one example, however many fences it has. Each other fence is
 * an example of its own.
 */
export function examplesIn(comment: readonly CommentLine[]): DocCode[][] {
  return sectionsOf(comment).flatMap(({ tag, lines, fences }) => {
    if (tag !== EXAMPLE_TAG) return fences.map((fence) => [fence]);
    if (fences.length) return [fences];
    const [start, code] = [lines[0].index, trimmed(withoutCaption(lines))];
    return [[{ start, lines: code, mayHaveTitle: code.length > 1 && code[0].index === start }]];
  });
}
