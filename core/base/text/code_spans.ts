/** Matches each of markdown's code spans on a line. Its first group is the backticks. */
export const CODE_SPAN = /(?<![`\\])(`+)(?!`).*?(?<!`)\1(?!`)/g;

export function withoutCodeSpans(line: string): string {
  return line.replace(CODE_SPAN, "");
}
