/** Short enough that what is made for one stretch dies young, and never reaches the old heap. */
const STRETCH = 1 << 14;

/**
 * Changes a text some whole lines at a time, so that a long one never becomes an object for each of its parts.
 *
 * @param newline What stands between two stretches, for the line feed at which they were cut.
 */
export function changeLines(text: string, change: (lines: string) => string, newline = "\n"): string {
  if (text.length <= STRETCH) return change(text);
  let changed = "";
  for (let from = 0, to = 0; to >= 0; from = to + 1) {
    to = text.indexOf("\n", from + STRETCH);
    changed += to < 0 ? change(text.slice(from)) : change(text.slice(from, to)) + newline;
  }
  return changed;
}
