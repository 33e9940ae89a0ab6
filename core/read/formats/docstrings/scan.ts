/** Scans a Python file. In a docstring, each run of examples up to an empty line is a block. */
import { InputError } from "../../../base/problem.ts";
import type { Block } from "../../../model/block.ts";
import { type Document, emptyDocument, type SourceLines } from "../../../model/scanned_document.ts";
import type { ScanOptions } from "../../../model/format.ts";
import { type Listing, NO_HEADER } from "../../../model/page_parts.ts";
import type { BodyLocation } from "../../../model/syntax.ts";
import { isBlankOrComment } from "../../syntaxes/common/transcript_detection.ts";
import { doctest } from "../../syntaxes/doctest/mod.ts";
import { PYTHON_PROMPT } from "../../syntaxes/doctest/prompts.ts";
import { read } from "../../syntaxes/doctest/read.ts";
import { CHAIN_LINK } from "../../syntaxes/doctest/tracebacks.ts";
import { reservedIn } from "./escape.ts";
import { type Docstring, type DocstringLine, findDocstrings } from "./python_parser_process.ts";

/** Matches the comment that declares an encoding other than UTF-8. */
const OTHER_ENCODING = /^\s*#.*coding[:=]\s*(?!\s|utf[-_]?8)/i;
/** Each docstring has a scope of its own, so the project's parameters that share or split scopes do not apply. */
const NOT_INHERITED = ["isolate", "kill_session", "mode", "new_session", "session", "shown"];

const indentOf = (line: string): string => /^[ \t]*/.exec(line)![0];

/** As Python's `str.expandtabs`, which doctest applies to a docstring. */
const expandTabs = (line: string): string =>
  line.split("\t").reduce((left, right) => left + " ".repeat(8 - [...left].length % 8) + right);

/**
 * Returns the lines of a docstring with tabs expanded. The first line has no indent of its own, so it gets that of
 * the others.
 */
function linesOf({ lines }: Docstring, source: SourceLines): DocstringLine[] {
  const [first, ...rest] = lines.map((line) => ({ ...line, text: expandTabs(line.text) }));
  if (!PYTHON_PROMPT.test(first.text) || source.lines[first.index].trimStart().startsWith(">>>")) {
    return [first, ...rest];
  }
  const indents = rest.filter(({ text }) => text.trim()).map(({ text }) => indentOf(text).length);
  const margin = indents.length
    ? indents.reduce((one, other) => Math.min(one, other))
    : expandTabs(indentOf(source.lines[first.index])).length;
  return [{ ...first, text: " ".repeat(margin) + first.text.trimStart() }, ...rest];
}

/**
 * Yields each group of consecutive examples. In doctest, an empty line ends an example's output, and prose follows
 * it.
 */
