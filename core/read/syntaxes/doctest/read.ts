/** Reads a Python transcript, with the prompts of Python or of IPython. */
import { ANNOTATION } from "../../../shell/syntax/recognize_commands_without_parser.ts";
import type { SyntaxReader } from "../../../model/syntax.ts";
import { firstCodeLine, isBlankOrComment } from "../common/transcript_detection.ts";
import { type CommandReader, type PromptedCommand, splitExamples } from "../common/split_examples.ts";
import { PartialStatement, STRING_OR_COMMENT } from "./continuation.ts";
import { flagsIn } from "./flags.ts";
import { IPYTHON_PROMPT, PYTHON_PROMPT } from "./prompts.ts";
import { SYNTAX_ERROR } from "./tracebacks.ts";

const CONTINUATION = /^[ \t]*\.\.\.(?: |$)/;
const IPYTHON_CONTINUATION = /^[ \t]*\.{3,}:(?: |$)/;
/** Matches a command of IPython's own, which is not Python: a magic, a shell command, or a request for help. */
const IPYTHON_COMMAND = /^\s*(?:[\w, ]+=\s*)?[%!]|^\?|^[\w.*]+\?\??\s*$/;

/** The command in the lines from `start` on, each of which has one of these prompts. */
function commandOf(lines: readonly string[], start: number, prompts: readonly string[]): PromptedCommand {
  const annotations: string[] = [];
  const written = prompts.map(({ length }, i) => lines[start + i].slice(length)).join("\n");
  const cmd = !written.includes("lp:") ? written : written.replace(STRING_OR_COMMENT, (token) => {
    const [found] = token[0] === "#" ? token.matchAll(ANNOTATION) : [];
    if (found) annotations.push(token.slice(found.index + found[0].length));
    return found ? token.slice(0, found.index) + "\0" : token;
  }).replace(/[ \t]{0,200}\0/g, "");
  const texts = cmd.split("\n");
  const directives = flagsIn(texts);
  return {
    cmd,
    typed: texts.map((text, i) => ({ prompt: prompts[i], text })),
    annotations,
    ...directives,
    isIdle: directives.flags?.SKIP || texts.every(isBlankOrComment),
  };
}

/** Whether the lines between `from` and the next prompt show a syntax error. */
function showsSyntaxError(lines: readonly string[], from: number): boolean {
  for (let i = from; i < lines.length && !PYTHON_PROMPT.test(lines[i]); i++) {
    if (SYNTAX_ERROR.test(lines[i].trimStart())) return true;
  }
  return false;
}

const readPythonCommand: CommandReader = (lines, start, prompt) => {
  const prompts = [prompt];
  const statement = new PartialStatement();
  statement.add(lines[start].slice(prompt.length));
  for (let i = start + 1; i < lines.length; i++) {
    const [dots] = CONTINUATION.exec(lines[i]) ?? [];
    if (dots?.indexOf(".") !== prompt.indexOf(">")) break;
    const text = lines[i].slice(dots.length);
    // Code that does not compile is still code if the page shows its error.
    if (!statement.accepts(text) && !showsSyntaxError(lines, i)) break;
    statement.add(text);
    prompts.push(dots);
  }
  return commandOf(lines, start, prompts);
};

const readIpythonCell: CommandReader = (lines, start, prompt) => {
  const prompts = [prompt];
  for (let found; (found = IPYTHON_CONTINUATION.exec(lines[start + prompts.length] ?? ""));) {
    prompts.push(found[0]);
  }
  const command = commandOf(lines, start, prompts);
  return IPYTHON_COMMAND.test(command.typed[0].text)
    ? { ...command, flags: { SKIP: true }, isIdle: true }
    : command;
};

export const read: SyntaxReader["read"] = ({ lines }, location) =>
  IPYTHON_PROMPT.test(firstCodeLine(lines))
    ? splitExamples(lines, IPYTHON_PROMPT, readIpythonCell, location)
    : splitExamples(lines, PYTHON_PROMPT, readPythonCommand, location);
