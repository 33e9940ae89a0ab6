/** Reads a Python transcript, as doctest does. */
import { InputError } from "../../../base/problem.ts";
import { ANNOTATION } from "../../../shell/syntax/simple_commands.ts";
import type { SyntaxReader } from "../../../model/syntax.ts";
import { isBlankOrComment } from "../common/lines.ts";
import { type CommandReader, splitExamples } from "../common/split_examples.ts";
import { PYTHON_PROMPT } from "./prompts.ts";

const CONTINUATION = /^[ \t]*\.\.\.(?: |$)/;
const DIRECTIVE = /#\s*doctest:\s*([^'"]*)$/;
const FLAGS = [
  ..."DONT_ACCEPT_BLANKLINE DONT_ACCEPT_TRUE_FOR_1 ELLIPSIS IGNORE_EXCEPTION_DETAIL NORMALIZE_WHITESPACE SKIP"
    .split(" "),
  ..."FAIL_FAST REPORT_CDIFF REPORT_NDIFF REPORT_ONLY_FIRST_FAILURE REPORT_UDIFF".split(" "),
];
/** Matches a string literal or a comment. */
const TOKEN = /("""|'{3})(?:\\[^]|(?!\1)[^\\])*(?:\1|$)|(["'])(?:\\[^]|(?!\2)[^\\\n])*\2?|#.*/g;

function flagsOf(lines: readonly string[]): Record<string, boolean> | undefined {
  const words = lines.flatMap((line) => DIRECTIVE.exec(line)?.[1].split(/[\s,]+/).filter(Boolean) ?? []);
  const unknown = words.find((word) => !/^[+-]/.test(word) || !FLAGS.includes(word.slice(1)));
  if (unknown) {
    throw new InputError(`Cannot use "# doctest: ${unknown}": expected + or - before one of doctest's flags`);
  }
  return words.length ? Object.fromEntries(words.map((word) => [word.slice(1), word[0] === "+"])) : undefined;
}

const readCommand: CommandReader = (lines, start, prompt) => {
  const prompts = [prompt];
  const indent = prompt.indexOf(">");
  for (
    let found;
    (found = CONTINUATION.exec(lines[start + prompts.length] ?? "")) && found[0].indexOf(".") === indent;
  ) {
    prompts.push(found[0]);
  }
  const annotations: string[] = [];
  const written = prompts.map(({ length }, i) => lines[start + i].slice(length)).join("\n");
  const kept = !written.includes("lp:") ? written : written.replace(TOKEN, (token) => {
    const [found] = token[0] === "#" ? token.matchAll(ANNOTATION) : [];
    if (found) annotations.push(token.slice(found.index + found[0].length));
    return found ? token.slice(0, found.index) + "\0" : token;
  }).replace(/[ \t]{0,200}\0/g, "");
  const texts = kept.split("\n");
  const flags = flagsOf(texts);
  return {
    cmd: kept,
    typed: texts.map((text, i) => ({ prompt: prompts[i], text })),
    annotations,
    flags,
    isIdle: flags?.SKIP || texts.every(isBlankOrComment),
  };
};

export const read: SyntaxReader["read"] = ({ lines }, location) =>
  splitExamples(lines, PYTHON_PROMPT, readCommand, location);
