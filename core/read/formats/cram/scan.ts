/** Reads a cram file: each command is a block. */
import { basename, dirname } from "../../../base/files/posix_path.ts";
import { findProgram } from "../../../base/files/fs.ts";
import { InputError } from "../../../base/problem.ts";
import type { Block } from "../../../model/block.ts";
import type { Document, SourceLines, TempDirSpec } from "../../../model/page.ts";
import type { Example } from "../../../model/transcript.ts";
import { attempt, emptyScan, type ScanOptions } from "../../blocks/resolve_header.ts";
import { statementParams } from "../../syntaxes/common/split_examples.ts";
import { isAside } from "../../syntaxes/shell/prompts.ts";
import { shellFault, withoutAnnotations } from "../../syntaxes/shell/read.ts";

const TRAITS = {
  exitCode: "output",
  rawOutput: true,
  emptyStdin: true,
  expectsSilence: true,
  runsAllCommands: true,
  skipExitCode: 80,
} as const;
const INDENT = "  ";
const PROMPT = /^( {2})\$ /;
const CONTINUATION = "  > ";

/** Where bash is, by a project's variables. */
const shells = new WeakMap<Record<string, string>, string>();

function clearingOf(file: string, env: Record<string, string>): TempDirSpec {
  return {
    start: basename(file),
    folders: { CRAMTMP: ".", TMPDIR: "tmp", TEMP: "tmp", TMP: "tmp" },
    env: {
      ...{ LANG: "C", LC_ALL: "C", LANGUAGE: "C", TZ: "GMT", COLUMNS: "80", CDPATH: "", GREP_OPTIONS: "" },
      TESTDIR: dirname(file),
      TESTFILE: basename(file),
      TESTSHELL: shells.getOrInsertComputed(env, () => findProgram("bash", env) ?? "bash"),
    },
  };
}

/** Of the project's defaults, only these mean anything to a cram file. */
const INHERITED = ["eval", "mask", "max_output", "sandbox", "timeout"];

/** @param env Tells where bash is. */
export function scanCram(
  source: SourceLines,
  file: string,
  { defaults, presets }: ScanOptions,
  env: Record<string, string>,
): Document {
  const { lines, lineOf } = source;
  const result = { ...emptyScan(), tempDir: clearingOf(file, env) };
  const params = Object.fromEntries(Object.entries(defaults).filter(([key]) => INHERITED.includes(key)));
  const endOfRun = (from: number, belongs: (line: string) => boolean): number => {
    while (from < lines.length && belongs(lines[from])) from++;
    return from;
  };
  const isOutput = (line: string): boolean =>
    line.startsWith(INDENT) && !PROMPT.test(line) && !line.startsWith(CONTINUATION);

  const blockAt = (start: number, outputStart: number, end: number): Block => {
    const written = lines.slice(start, outputStart).map((line) => line.slice(CONTINUATION.length));
    const fault = shellFault(written);
    if (fault) throw new InputError(`The command does not parse as shell: ${fault}`);
    const { kept, annotations } = withoutAnnotations(written);
    const [cmd, line, body] = [kept.join("\n"), lineOf(start), lines.slice(start, end)];
    const example: Example = {
      cmd,
      params: statementParams(annotations, { lineOf, presets }),
      typed: kept.map((text, i) => ({ prompt: body[i].slice(0, CONTINUATION.length), text })),
      isIdle: kept.every(isAside),
      line,
      start: outputStart - start,
      lines: lines.slice(outputStart, end).map((line) => line.slice(INDENT.length)),
      indent: INDENT,
    };
    return {
      part: {
        kind: "block",
        start,
        end,
        regionEnd: end,
        lead: "",
        prefix: "",
        header: "",
        lang: "",
        parameters: "",
        markedBy: "nothing",
      },
      line,
      bodyLine: line,
      mode: "bash",
      lang: "console",
      body: cmd,
      sharesPage: true,
      transcript: { notation: "cram", traits: TRAITS, prompt: /^[$>] /, preamble: [], examples: [example] },
      listing: { start, body, prefix: "", marker: "" },
      params,
      pageParams: {},
      headerParams: {},
    };
  };

  if (!lines.some((line) => PROMPT.test(line))) return result;
  for (let start = 0; start < lines.length;) {
    if (PROMPT.test(lines[start])) {
      const outputStart = endOfRun(start + 1, (line) => line.startsWith(CONTINUATION));
      const end = endOfRun(outputStart, isOutput);
      attempt(result, source, start, () => result.blocks.push(blockAt(start, outputStart, end)));
      start = end;
    } else if (lines[start].startsWith(INDENT)) {
      result.errors.push({
        line: lineOf(start),
        message: "This indented line is below no command. Remove its indent, or what stands above it",
      });
      start = endOfRun(start, (line) => line.startsWith(INDENT) && !PROMPT.test(line));
    } else start++;
  }
  result.parts = result.blocks.map(({ part }) => part);
  return result;
}
