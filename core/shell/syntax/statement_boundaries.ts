import { forEachChild, parse, type SyntaxNode } from "unbash";

/** The indexes of a first and a last line. */
export interface Lines {
  first: number;
  last: number;
}

/** What the shell's grammar says about some lines. */
export interface Outline {
  /** Top-level commands, with their here-documents. Several may share a line. */
  commands: Lines[];
  /** Here-documents, quotes and compound commands: the line that opens each, and the line that closes it. */
  constructs: Lines[];
  /** Whether a `#` at this line and column is part of a word or a here-document, and so starts no comment. */
  isText(line: number, column: number): boolean;
  /** `delimiter` is that of a here-document that is never closed. */
  error?: { message: string; line: number; delimiter?: string };
}

const MAX_NESTING = 100;
const COMPOUND =
  /^(If|For|ArithmeticFor|Select|While|Subshell|BraceGroup|Case|TestCommand|ArithmeticCommand|ArrayValue)$/;
const SUBSTITUTION = /^(CommandExpansion|ProcessSubstitution|ArithmeticExpansion)$/;
const QUOTE = /^(SingleQuoted|DoubleQuoted|AnsiCQuoted|LocaleString)$/;

const TOO_DEEP = `nesting is deeper than the limit of ${MAX_NESTING} levels`;

/** Parses lines as bash. */
export function outline(lines: readonly string[]): Outline {
  try {
    return outlineOf(lines);
  } catch (error) {
    // The parser runs out of stack on some deep nestings before their depth can be counted.
    if (!(error instanceof RangeError)) throw error;
    return { commands: [], constructs: [], isText: () => false, error: { message: TOO_DEEP, line: 0 } };
  }
}

function outlineOf(lines: readonly string[]): Outline {
  const source = lines.join("\n");
  const starts = [0];
  for (const line of lines) starts.push(starts.at(-1)! + line.length + 1);
  const lineAt = (offset: number): number => {
    let [low, high] = [0, lines.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  };

  const text = new Uint8Array(source.length);
  const constructs: Lines[] = [];
  const errors: { message: string; pos: number; delimiter?: string }[] = [];
  let end = 0;
  const visit = (node: SyntaxNode, depth: number): void => {
    end = Math.max(end, node.end);
    if (node.type === "Script") errors.push(...node.errors ?? []);
    if (node.type === "Word" || node.type === "Assignment") text.fill(1, node.pos, node.end);
    if (node.type === "HereDoc") {
      text.fill(1, node.body.pos, node.closing?.end);
      end = Math.max(end, node.closing?.end ?? source.length);
      constructs.push({ first: lineAt(node.body.pos - 1), last: lineAt(node.closing?.pos ?? source.length) });
      const message = `the here-document is never closed by "${node.delimiter?.value ?? ""}"`;
      if (!node.closing) errors.push({ message, pos: node.pos, delimiter: node.delimiter?.value });
      return;
    }
    const nests = COMPOUND.test(node.type) || SUBSTITUTION.test(node.type);
    if (nests || QUOTE.test(node.type) || node.type === "Function") {
      constructs.push({ first: lineAt(node.pos), last: lineAt(Math.max(node.pos, node.end - 1)) });
    }
    if (nests && depth >= MAX_NESTING) {
      errors.push({ message: TOO_DEEP, pos: node.pos });
    } else if (node.type !== "Script" || node.source === undefined) {
      forEachChild(node, (child) => visit(child, depth + Number(nests)));
    }
  };

  const script = parse(source);
  errors.push(...script.errors ?? []);
  const commands = script.commands.map((command) => {
    end = command.end;
    visit(command, 0);
    return { first: lineAt(command.pos), last: lineAt(Math.max(command.pos, end - 1)) };
  });
  const [error] = errors.sort((a, b) => a.pos - b.pos);
  return {
    commands,
    constructs: constructs.filter(({ first, last }) => last > first),
    isText: (line, column) => text[starts[line] + column] === 1,
    error: error && { ...error, line: lineAt(error.pos) },
  };
}
