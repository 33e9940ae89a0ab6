/**
 * Applies a diff as documentation shows it: with or without a header and line numbers. Each hunk must fit in exactly one
 * place. The library `diff` does not serve here, since it needs line counts, and takes the nearest of several places.
 */

/** Why a diff does not fit. */
export interface DiffMisfit {
  reason: string;
  /** The index of the diff's line at which the hunk starts. */
  index: number;
}

interface DiffLine {
  sign: "+" | "-" | " ";
  text: string;
}

/** Consecutive lines of a diff, as they are written. */
interface Hunk {
  index: number;
  lines: string[];
}

const HEADER = /^(diff |index |(new|old|deleted) (file )?mode |=====|Index: )/;
/** A line of context that stands for lines which the page leaves out. */
const OMISSION = /^\s*(?:\/\/|#|--|\/\*|<!--)?\s*(?:\.\.\.|…)\s*(?:\*\/|-->)?\s*$/;

const signOf = (line: string): DiffLine["sign"] => line[0] === "+" || line[0] === "-" ? line[0] : " ";

/**
 * The ways in which authors write the margin of a diff, which holds the `+` and `-` signs. lp uses the first that
 * fits the file.
 */
const MARGINS: ((line: string) => string | undefined)[] = [
  // The sign has a column of its own.
  (line) => /^([-+ ]|$)/.test(line) ? line.slice(1) : undefined,
  // A space follows the sign.
  (line) => /^([-+ ]( |$)|$)/.test(line) ? line.slice(2) : undefined,
  // Context has no margin, and the sign stands before the line.
  (line) => signOf(line) === " " ? line : line.slice(1),
  // Context has no margin, and the sign takes the place of the line's first space.
  (line) => signOf(line) === " " ? line : line.replace(/^./, " "),
  // Context has no margin, and a space follows the sign.
  (line) => signOf(line) === " " ? line : line.replace(/^. ?/, ""),
];

/** Splits lines at those for which `isBreak` holds, and keeps the pieces that change something. */
function splitHunk({ index, lines }: Hunk, isBreak: (line: string) => boolean): Hunk[] {
  const hunks: Hunk[] = [{ index, lines: [] }];
  for (const [i, line] of lines.entries()) {
    if (isBreak(line)) hunks.push({ index: index + i + 1, lines: [] });
    else if (!line.startsWith("\\ ")) hunks.at(-1)!.lines.push(line);
  }
  return hunks.filter(({ lines }) => lines.some((line) => signOf(line) !== " "));
}

function hunksOf(diff: string): Hunk[] {
  const lines = diff.trimEnd().split("\n");
  let index = Math.max(0, lines.findIndex((line) => line.trim() && !HEADER.test(line)));
  if (lines[index].startsWith("--- ") && lines[index + 1]?.startsWith("+++ ")) index += 2;
  return splitHunk({ index, lines: lines.slice(index) }, (line) => line.startsWith("@@"));
}

/** The indexes at which the wanted lines stand in the file. Spaces at the end of a line make no difference. */
function placesOf(wanted: readonly string[], file: readonly string[]): number[] {
  const [trimmed, lines] = [wanted, file].map((list) => list.map((line) => line.trimEnd()));
  return [...lines.keys()].filter((start) => trimmed.every((line, i) => lines[start + i] === line));
}

/** The file's lines with one hunk applied. */
function applyHunk(file: readonly string[], hunk: Hunk, ending: string): string[] | DiffMisfit {
  const { index, lines } = hunk;
  for (const textOf of MARGINS) {
    if (lines.some((line) => textOf(line) === undefined)) continue;
    const changes = lines.map((line): DiffLine => ({ sign: signOf(line), text: textOf(line)! }));
    const wanted = changes.filter(({ sign }) => sign !== "+").map(({ text }) => text);
    if (!wanted.length && file.length) {
      return { index, reason: "it has no context that says where its lines go" };
    }
    const places = wanted.length ? placesOf(wanted, file) : [0];
    if (places.length > 1) {
      const found = places.slice(0, 5).map((place) => place + 1).join(", ");
      return {
        index,
        reason: `its context is found ${places.length} times, at lines ${found}. Show more of it`,
      };
    }
    if (!places.length) continue;
    let at = places[0];
    const changed = changes.flatMap(({ sign, text }) => {
      if (sign === "+") return [text + ending];
      return sign === " " ? [file[at++]] : (at++, []);
    });
    return [...file.slice(0, places[0]), ...changed, ...file.slice(at)];
  }
  const pieces = lines.some((line) => OMISSION.test(line))
    ? splitHunk(hunk, (line) => OMISSION.test(line))
    : [];
  if (pieces.length) return applyHunks(file, pieces, ending);
  return { index, reason: "the file does not have the lines that the diff keeps and removes" };
}

function applyHunks(file: readonly string[], hunks: readonly Hunk[], ending: string): string[] | DiffMisfit {
  let lines = [...file];
  for (const hunk of hunks) {
    const applied = applyHunk(lines, hunk, ending);
    if (!Array.isArray(applied)) return applied;
    lines = applied;
  }
  return lines;
}

/** The text with the diff applied. It keeps its byte order mark, its line endings, and the lack of a final newline. */
export function applyDiff(text: string, diff: string): { text: string } | DiffMisfit {
  const hunks = hunksOf(diff);
  if (!hunks.length) return { index: 0, reason: 'no line of it starts with "+" or "-"' };
  const mark = text.startsWith("\ufeff") ? "\ufeff" : "";
  const ending = text.includes("\r\n") ? "\r\n" : "\n";
  const lacksNewline = text !== mark && !text.endsWith("\n");
  const lines = (text.slice(mark.length) + (lacksNewline ? ending : "")).match(/[^\n]*\n/g) ?? [];
  const applied = applyHunks(lines, hunks, ending);
  if (!Array.isArray(applied)) return applied;
  const joined = applied.join("");
  return { text: mark + (lacksNewline ? joined.replace(/\r?\n$/, "") : joined) };
}
