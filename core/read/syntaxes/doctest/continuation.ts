/**
 * Decides whether a line that starts with `...` continues a command, or is its output. It continues the command if the
 * two could compile as one interactive statement. Brackets, strings and indents are enough to tell that.
 */

/** Matches a string literal or a comment. A string that is not closed reaches to the end. */
export const STRING_OR_COMMENT =
  /("""|'{3})(?:\\[^]|(?!\1)[^\\])*(\1|\\?$)|(["'])(?:\\[^]|(?!\3)[^\\\n])*\3?|#.*/g;
const COMPOUND = /^\s*(?:@|(?:if|for|while|try|with|def|class|async)\b)/;
const CLAUSE = /^(?:elif|else|except|finally)\b/;

/** The lines of a statement that have been read so far. */
export class PartialStatement {
  /** The quotes of a string that the last line has left open, or "". */
  #quotes = "";
  /** The number of open brackets. */
  #depth = 0;
  /** The code since the last complete logical line, without its strings and comments. */
  #open = "";
  /** The code of each complete logical line, without its strings and comments. */
  readonly #lines: string[] = [];

  add(line: string): void {
    const text = this.#quotes + line + "\n";
    this.#quotes = "";
    const code = text.replace(
      STRING_OR_COMMENT,
      (token: string, triple?: string, end?: string, single?: string) => {
        if (triple ? end !== triple : token.endsWith("\\\n")) this.#quotes = triple ?? single!;
        return token[0] === "#" ? "" : '""';
      },
    );
    this.#depth += code.replace(/[^([{]/g, "").length - code.replace(/[^)\]}]/g, "").length;
    this.#open += code;
    if (this.#quotes || this.#depth > 0 || code.endsWith("\\\n")) return;
    if (this.#open.trim()) this.#lines.push(this.#open.trimEnd());
    this.#open = "";
  }

  /** Whether this text could be the statement's next line. */
  accepts(line: string): boolean {
    const [first, last] = [this.#lines[0], this.#lines.at(-1)];
    if (this.#open || last === undefined || /^\s*(#|$)/.test(line)) return true;
    if (last.endsWith(":") || last.startsWith("@")) return true;
    if (/^\s/.test(line)) return this.#lines.some((each) => each.endsWith(":"));
    return COMPOUND.test(first) && CLAUSE.test(line);
  }
}

/** Whether a line would be read as more of this command, if it stood right below it. */
export function continuesCommand(command: string, line: string): boolean {
  if (!/^\.\.\.(?: |$)/.test(line)) return false;
  const statement = new PartialStatement();
  for (const each of command.split("\n")) statement.add(each);
  return statement.accepts(line.slice(4));
}
