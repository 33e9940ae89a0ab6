/** Finds where a shell command ends, by bash's grammar. */
import { InputError } from "../../../base/problem.ts";
import { type Outline, outline } from "../../../shell/syntax/outline.ts";
import { ANNOTATION, isPlainCommand } from "../../../shell/syntax/simple_commands.ts";
import type { CommandReader } from "../common/split_examples.ts";
import { isAside } from "./prompts.ts";

/** The second prompt of bash, and those of zsh. */
const MARKER =
  /^(?:(?:d?quote|bquote|heredoc|cmdsubst|cmdand|cmdor|pipe|for|while|if|then|else|case|function|subsh|cursh) ?)*>(?: |$)/;

/** Whether a backslash carries a line on. */
function goesOn(lines: readonly string[], i: number, { isText }: Outline): boolean {
  let backslashes = 0;
  while (lines[i].at(-1 - backslashes) === "\\") backslashes++;
  return backslashes % 2 === 1 && !lines[i].matchAll(/(?<!\S)#/g).some(({ index }) => !isText(i, index));
}

/** The last line of the first statement. It lies beyond the lines if they end in a backslash. */
function endOfFirst(lines: readonly string[], found: Outline): number {
  let last = 0;
  for (const command of found.commands) {
    if (command.first > last) break;
    last = Math.max(last, command.last);
    while (last < lines.length && goesOn(lines, last, found)) last++;
  }
  return last;
}

/** Why some lines are not whole statements, if they are not. */
export function shellFault(lines: readonly string[]): string | undefined {
  if (lines.length === 1 && isPlainCommand(lines[0])) return undefined;
  const found = outline(lines);
  return found.error?.message ??
    (goesOn(lines, lines.length - 1, found) ? "its last line ends in a backslash" : undefined);
}

/**
 * The lines of the first statement, or why there is none. More and more lines are tried, so that a command costs time
 * in proportion to its own length and not to that of the output below it.
 */
function firstStatement(count: number, lineAt: (i: number) => string): string[] | { fault: string } {
  const fault = shellFault([lineAt(0)]);
  if (!fault) return [lineAt(0)];
  for (let size = 2; size < 2 * count; size *= 2) {
    const lines = Array.from({ length: Math.min(size, count) }, (_, i) => lineAt(i));
    const statement = lines.slice(0, endOfFirst(lines, outline(lines)) + 1);
    if (!shellFault(statement)) return statement;
  }
  return { fault };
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

/** Whether a statement has taken in a line that has a prompt, other than as part of a quotation or a here-document. */
function reachesPrompt(lines: readonly string[], isPrompted: (i: number) => boolean): boolean {
  const prompted = [...lines.keys()].filter(isPrompted);
  if (!prompted.length) return false;
  // The space behind a prompt belongs to no word.
  const { isText } = outline(lines);
  return prompted.some((i) => !isText(i, lines[i].indexOf(" ")));
}

export const readShellCommand: CommandReader = (lines, start, prompt) => {
  const indent = /^[ \t]*/.exec(prompt)![0];
  const marginOf = (i: number, withMarker: boolean): string => {
    if (i === 0) return prompt;
    const own = lines[start + i].startsWith(indent) ? indent : "";
    return own + (withMarker && MARKER.exec(lines[start + i].slice(own.length))?.[0] || "");
  };
  const hasMarker = (i: number): boolean => marginOf(i, true) !== marginOf(i, false);
  const read = (withMarkers: boolean) =>
    firstStatement(lines.length - start, (i) => lines[start + i].slice(marginOf(i, withMarkers).length));

  let isMarked = start + 1 < lines.length && hasMarker(1);
  let statement = read(isMarked);
  // A here-document may hold a quotation of its own. Its last line has no marker then.
  if (
    isMarked && Array.isArray(statement) && statement[0].includes("<<") && statement.length > 1 &&
    !hasMarker(statement.length - 1)
  ) {
    statement = read(isMarked = false);
  }
  if (!Array.isArray(statement)) {
    throw new InputError(`The command does not parse as shell: ${statement.fault}`);
  }
  const isPrompted = (i: number): boolean =>
    i > 0 && !isAside(prompt) && statement[i].startsWith(prompt.trimStart()) && !hasMarker(i);
  if (reachesPrompt(statement, isPrompted)) {
    throw new InputError("The command does not parse as shell: it is not finished at the next prompt");
  }
  const { kept, annotations } = withoutAnnotations(statement);
  return {
    cmd: kept.join("\n").trimStart(),
    typed: kept.map((text, i) => ({ prompt: marginOf(i, isMarked), text })),
    annotations,
    isIdle: kept.every(isAside),
  };
};

/** Whether a command looks at the exit code of the one before it. */
export function readsStatus(cmd: string): boolean {
  const [first] = cmd.replace(
    /"(?:[^"\\]|\\.)*"|'[^']*'|\\./gs,
    (quoted) => quoted[0] === '"' ? quoted.replace(/\\.|[;&|\n#]/gs, "") : "q",
  ).split(/[;&|\n]|(?<!\S)#/, 1);
  return /\$\?|\$\{\?\}|PIPESTATUS/.test(first);
}
