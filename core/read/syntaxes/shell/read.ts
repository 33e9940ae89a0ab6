/** Reads a shell transcript. bash's grammar decides where each command ends. */
import { InputError } from "../../../base/problem.ts";
import { type Outline, outline } from "../../../shell/syntax/statement_boundaries.ts";
import { ANNOTATION, isPlainCommand } from "../../../shell/syntax/recognize_commands_without_parser.ts";
import type { SyntaxReader } from "../../../model/syntax.ts";
import { hintOnPlaceholder } from "../../../base/text/placeholder_hint.ts";
import { isBlankOrComment } from "../common/transcript_detection.ts";
import { type CommandReader, splitExamples } from "../common/split_examples.ts";
import type { Example } from "../../../model/transcript.ts";
import { isSlashRemark, shellPromptOf, takesNewForms } from "./prompts.ts";

/** The prompts that bash and zsh show before the further lines of a command. */
const CONTINUATION_PROMPT =
  /^(?:(?:d?quote|bquote|heredoc|cmdsubst|cmdand|cmdor|pipe|for|while|if|then|else|case|function|subsh|cursh) ?)*>(?: |$)/;

/** Whether a line ends in a backslash that joins it to the next one. */
function isContinued(lines: readonly string[], i: number, { isText }: Outline): boolean {
  let backslashes = 0;
  while (lines[i].at(-1 - backslashes) === "\\") backslashes++;
  return backslashes % 2 === 1 && !lines[i].matchAll(/(?<!\S)#/g).some(({ index }) => !isText(i, index));
}

/** The index of the last line of the first statement. It is past the end if the last line is continued. */
function endOfFirst(lines: readonly string[], found: Outline): number {
  let last = 0;
  for (const command of found.commands) {
    if (command.first > last) break;
    last = Math.max(last, command.last);
    while (last < lines.length && isContinued(lines, last, found)) last++;
  }
  return last;
}

/** The reason why these lines are not complete statements, or undefined if they are. */
export function parseErrorOf(lines: readonly string[]): string | undefined {
  if (lines.length === 1 && isPlainCommand(lines[0])) return undefined;
  const found = outline(lines);
  return found.error?.message ??
    (isContinued(lines, lines.length - 1, found) ? "its last line ends in a backslash" : undefined);
}

/**
 * The lines of the first statement, or its parse error. The number of lines that are parsed doubles at each try, so
 * the time depends on the length of the command and not on the length of the output below it.
 */
function firstStatement(count: number, lineAt: (i: number) => string): string[] | { parseError: string } {
  const parseError = parseErrorOf([lineAt(0)]);
  if (!parseError) return [lineAt(0)];
  for (let size = 2; size < 2 * count; size *= 2) {
    const lines = Array.from({ length: Math.min(size, count) }, (_, i) => lineAt(i));
    const statement = lines.slice(0, endOfFirst(lines, outline(lines)) + 1);
    if (!parseErrorOf(statement)) return statement;
  }
  return { parseError };
}

/** Takes the `# lp:` comments off a statement's lines. */
export function withoutAnnotations(lines: readonly string[]): { kept: string[]; annotations: string[] } {
  const annotations: string[] = [];
  const isText = lines.some((line) => line.includes("lp:")) ? outline(lines).isText : () => true;
  const kept = lines.map((line, i) => {
    const found = line.matchAll(ANNOTATION).find(({ index }) => !isText(i, index));
    if (found) annotations.push(line.slice(found.index + found[0].length));
    return found ? line.slice(0, found.index).trimEnd() : line;
  });
  return { kept, annotations };
}

/** Whether a statement runs into a line with a prompt, outside quotes and here-documents. */
function reachesPrompt(lines: readonly string[], isPrompted: (i: number) => boolean): boolean {
  const prompted = [...lines.keys()].filter(isPrompted);
  if (!prompted.length) return false;
  // The space behind a prompt counts as text only inside quotes or a here-document.
  const { isText } = outline(lines);
  return prompted.some((i) => !isText(i, lines[i].indexOf(" ")));
}

const readCommand: CommandReader = (lines, start, prompt) => {
  const indent = /^[ \t]*/.exec(prompt)![0];
  const marginOf = (i: number, withPrompt: boolean): string => {
    if (i === 0) return prompt;
    const own = lines[start + i].startsWith(indent) ? indent : "";
    return own + (withPrompt && CONTINUATION_PROMPT.exec(lines[start + i].slice(own.length))?.[0] || "");
  };
  const hasContinuationPrompt = (i: number): boolean => marginOf(i, true) !== marginOf(i, false);
  const readStatement = (withPrompts: boolean) =>
    firstStatement(lines.length - start, (i) => lines[start + i].slice(marginOf(i, withPrompts).length));

  let usesPrompts = start + 1 < lines.length && hasContinuationPrompt(1);
  let statement = readStatement(usesPrompts);
  // Lines of a here-document may start with "> " as their own text. Its closing line then has no "> ".
  if (
    usesPrompts && Array.isArray(statement) && statement[0].includes("<<") && statement.length > 1 &&
    !hasContinuationPrompt(statement.length - 1)
  ) {
    statement = readStatement(usesPrompts = false);
  }
  if (!Array.isArray(statement)) {
    const hint = hintOnPlaceholder(lines[start]);
    throw new InputError(`The command does not parse as shell: ${statement.parseError}${hint}`);
  }
  const isPrompted = (i: number): boolean =>
    i > 0 && !isBlankOrComment(prompt) && statement[i].startsWith(prompt.trimStart()) &&
    !hasContinuationPrompt(i);
  if (reachesPrompt(statement, isPrompted)) {
    throw new InputError("The command does not parse as shell: it is not finished at the next prompt");
  }
  const { kept, annotations } = withoutAnnotations(statement);
  return {
    cmd: kept.join("\n").trimStart(),
    typed: kept.map((text, i) => ({ prompt: marginOf(i, usesPrompts), text })),
    annotations,
    isIdle: kept.every(isBlankOrComment),
  };
};

/** Counts the `// ` remarks between an example's output and the next command. */
function withRemarkLines(example: Example): Example {
  const { lines } = example;
  const last = lines.slice(lines.findLastIndex((line) => line.trim() && !isSlashRemark(line)) + 1);
  return last.some(isSlashRemark) ? { ...example, remarkLines: last.length } : example;
}

export const read: SyntaxReader["read"] = (code, location) => {
  const { examples, ...rest } = splitExamples(code.lines, shellPromptOf(code)!, readCommand, location);
  const mayHaveRemarks = (index: number): boolean => index < examples.length - 1 && takesNewForms(code);
  return {
    ...rest,
    examples: examples.map((example, i) => mayHaveRemarks(i) ? withRemarkLines(example) : example),
  };
};
