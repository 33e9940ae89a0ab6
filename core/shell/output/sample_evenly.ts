/** Returns at most `count` evenly spaced items. The last item is always included. */
export function sampleEvenly<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, i) => items[Math.ceil((i + 1) * items.length / count) - 1]);
}
