/** The text of an open file, with conversions between lp's positions and those of the Language Server Protocol. */
import type * as lsp from "vscode-languageserver";
import { type Position, type Range, splitLines, type TextEdit } from "../../base/range.ts";

const BOM = "\ufeff";

/** One version of a file in the editor. Both lp and the protocol count columns in UTF-16 code units. */
export class EditorBuffer {
  /** The text without a byte order mark. */
  readonly text: string;
  readonly lines: readonly string[];
  readonly #hasBom: boolean;

  /** @param file The absolute path. The file need not exist yet. */
  constructor(readonly uri: string, readonly file: string, readonly version: number, text: string) {
    this.#hasBom = text.startsWith(BOM);
    this.text = this.#hasBom ? text.slice(1) : text;
    this.lines = splitLines(this.text);
  }

  #offsetIn(line: number): number {
    return line === 1 && this.#hasBom ? 1 : 0;
  }

  positionOf({ line, character }: lsp.Position): Position {
    return { line: line + 1, column: character + 1 - this.#offsetIn(line + 1) };
  }

  lspRange({ start, end }: Range): lsp.Range {
    const convert = ({ line, column }: Position): lsp.Position => ({
      line: line - 1,
      character: column - 1 + this.#offsetIn(line),
    });
    return { start: convert(start), end: convert(end) };
  }

  /** Converts edits, and spells their line breaks as the buffer does. */
  lspEdits(edits: readonly TextEdit[]): lsp.TextEdit[] {
    const lineBreak = /\r\n|\r|\n/.exec(this.text)?.[0] ?? "\n";
    return edits.map(({ range, text }) => ({
      range: this.lspRange(range),
      newText: text.replaceAll("\n", lineBreak),
    }));
  }
}
