import { ANNOTATION } from "../../core/contract/mod.ts";
import { type Lines, type Outline, outline } from "../../core/contract/syntax.ts";
import { lineAsStatement, SEND_KEYS, type SourceStatement, type SplitBody } from "./steps.ts";

const MARKER = /^>(?: |$)/;
const CONTINUED = /(?<!\\)(?:\\\\)*\\$/;

/** The lines as the shell gets them, and their outline. */
interface ParsedLines extends Outline {
  lines: string[];
}

/**
 * Removes the `> ` from continuation lines. Whether a line is a continuation depends on the parse, and the parse
 * depends on which prefixes are removed. So all are removed first, and those outside any multi-line construct are
 * put back as redirections.
 */
function withoutMarkers(written: readonly string[], compat: boolean): ParsedLines {
  const dropped = new Set(written.keys().filter((i) => i > 0 && MARKER.test(written[i])));
  for (;;) {
    const lines = written.map((line, i) => dropped.has(i) ? line.slice(2) : line);
    // A `send-keys:` line is not shell, and may hold an unmatched quote.
    const reading = {
      lines,
      ...outline(lines.map((line) => SEND_KEYS.test(line) ? withoutKeys(line) : line)),
    };
    const accounted = new Set<number>();
    for (const { first, last } of dropped.size ? reading.constructs : []) {
      let i = first + 1;
      while (i <= last && dropped.has(i)) i++;
      if (i > last) { for (i = first + 1; i <= last; i++) accounted.add(i); }
    }
    const redirects = [...dropped].filter((i) =>
      !accounted.has(i) && !(compat && CONTINUED.test(lines[i - 1]))
    );
    if (!redirects.length) return reading;
    // The outline is unreliable after a syntax error, so those lines are decided in the next pass.
    const certain = redirects.filter((i) => i <= (reading.error?.line ?? Infinity));
    for (const i of certain.length ? certain : redirects) dropped.delete(i);
  }
}

const withoutKeys = (line: string): string => line.replace(/[^\s#]/g, "x");

/** A statement ends only at a line end that no backslash continues. */
function statementLines({ commands, lines, isText }: ParsedLines): Lines[] {
  const hasComment = (i: number): boolean =>
    lines[i].matchAll(/(?<!\S)#/g).some(({ index }) => !isText(i, index));
  const goesOn = (i: number): boolean =>
    CONTINUED.test(lines[i] ?? "") && !hasComment(i) && !SEND_KEYS.test(lines[i]);
  const statements: Lines[] = [];
  for (const command of commands) {
    const previous = statements.at(-1);
    if (previous && command.last <= previous.last) continue;
    const statement = previous && command.first <= previous.last ? previous : { ...command };
    if (statement !== previous) statements.push(statement);
    statement.last = command.last;
    while (goesOn(statement.last)) statement.last++;
  }
  return statements;
}

function pieceOf({ first, last }: Lines, { lines, isText }: ParsedLines): SourceStatement {
  const annotations: string[] = [];
  const kept = lines.slice(first, last + 1).map((line, i) => {
    const found = line.matchAll(ANNOTATION).find(({ index }) => !isText(first + i, index));
    if (found) annotations.push(line.slice(found.index + found[0].length));
    return found ? line.slice(0, found.index).trimEnd() : line;
  });
  const text = kept.join("\n").trimStart();
  return { text: /\\\s+$/.test(text) ? text : text.trimEnd(), annotations, start: first, end: last + 1 };
}

/** Splits `written` into statements with the shell parser, starting at the index `from`. */
export function splitByGrammar(written: readonly string[], from: number, compat: boolean): SplitBody {
  const reading = withoutMarkers(written.slice(from), compat);
  const { lines } = reading;
  // A space after a here-document's closing word is invisible and never intended, so it is removed.
  const { line = 0, delimiter } = reading.error ?? {};
  const padded = lines.findIndex((text, i) =>
    i > line && /\s$/.test(text) && text.replace(MARKER, "").trimEnd() === delimiter
  );
  if (padded >= 0) {
    return splitByGrammar(written.with(from + padded, written[from + padded].trimEnd()), from, compat);
  }
  const statements = statementLines(reading);
  let { error } = reading;
  if (statements.at(-1)?.last === lines.length) {
    error ??= { message: "its last line ends in a backslash", line: lines.length - 1 };
  }
  // The parser may fail without returning a statement, or report an unclosed statement at the end of the text.
  const broken = error &&
    (statements.find(({ last }) => last >= error.line) ?? unfinished(statements, reading));
  const end = Math.min(error?.line ?? lines.length, broken?.first ?? Infinity);
  const pieces: SourceStatement[] = [];
  for (let i = 0, next = 0; i < end;) {
    const isShell = statements[next]?.first === i;
    const piece = isShell && !SEND_KEYS.test(lines[i])
      ? pieceOf(statements[next], reading)
      : lineAsStatement(lines[i].trim(), i);
    if (isShell) next++;
    pieces.push({ ...piece, start: from + piece.start, end: from + piece.end });
    i = piece.end;
  }
  return { pieces, error: error && { message: error.message, index: from + end } };
}

/** The last statement, if it does not parse on its own. */
function unfinished(statements: readonly Lines[], { lines }: ParsedLines): Lines | undefined {
  const last = statements.at(-1);
  return last && outline(lines.slice(last.first, last.last + 1)).error ? last : undefined;
}
