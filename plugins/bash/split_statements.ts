import { isPlainCommand } from "../../core/contract/mod.ts";
import {
  attachLoneAnnotations,
  lineAsStatement,
  SEND_KEYS,
  type SourceStatement,
  type SplitBody,
} from "./steps.ts";

/** Splits `lines` into statements, starting at the index `from`. The parser is loaded only if a line needs it. */
export async function splitStatements(
  lines: readonly string[],
  from: number,
  compat: boolean,
): Promise<SplitBody> {
  const pieces: SourceStatement[] = [];
  for (let i = from; i < lines.length; i++) {
    const piece = lineAsStatement(lines[i], i);
    if (!/^\s*#/.test(lines[i]) && !SEND_KEYS.test(lines[i]) && !isPlainCommand(piece.text)) {
      const { splitByGrammar } = await import("./split_by_grammar.ts");
      const rest = splitByGrammar(lines, i, compat);
      return { ...rest, pieces: attachLoneAnnotations(pieces.concat(rest.pieces)) };
    }
    pieces.push({ ...piece, text: piece.text.trim() });
  }
  return { pieces: attachLoneAnnotations(pieces) };
}
