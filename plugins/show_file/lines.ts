import { BlockFailure } from "../../core/contract/mod.ts";

/** A range of line numbers, counted from 1. Both ends are included. */
type SelectedLines = [first: number, last: number];

/** Parses `lines`. The ranges are sorted, and those that overlap or touch are merged. */
function rangesOf(written: string): SelectedLines[] {
  const ranges = written.split(",").map((part): SelectedLines => {
    const [, first, dash, last] = /^(?=.*\d)(\d*)(-?)(\d*)$/.exec(part.trim()) ?? [];
    const range: SelectedLines = [Number(first || 1), Number(dash ? last || Infinity : first)];
    if (range[0] >= 1 && range[1] >= range[0]) return range;
    throw new BlockFailure(
      `Cannot use lines="${written}": expected lines from 1, as in 3-9, 5, 12- or 1-2,8-9`,
    );
  });
  const merged: SelectedLines[] = [];
  for (const range of ranges.sort(([a], [b]) => a - b)) {
    const previous = merged.at(-1);
    if (previous && range[0] <= previous[1] + 1) previous[1] = Math.max(previous[1], range[1]);
    else merged.push(range);
  }
  return merged;
}

/** The lines that `written` names, and the shell command that picks the same ones. */
export function selectLines(
  text: string,
  written: string,
  name: string,
): { content: string; filter: string } {
  const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const ranges = rangesOf(written);
  if (ranges.some(([first]) => first > lines.length)) {
    const length = lines.length === 1 ? "1 line" : `${lines.length} lines`;
    throw new BlockFailure(`Cannot show lines ${written} of "${name}": it has ${length}`);
  }
  const script = ranges.map(([first, last]) =>
    first === last ? `${first}p` : `${first},${last === Infinity ? "$" : last}p`
  );
  return {
    content: ranges.flatMap(([first, last]) => lines.slice(first - 1, last)).join(""),
    filter: `sed -n '${script.join(";")}'`,
  };
}
