/** Recognizes simple lines of shell without loading the parser. */

/** Matches the start of a `# lp:` comment, which holds a statement's own parameters. */
export const ANNOTATION = /(?<!\S)#[ \t]*lp:/g;
/** Matches such a comment on a line of its own, among a transcript's output. */
export const LONE_ANNOTATION = /^\s*#[ \t]*lp:(?=.*\w=)/;

const QUOTED = /'[^']*'|"(?:[^"\\`$]|\$[\w?!#$])*"/g;
const ARITHMETIC = /\$\(\([\w +*/%-]+\)\)|\$\{\w+\}/g;
const WORD = String.raw`[\w.,:=@%+/~*?$^\-\u0080-\uffff]+`;
const COMMAND = new RegExp(`^${WORD}(?:(?: | ?(?:[|;<]|&&|\\|\\||>>?) ?)${WORD})*$`);
const RESERVED =
  /(?<![^ |;&])(?:if|then|elif|else|fi|for|while|until|do|done|case|esac|select|function|coproc|time|in)(?![^ |;&<>])/;

/** Whether a line is plainly a whole statement, so that the grammar need not be loaded for it. */
export function isPlainCommand(line: string): boolean {
  if (line.length > 500 || line.includes("$'")) return false;
  const words = line.replace(QUOTED, "q").replace(ARITHMETIC, "n").replace(/[ \t]+/g, " ").trim();
  return words === "" || (COMMAND.test(words) && !RESERVED.test(words));
}
