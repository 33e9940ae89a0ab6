/** Cuts a transcript into its commands and the lines below each. */
import { type Diagnostic, InputError, messageOf } from "../../../base/problem.ts";
import { LENIENT_PARAMETERS, lenientParam } from "../../../model/parameters.ts";
import type { Example, Transcript } from "../../../model/transcript.ts";
import type { Params } from "../../../model/value.ts";
import { compilePattern } from "../../../shell/output/user_regex.ts";
import { LONE_ANNOTATION } from "../../../shell/syntax/simple_commands.ts";
import { parseParams } from "../../header/parse_header.ts";
import { isAside } from "../shell/prompts.ts";

/** The sign of a pattern, which a remark may follow. */
const PATTERN_END = / \(re\)(?:\s+#(?:\s|$)|\s*$)/;
const ASKS_FOR_HELP = /(?:^|\s)(?:--)?help(?:[\s(]|$)/;
const HELP_HEADING = /^\s*(?:usage|examples?|synopsis)(?:\s*:|\s*$)/i;

/** A command, as one language's reader finds it. */
export interface Command extends Pick<Example, "cmd" | "typed" | "flags" | "isIdle"> {
  /** The text after each of its `# lp:`. */
  annotations: string[];
}

/**
 * Reads the command whose prompt is on `lines[start]`.
 *
 * @throws {InputError} When it is not whole, or makes no sense.
 */
export type CommandReader = (lines: readonly string[], start: number, prompt: string) => Command;

export interface BodyPlace {
  /** The author's line of a body's line. */
  lineOf(index: number): number;
  /** The values of `dir_repo` and `dir_project`. */
  presets: Record<string, string>;
}

/** @throws {InputError} For parameters that cannot be read, or a `match` that lp does not know. */
export function statementParams(annotations: readonly string[], { presets }: BodyPlace): Params {
  return withKnownMatch(parseParams(annotations.join(" "), presets));
}

/** @throws {InputError} For a `match` that lp does not know. */
export function withKnownMatch(params: Params): Params {
  if (!("match" in params) || lenientParam(params, "match")) return params;
  throw new InputError(
    `Cannot use match=${JSON.stringify(params.match)}: expected ${LENIENT_PARAMETERS.match.wants}`,
  );
}

/** The first ` (re)` line that is no regular expression. */
export function badPattern(lines: readonly string[], lineOf: BodyPlace["lineOf"]): Diagnostic | undefined {
  for (const [i, line] of lines.entries()) {
    const source = line.slice(0, Math.max(0, line.search(PATTERN_END)));
    try {
      if (source) compilePattern(source);
    } catch (error) {
      return {
        line: lineOf(i),
        message: messageOf(error).replace(`"re:${source}"`, () => `the pattern "${source}"`),
      };
    }
  }
}

/** Some pages indent a prompt, and not the output below it. */
function withoutIndents(examples: Example[]): Example[] {
  const isIndented = examples.every(({ lines, indent }) =>
    lines.every((line) => line.startsWith(indent) || isAside(line))
  );
  return examples.map((example) => {
    const indent = isIndented ? example.indent : "";
    const lines = example.lines.map((line) =>
      line.startsWith(indent) ? line.slice(indent.length) : line.trimStart()
    );
    return { ...example, indent, lines };
  });
}

export function transcriptOf(
  lines: readonly string[],
  { notation, prompt }: Pick<Transcript, "notation" | "prompt">,
  readCommand: CommandReader,
  place: BodyPlace,
): Transcript {
  const preamble: string[] = [];
  const examples: Example[] = [];
  const traits = { exitCode: notation === "python" ? "exception" : "shell" } as const;
  const faulty = (fault: Diagnostic): Transcript => ({
    notation,
    traits,
    prompt,
    preamble: [...lines],
    examples: [],
    fault,
  });
  let isInHelp = false;
  for (let i = 0; i < lines.length;) {
    const [written, indent] = prompt.exec(lines[i]) ?? [];
    // A program's help has examples of its own, with prompts, and indents them.
    if (written === undefined || (isInHelp && indent.length > examples.at(-1)!.indent.length)) {
      isInHelp ||= examples.length > 0 && HELP_HEADING.test(lines[i]);
      (examples.at(-1)?.lines ?? preamble).push(lines[i++]);
      continue;
    }
    const line = place.lineOf(i);
    try {
      const { annotations, ...command } = readCommand(lines, i, written);
      i += command.typed.length;
      while (LONE_ANNOTATION.test(lines[i] ?? "")) annotations.push(lines[i++].replace(LONE_ANNOTATION, ""));
      isInHelp = ASKS_FOR_HELP.test(command.cmd);
      examples.push({
        ...command,
        params: statementParams(annotations, place),
        line,
        start: i,
        lines: [],
        indent,
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return faulty({ line, message: error.message });
    }
  }
  for (const { lines, start } of [{ lines: preamble, start: 0 }, ...examples]) {
    const stray = lines.findLastIndex((line) => LONE_ANNOTATION.test(line) || !isAside(line));
    if (LONE_ANNOTATION.test(lines[stray] ?? "")) {
      const message = 'This "# lp:" comment belongs to no command. Put it behind one, or right below it';
      return faulty({ line: place.lineOf(start + stray), message });
    }
    const fault = lines !== preamble && badPattern(lines, (i) => place.lineOf(start + i));
    if (fault) return faulty(fault);
  }
  return { notation, traits, prompt, preamble, examples: withoutIndents(examples) };
}
