/** At most `count` items, evenly apart. The last is always among them. */
export function sampleEvenly<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, i) => items[Math.ceil((i + 1) * items.length / count) - 1]);
}
