/** The number of insertions, deletions, changes and swaps of neighbours that turn `a` into `b`. */
export function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const change = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        change,
        swapped ? rows[i - 2][j - 2] + 1 : change,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The name closest to `word`, if one is at most `limit` edits away. */
export function nearest(word: string, names: Iterable<string>, limit: number): string | undefined {
  let best: string | undefined;
  for (const name of names) {
    if (Math.abs(name.length - word.length) > limit) continue;
    const distance = editDistance(word.toLowerCase(), name);
    if (distance > limit) continue;
    best = name;
    limit = distance - 1;
  }
  return best;
}

/** ` Did you mean "…"?` for the end of a message, or nothing when no name is near. */
export function suggestion(word: string, names: Iterable<string>): string {
  const name = nearest(word, names, Math.min(4, Math.max(2, Math.ceil(word.length / 3))));
  return name === undefined ? "" : ` Did you mean "${name}"?`;
}
