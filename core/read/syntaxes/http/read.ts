/** Reads requests, each with the response below it. The next request follows an empty line, or a line of `###`. */
import type { BodyLocation, CodeText, ReadTranscript, SyntaxContext } from "../../../model/syntax.ts";
import type { Example } from "../../../model/transcript.ts";
import { rangeOfLines } from "../common/split_examples.ts";
import { REQUEST_LINE, SEPARATOR, STATUS_LINE } from "./start_line_patterns.ts";

/** The indexes of the request lines. Within the body of a request, only a separator starts another. */
function requestStartsIn(lines: readonly string[]): number[] {
  const starts: number[] = [];
  let state: "between" | "request" | "response" = "between";
  for (const [i, line] of lines.entries()) {
    const mayStart: boolean = state === "between" || (state === "response" && !lines[i - 1].trim());
    if (mayStart && REQUEST_LINE.test(line)) starts.push(i), state = "request";
    else if (
      SEPARATOR.test(line) &&
      REQUEST_LINE.test(lines.slice(i + 1, i + 9).find((next) => /^[^#\s]/.test(next)) ?? "")
    ) {
      state = "between";
    } else if (state === "request" && STATUS_LINE.test(line)) state = "response";
  }
  return starts;
}

function exampleAt(lines: readonly string[], from: number, to: number, location: BodyLocation): Example {
  // The separator and the comments above the next request are part of neither.
  while (to < lines.length && /^(#|\s*$)/.test(lines[to - 1])) to--;
  const status = lines.slice(from, to).findIndex((line) => STATUS_LINE.test(line));
  const start = status < 0 ? to : from + status;
  const request = lines.slice(from, start);
  return {
    cmd: request.join("\n").trimEnd(),
    params: {},
    typed: request.map((text) => ({ prompt: "", text })),
    line: location.lineOf(from),
    start,
    lines: lines.slice(start, to),
    indent: "",
    range: rangeOfLines(lines, start, to, location),
  };
}

/** Gives undefined if a plugin of the project has the mode's name, or if there is no request. */
export function read(
  { lines, mode }: CodeText,
  location: BodyLocation,
  context: SyntaxContext,
): Promise<ReadTranscript | undefined> {
  const starts = context.isBuiltIn?.(mode!) === false ? [] : requestStartsIn(lines);
  const examples = starts.map((from, i) => exampleAt(lines, from, starts[i + 1] ?? lines.length, location));
  return Promise.resolve(
    starts.length ? { prompt: "", preamble: lines, examples } : undefined,
  );
}
