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
 * Drops the `> ` that marks continuation lines. Whether a line is one depends on the grammar, and the grammar on
 * the markers. So all are dropped at first, and those that no construct accounts for are put back.
 */
function withoutMarkers(written: readonly string[], compat: boolean): ParsedLines {
  const dropped = new Set(written.keys().filter((i) => i > 0 && MARKER.test(written[i])));
  for (;;) {
    const lines = written.map((line, i) => dropped.has(i) ? line.slice(2) : line);
    // Keys are no shell, and may hold a lone quote.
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
    // Past a syntax error the outline cannot be trusted, so those lines get another look.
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

/** Cuts `written`, from the index `from` on, with the full grammar. */
export function splitByGrammar(written: readonly string[], from: number, compat: boolean): SplitBody {
  const reading = withoutMarkers(written.slice(from), compat);
  const { lines } = reading;
  // A stray space after a here-document's last word cannot be seen, and is never meant.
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
  // The parser may give up without a statement to show for it, or blame the very end for one that never closed.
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