function* runsIn(lines: readonly DocstringLine[]): Generator<DocstringLine[]> {
  const textAt = (index: number): string => lines[index]?.text ?? "";
  for (let start = 0, end; start < lines.length; start = end) {
    end = start + 1;
    const indent = PYTHON_PROMPT.exec(textAt(start))?.[1];
    if (indent === undefined) continue;
    const belongs = (index: number): boolean => {
      const text = textAt(index);
      // A chain of tracebacks that was pasted from a prompt has empty lines.
      if (!text.trim()) return CHAIN_LINK.test(textAt(index - 1)) || CHAIN_LINK.test(textAt(index + 1));
      // A docstring in markdown may close its fence right below the output.
      const closesFence = /^\s*(```|~~~)\s*$/.test(text) && isInFence(lines, start);
      return text.startsWith(indent) && !closesFence;
    };
    while (end < lines.length && belongs(end)) end++;
    yield lines.slice(start, end);
  }
}

const isInFence = (lines: readonly DocstringLine[], index: number): boolean =>
  lines.slice(0, index).filter(({ text }) => /^\s*(```|~~~)/.test(text)).length % 2 === 1;

/**
 * Returns the span of the file that `lp update` may rewrite, or undefined if the lines of the string's value do not
 * correspond to the lines of the file.
 */
function listingOf(
  run: readonly DocstringLine[],
  body: readonly string[],
  { literal: written, lines }: Docstring,
  source: SourceLines,
): Listing | undefined {
  const start = run[0].index;
  if (!written || run.some(({ isWhole, index }, i) => !isWhole || index !== start + i)) return undefined;
  const literal = {
    quotes: written.quotes,
    isRaw: written.isRaw,
    endsOnLastLine: run.at(-1)!.index === lines.at(-1)!.index,
    isAscii: source.lines.slice(0, 2).some((line) => OTHER_ENCODING.test(line)),
  };
  // New lines get the file's own tabs, where those make the same indent.
  const [indent, inFile] = [indentOf(run[0].text), indentOf(source.lines[start])];
  const prefix = expandTabs(inFile) === indent ? inFile : indent;
  return { start, body, prefix, marker: "", literal, reserved: reservedIn(literal) };
}

function blockOf(
  run: readonly DocstringLine[],
  docstring: Docstring,
  source: SourceLines,
  options: ScanOptions,
): Block {
  const indent = indentOf(run[0].text);
  const body = run.map(({ text }) => text.slice(indent.length));
  const listing = listingOf(run, body, docstring, source);
  const lineOf = (index: number): number => source.lineOf(run[Math.min(index, run.length - 1)].index);
  /** Escapes change the length of a line, so only its start and its end have a known column. */
  const positionOf = ([index, offset]: [number, number]) => {
    const text = source.lines[run[index].index];
    const isClosed = listing!.literal!.endsOnLastLine && index === run.length - 1;
    const end = text.length - (isClosed ? docstring.literal!.closing.length : 0);
    return { line: lineOf(index), column: 1 + (offset ? end : Math.min(end, listing!.prefix.length)) };
  };
  const location: BodyLocation = {
    lineOf,
    presets: options.presets,
    rangeOf: (start, end) => listing && { start: positionOf(start), end: positionOf(end) },
  };
  const params = Object.fromEntries(
    Object.entries(options.defaults).filter(([key]) => !NOT_INHERITED.includes(key)),
  );
  const code = { lines: body, lang: "pycon", params, isMarked: true };
  const transcript = { notation: doctest.name, traits: doctest.traits, ...read(code, location) };
  const [start, end] = [run[0].index, run.at(-1)!.index + 1];
  return {
    part: { kind: "block", start, end, regionEnd: end, ...NO_HEADER },
    line: lineOf(0),
    bodyLine: lineOf(0),
    mode: doctest.mode,
    lang: code.lang,
    body: transcript.examples.map(({ cmd }) => cmd).join("\n"),
    sharesPage: true,
    docScope: {
      file: options.file,
      id: String(source.lineOf(docstring.lines[0].index)),
      conditionalOwner: docstring.conditionalOwner ?? undefined,
    },
    transcript,
    listing,
    params,
    pageParams: {},
    headerParams: {},
  };
}

/** doctest passes over an example that is only a comment. */
const hasCode = ({ body, transcript }: Block): boolean =>
  !!transcript!.error || !body.split("\n").every(isBlankOrComment);

export async function scanDocstrings(source: SourceLines, options: ScanOptions): Promise<Document> {
  const answer = await Promise.try(() => findDocstrings(source.lines.join("\n"), options)).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    return { error: { line: 0, message: error.message } };
  });
  if ("error" in answer) return { ...emptyDocument(), errors: [answer.error] };
  const blocks = answer.docstrings.flatMap((docstring) =>
    runsIn(linesOf(docstring, source)).map((run) => blockOf(run, docstring, source, options)).filter(hasCode)
      .toArray()
  );
  return { ...emptyDocument(), blocks, parts: blocks.map(({ part }) => part) };
}
