/** Patterns for the first lines of HTTP requests and responses, as pages write them. */

export const REQUEST_LINE = /^(?!HTTP\/)[A-Z]+ +(?:\/|\*|https?:\/\/|<)\S*(?: +HTTP\/[\d.]+)?\s*$/;
/** Matches a status line. The groups are the text before the status code, the code, and the reason phrase. */
export const STATUS_LINE = /^(HTTP\/[\d.]+ +)(\d{3})\b(.*)/;
/** Matches the line that separates two requests in the files of HTTP clients. */
export const SEPARATOR = /^###/;

export const firstLineOf = (lines: readonly string[]): string =>
  lines.find((line) => line.trim())?.trim() ?? "";
