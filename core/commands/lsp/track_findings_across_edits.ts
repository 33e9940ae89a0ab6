/** The findings of a run, which the editor shows as diagnostics, and how their positions are updated after an edit. */
import type { Range, TextEdit } from "../../base/range.ts";
import type { Severity } from "./check_buffer.ts";

/** One thing that a run has found. */
export interface RunFinding {
  severity: Severity;
  /** The places to mark, each with its message. */
  marks: { range: Range; message: string }[];
  /** The edits that `lp update` would make for it, if it would make any. */
  fix?: TextEdit[];
  /** The first and last line that it is about. They include its marks and its fix. */
  first: number;
  last: number;
}

function moved(finding: RunFinding, by: number): RunFinding {
  const move = <T extends { range: Range }>({ range: { start, end }, ...rest }: T): T =>
    ({
      ...rest,
      range: { start: { ...start, line: start.line + by }, end: { ...end, line: end.line + by } },
    }) as T;
  const { marks, fix, first, last } = finding;
  return { ...finding, marks: marks.map(move), fix: fix?.map(move), first: first + by, last: last + by };
}

/**
 * Updates the positions of findings after an edit. Everything from the first to the last differing line counts as
 * changed. A finding is dropped if the change touches its lines, or the line after them, where more expected output
 * would go.
 */
export function afterEdit(
  findings: readonly RunFinding[],
  old: readonly string[],
  now: readonly string[],
): readonly RunFinding[] {
  const shorter = Math.min(old.length, now.length);
  let [above, below] = [0, 0];
  while (above < shorter && old[above] === now[above]) above++;
  if (above === old.length && above === now.length) return findings;
  while (below < shorter - above && old.at(-1 - below) === now.at(-1 - below)) below++;
  return findings.flatMap((finding) => {
    if (finding.last < above) return finding;
    return finding.first > old.length - below ? moved(finding, now.length - old.length) : [];
  });
}
