/** Finds the tracebacks in lines of output, so that their exceptions are compared and their stacks are not. */

/** What the Python mode prints in place of a traceback's stack. */
export const STACK = "  ...";
export const SYNTAX_ERROR = /^(?:Syntax|Indentation|Tab)Error\b/;

/** Group 1 is the margin of an exception group. Group 2 is set for the header of the group itself. */
const HEADER = /^( *[+|] )?(Exception Group )?Traceback \((?:most recent call last|innermost last)\):\s*$/;
const IPYTHON_HEADER = /^[\w.]+ +Traceback \(most recent call last\)\s*$/;
const IPYTHON_RULE = /^-{20,}\s*$/;
const EXCEPTION = /^[A-Za-z_][\w.]*(?:: |:?\s*$)/;
const MARGIN = /^ *\|(?: |$)/;
const GROUP_RULE = /^ *\+[-+]+ \d+ -+\s*$/;
/** The first line of a syntax error at a prompt, where it has no header. */
export const SYNTAX_ERROR_PLACE = /^\s*(?:File "|Cell In ?\[)/;
/** Matches the sentence between two tracebacks of a chain. */
export const CHAIN_LINK =
  /^\s*(?:The above exception was the direct cause|During handling of the above exception)/;

/** Where the tracebacks stand in some lines. Every number is the index of a line. */
export interface TracebackLayout {
  /** The `Traceback` lines. */
  headers: number[];
  /** The first line of each traceback that is not inside an exception group. */
  starts: number[];
  /** The lines that are not compared. */
  stack: Set<number>;
  /** The first line of each exception. If the lines end in a stack, its exception is at their end. */
  exceptions: number[];
}

export const isHeader = (line: string): boolean => HEADER.test(line) || IPYTHON_HEADER.test(line);

/** Whether two headers are at the same place in an exception group, or are both outside one. */
export const isSameHeader = (one: string, other: string): boolean =>
  isHeader(other) && HEADER.exec(one)?.[1] === HEADER.exec(other)?.[1];

/** The line that stands for the stack below this header. */
export const stackBelow = (header: string): string =>
  (HEADER.exec(header)?.[1] ?? "").replace("+", "|") + STACK;

/** Gives `Error` for `a.b.Error: detail`. */
export const exceptionName = (line = ""): string =>
  line.replace(MARGIN, "").split(":", 1)[0].split(".").at(-1)!.trim();

function isInStack(lines: readonly string[], index: number, header: string): boolean {
  const line = lines[index];
  // IPython's stack has lines without an indent. An empty line sets the exception apart.
  if (IPYTHON_HEADER.test(header)) {
    return !(EXCEPTION.test(line) &&
      (/^\s*(?:\.\.\.)?$/.test(lines[index - 1]) || lines[index - 1] === header));
  }
  return !/^\w/.test(HEADER.exec(header)![1] ? line.replace(MARGIN, "") : line);
}

/** @param counts Whether the header at an index starts a traceback, or is only text that looks like one. */
export function layoutOf(lines: readonly string[], counts = (_: number): boolean => true): TracebackLayout {
  const layout: TracebackLayout = { headers: [], starts: [], stack: new Set(), exceptions: [] };
  for (let i = 0; i < lines.length; i++) {
    const header = lines[i];
    if (GROUP_RULE.test(header) && !isHeader(lines[i + 1] ?? "")) layout.exceptions.push(i + 1);
    if (!isHeader(header) || !counts(i)) continue;
    const hasRule = IPYTHON_HEADER.test(header) && IPYTHON_RULE.test(lines[i - 1] ?? "");
    if (hasRule) layout.stack.add(i - 1);
    if (!MARGIN.test(header)) layout.starts.push(hasRule ? i - 1 : i);
    layout.headers.push(i);
    while (i + 1 < lines.length && isInStack(lines, i + 1, header)) layout.stack.add(++i);
    layout.exceptions.push(i + 1);
  }
  return layout;
}

/** The layout of actual output. There, a traceback always has a stack. */
export const actualLayoutOf = (lines: readonly string[]): TracebackLayout =>
  layoutOf(lines, (i) => /^ {2}(?:\.\.\.$|File ")/.test(lines[i + 1]?.replace(MARGIN, "") ?? ""));

/** The layout of a syntax error as a prompt shows it, with no `Traceback` line. Undefined if the lines have none. */
export function syntaxErrorLayoutOf(lines: readonly string[]): TracebackLayout | undefined {
  const exception = lines.findIndex((line) => SYNTAX_ERROR.test(line));
  if (exception < 0 || lines.some(isHeader)) return undefined;
  const place = lines.slice(0, exception).findIndex((line) => SYNTAX_ERROR_PLACE.test(line));
  let start = place < 0 ? exception : place;
  while (place < 0 && start > 0 && /^(?:\s|\.\.\.$)/.test(lines[start - 1])) start--;
  const stack = new Set(lines.keys().drop(start).take(exception - start));
  return { headers: [], starts: [start], stack, exceptions: [exception] };
}
