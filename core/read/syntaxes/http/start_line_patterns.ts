/** The first lines of HTTP's messages, as pages write them. */

export const REQUEST_LINE = /^(?!HTTP\/)[A-Z]+ +(?:\/|\*|https?:\/\/|<)\S*(?: +HTTP\/[\d.]+)?\s*$/;
/** Its groups are what stands before the status code, the code, and the reason. */
export const STATUS_LINE = /^(HTTP\/[\d.]+ +)(\d{3})\b(.*)/;
/** What separates two requests in the files of HTTP clients. */
export const SEPARATOR = /^###/;

export const firstLineOf = (lines: readonly string[]): string =>
  lines.find((line) => line.trim())?.trim() ?? "";
