/** The language that an info string names, as in `python title="a.py"` or `{ .python }`. */
export function languageOf(info: string): string {
  return /^(?:\{\s*\.?)?([\w+#.-]*)/.exec(info.trim())![1];
}
