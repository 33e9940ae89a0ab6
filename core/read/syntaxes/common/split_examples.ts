/** Splits a transcript with prompts into its commands and the expected output below each. */
import { type Diagnostic, InputError, messageOf } from "../../../base/problem.ts";
import type { Range } from "../../../base/range.ts";
import { LENIENT_PARAMETERS, lenientParam } from "../../../model/parameters.ts";
import type { BodyLocation, SyntaxReader } from "../../../model/syntax.ts";
import type { Example } from "../../../model/transcript.ts";
import type { Params } from "../../../model/value.ts";
import { compilePattern } from "../../../shell/output/user_regex.ts";
import { LONE_ANNOTATION } from "../../../shell/syntax/recognize_commands_without_parser.ts";
import { variationRulesOf } from "../../../model/varying_values.ts";
import { kindNamed } from "../../../shell/match/varying_value_kinds.ts";
import { parseParams } from "../../header/parse_header.ts";
import { isBlankOrComment } from "./transcript_detection.ts";

/** The ` (re)` that ends a pattern. A remark may follow it. */
const PATTERN_END = / \(re\)(?:\s+#(?:\s|$)|\s*$)/;
const ASKS_FOR_HELP = /(?:^|\s)(?:--)?help(?:[\s(]|$)/;
const HELP_HEADING = /^\s*(?:usage|examples?|synopsis)(?:\s*:|\s*$)/i;

/** A command without its output. */
export interface PromptedCommand extends Pick<Example, "cmd" | "typed" | "flags" | "error" | "isIdle"> {
  /** The text behind each of its `# lp:` comments. */
  annotations: string[];
}

/**
 * Reads the command whose prompt is on `lines[start]`.
 *
 * @throws {InputError} When the command is incomplete or invalid.
 */
export type CommandReader = (lines: readonly string[], start: number, prompt: string) => PromptedCommand;

/** An example whose output is still being collected. */
type OpenExample = Example & { lines: string[] };

/** @throws {InputError} For a `match`, `tolerance` or `vary` that lp cannot use. */
export function withKnownMatch(params: Params): Params {
  for (const key of ["match", "tolerance", "vary"]) {
    if (!(key in params) || lenientParam(params, key) !== undefined) continue;
    throw new InputError(
      `Cannot use ${key}=${JSON.stringify(params[key])}: expected ${LENIENT_PARAMETERS[key].wants}`,
    );
  }
  for (const kind of variationRulesOf(params).vary || []) kindNamed(kind);
  return params;
}

/** @throws {InputError} For parameters that cannot be read, or a `match` that lp does not know. */
export function statementParams(annotations: readonly string[], { presets }: BodyLocation): Params {
  return withKnownMatch(parseParams(annotations.join(" "), presets));
}

/** The error for the first ` (re)` line that is not a valid regular expression. */
export function badPattern(lines: readonly string[], lineOf: BodyLocation["lineOf"]): Diagnostic | undefined {
  for (const [i, line] of lines.entries()) {
    const source = line.slice(0, Math.max(0, line.search(PATTERN_END)));
    try {
      if (source) compilePattern(source);
    } catch (error) {
      const message = messageOf(error).replace(`"re:${source}"`, () => `the pattern "${source}"`);
      return { line: lineOf(i), message };
    }
  }
}

/** The range of the body's lines from `start` up to `end`. For no lines, it is the end of the line above. */
export function rangeOfLines(
  body: readonly string[],
  start: number,
  end: number,
  { rangeOf }: BodyLocation,
): Range | undefined {
  const last: [number, number] = [end - 1, body[end - 1]?.length ?? 0];
  return rangeOf(start < end ? [start, 0] : last, last);
}

/** Takes the indent of each prompt off its output, unless the page indents only the prompts. */
function withoutIndents(examples: readonly Example[]): Example[] {
  const isOutputIndented = examples.every(({ lines, indent }) =>
    lines.every((line) => line.startsWith(indent) || isBlankOrComment(line))
  );
  return examples.map((example) => {
    const indent = isOutputIndented ? example.indent : "";
    const lines = example.lines.map((line) =>
      line.startsWith(indent) ? line.slice(indent.length) : line.trimStart()
    );
    return { ...example, indent, lines };
  });
}

/** Returns an error if these lines end in a `# lp:` comment below the output, where it belongs to no command. */
function strayAnnotation(lines: readonly string[], lineOf: BodyLocation["lineOf"]): Diagnostic | undefined {
  const last = lines.findLastIndex((line) => LONE_ANNOTATION.test(line) || !isBlankOrComment(line));
  const message = 'This "# lp:" comment belongs to no command. Put it behind one, or right below it';
  return LONE_ANNOTATION.test(lines[last] ?? "") ? { line: lineOf(last), message } : undefined;
}

/** @param prompt Matches the start of a line that is a command. Its group 1 is the indent. */
export function splitExamples(
  lines: readonly string[],
  prompt: RegExp,
  readCommand: CommandReader,
  location: BodyLocation,
): ReturnType<SyntaxReader["read"]> {
  const preamble: string[] = [];
  const examples: OpenExample[] = [];
  const failed = (error: Diagnostic) => ({ prompt: prompt.source, preamble: lines, examples: [], error });
  let isInHelp = false;
  for (let i = 0; i < lines.length;) {
    const [written, indent] = prompt.exec(lines[i]) ?? [];
    // The help text of a program has examples of its own. They are output, and they are indented.
    if (written === undefined || (isInHelp && indent.length > examples.at(-1)!.indent.length)) {
      isInHelp ||= examples.length > 0 && HELP_HEADING.test(lines[i]);
      (examples.at(-1)?.lines ?? preamble).push(lines[i++]);
      continue;
    }
    const line = location.lineOf(i);
    try {
      const { annotations, ...command } = readCommand(lines, i, written);
      i += command.typed.length;
      while (LONE_ANNOTATION.test(lines[i] ?? "")) annotations.push(lines[i++].replace(LONE_ANNOTATION, ""));
      isInHelp = ASKS_FOR_HELP.test(command.cmd);
      examples.push({
        ...command,
        params: statementParams(annotations, location),
        line,
        start: i,
        lines: [],
        indent,
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return failed({ line, message: error.message });
    }
  }
  let error = strayAnnotation(preamble, location.lineOf);
  for (const { lines, start } of examples) {
    const lineOf = (index: number): number => location.lineOf(start + index);
    error ??= strayAnnotation(lines, lineOf) ?? badPattern(lines, lineOf);
  }
  if (error) return failed(error);
  const located = examples.map((example) => ({
    ...example,
    range: rangeOfLines(lines, example.start, example.start + example.lines.length, location),
  }));
  return { prompt: prompt.source, preamble, examples: withoutIndents(located) };
}
