import { type Cut, linePiece, type Piece, SEND_KEYS } from "./steps.ts";

const QUOTED = /'[^']*'|"(?:[^"\\`$]|\$[\w?!#$])*"/g;
const ARITHMETIC = /\$\(\([\w +*/%-]+\)\)|\$\{\w+\}/g;
const WORD = String.raw`[\w.,:=@%+/~*?$^\-\u0080-\uffff]+`;
const COMMAND = new RegExp(`^${WORD}(?:(?: | ?(?:[|;<]|&&|\\|\\||>>?) ?)${WORD})*$`);
const RESERVED =
  /(?<![^ |;&])(?:if|then|elif|else|fi|for|while|until|do|done|case|esac|select|function|coproc|time|in)(?![^ |;&<>])/;

/** Loaded by a computed name, so that Deno does not look at the parser's package on every start. */
let grammar: Promise<typeof import("./grammar.ts")> | undefined;

/** Whether a line is plainly a whole statement, so that the grammar need not be loaded for it. */
function isPlain(line: string): boolean {
  if (line.length > 500 || line.includes("$'")) return false;
  const words = line.replace(QUOTED, "q").replace(ARITHMETIC, "n").replace(/[ \t]+/g, " ").trim();
  return words === "" || (COMMAND.test(words) && !RESERVED.test(words));
}

/** Cuts `lines`, from the index `from` on, into statements by the shell's grammar. */
export async function cutShell(lines: readonly string[], from: number, compat: boolean): Promise<Cut> {
  const pieces: Piece[] = [];
  for (let i = from; i < lines.length; i++) {
    const piece = linePiece(lines[i], i);
    if (!/^\s*#/.test(lines[i]) && !SEND_KEYS.test(lines[i]) && !isPlain(piece.text)) {
      const { cutByGrammar } = await (grammar ??= import(new URL("grammar.ts", import.meta.url).href));
      const rest = cutByGrammar(lines, i, compat);
      return { ...rest, pieces: pieces.concat(rest.pieces) };
    }
    if (piece.text.trim()) pieces.push({ ...piece, text: piece.text.trim() });
  }
  return { pieces };
}
