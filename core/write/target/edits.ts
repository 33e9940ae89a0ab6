/** Changes to some lines of a text, which leave every other character as it is. */
import { longerRun } from "../../base/text/escape.ts";
import type { Listing } from "../../model/part.ts";

export interface Edit {
  /** The indexes of the first line to replace and of the line after the last. */
  start: number;
  end: number;
  /** New lines, and the indexes of old ones that stay. */
  lines: (string | number)[];
}

export const linesOfText = (text: string): string[] => text.split(/\r\n|\r|\n/);

/** A line owns the line end before it, so the file's last line keeps its own, or its lack of one. */
export function withEdits(text: string, edits: readonly Edit[]): string {
  const pieces = text.split(/(\r\n|\r|\n)/);
  const endBefore = (line: number): string => line ? pieces[2 * line - 1] ?? pieces[1] ?? "\n" : "";
  const edited: string[] = [];
  let at = 0;
  for (const { start, end, lines } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    edited.push(pieces.slice(at, Math.max(0, 2 * start - 1)).join(""));
    let next = start;
    for (const [i, line] of lines.entries()) {
      if (typeof line === "number") next = line;
      edited.push(
        endBefore(Math.min(next++, Math.max(start, end - 1)) || Math.sign(i)),
        typeof line === "number" ? pieces[2 * line] : line,
      );
    }
    at = 2 * end - 1;
  }
  return edited.join("") + pieces.slice(at).join("");
}

/** A line of a code block, inside its container. */
export function inPrefix(line: string, prefix: string): string {
  return line ? prefix.replace(/>$/, "> ") + line : prefix.trimEnd();
}

/** Makes a code block's fence longer, if one of these new lines could be taken for its end or for another fence. */
export function fenceEdits(
  { start, body, marker }: Listing,
  added: readonly string[],
  lines: readonly string[],
): Edit[] {
  const runs = marker
    ? added.map((line) => /^[`~]*/.exec(line.trimStart())![0]).filter((run) => run.startsWith(marker))
    : [];
  if (!runs.length) return [];
  const longer = longerRun(runs.join("\n"), marker[0] as "`" | "~", marker.length);
  return [start - 1, start + body.length].map((i) => ({
    start: i,
    end: i + 1,
    lines: [lines[i].replace(/`{3,}|~{3,}/, (run) => run.length > longer.length ? run : longer)],
  }));
}
