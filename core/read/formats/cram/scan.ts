/** Scans a cram file. Each command is a block of its own. */
import { findProgram } from "../../../base/files/fs.ts";
import { basename, dirname } from "../../../base/files/posix_path.ts";
import type { Block } from "../../../model/block.ts";
import {
  type Document,
  emptyDocument,
  type SourceLines,
  type TempDirSpec,
} from "../../../model/scanned_document.ts";
import type { ScanOptions } from "../../../model/format.ts";
import { NO_HEADER } from "../../../model/page_parts.ts";
import type { Params } from "../../../model/value.ts";
import { locationOf } from "../../blocks/attach_expected.ts";
import { errorOf } from "../../blocks/input_error_to_diagnostic.ts";
import { cram } from "../../syntaxes/cram/mod.ts";
import { CONTINUATION, INDENT, PROMPT, read } from "../../syntaxes/cram/read.ts";

/** The only parameters of the project that apply to a cram file. */
const INHERITED = ["eval", "mask", "max_output", "sandbox", "timeout"];
const PERL = /^(#!.*perl|use [\w:.]+.*;)/;

/** The path of bash for each environment. Searching `PATH` for every file would slow a large suite down. */
const shells = new WeakMap<Record<string, string>, string>();

/** The empty folder and the variables that cram gives each file. */
function tempDirOf({ file, env }: ScanOptions): TempDirSpec {
  return {
    start: basename(file),
    folders: { CRAMTMP: ".", TMPDIR: "tmp", TEMP: "tmp", TMP: "tmp" },
    env: {
      ...{ LANG: "C", LC_ALL: "C", LANGUAGE: "C", TZ: "GMT", COLUMNS: "80", CDPATH: "", GREP_OPTIONS: "" },
      TESTDIR: dirname(file),
      TESTFILE: basename(file),
      TESTSHELL: shells.getOrInsertComputed(env, () => findProgram(cram.mode, env) ?? cram.mode),
    },
  };
}

/** @throws {InputError} When the command does not parse. */
function blockAt(
  source: SourceLines,
  start: number,
  end: number,
  params: Params,
  options: ScanOptions,
): Block {
  // To cram, an empty line without the indent is prose.
  const listing = {
    start,
    body: source.lines.slice(start, end),
    prefix: "",
    marker: "",
    indentsBlanks: true,
  };
  const code = { lines: listing.body, lang: "console", params, isMarked: true };
  const transcript = {
    notation: cram.name,
    traits: cram.traits,
    ...read(code, locationOf(listing, source, options.presets)),
  };
  return {
    part: { kind: "block", start, end, regionEnd: end, ...NO_HEADER },
    line: source.lineOf(start),
    bodyLine: source.lineOf(start),
    mode: cram.mode,
    lang: code.lang,
    body: transcript.examples[0].cmd,
    sharesPage: true,
    transcript,
    listing,
    params,
    pageParams: {},
    headerParams: {},
  };
}

export function scanCram(source: SourceLines, options: ScanOptions): Document {
  const { lines, lineOf } = source;
  const document = { ...emptyDocument(), tempDir: tempDirOf(options) };
  if (!lines.some((line) => line.startsWith(PROMPT))) {
    // Perl's tests end in `.t` too. Such a file is no mistake, so it gets a note and not a warning.
    const diagnostics = lines.some((line) => PERL.test(line)) ? document.notes : document.warnings;
    const message =
      'This file has no command, so nothing is checked. A command starts with two spaces and "$ "';
    diagnostics.push({ line: 0, message });
    return document;
  }
  const params = Object.fromEntries(
    Object.entries(options.defaults).filter(([key]) => INHERITED.includes(key)),
  );
  const skipWhile = (from: number, belongs: (line: string) => boolean): number => {
    while (from < lines.length && belongs(lines[from])) from++;
    return from;
  };
  const isIndented = (line: string): boolean => line.startsWith(INDENT) && !line.startsWith(PROMPT);

  for (let start = 0, end; start < lines.length; start = end) {
    if (lines[start].startsWith(PROMPT)) {
      const outputStart = skipWhile(start + 1, (line) => line.startsWith(CONTINUATION));
      end = skipWhile(outputStart, (line) => isIndented(line) && !line.startsWith(CONTINUATION));
      try {
        document.blocks.push(blockAt(source, start, end, params, options));
      } catch (error) {
        document.errors.push(errorOf(error, source, start));
      }
    } else if (isIndented(lines[start])) {
      const message = "This indented line is below no command. Remove its indent, or what stands above it";
      document.errors.push({ line: lineOf(start), message });
      end = skipWhile(start, isIndented);
    } else end = start + 1;
  }
  return { ...document, parts: document.blocks.map(({ part }) => part) };
}
