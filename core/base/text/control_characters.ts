import { mapLineChunks } from "./chunks.ts";

/** Every escape sequence and control character. Group 1 holds SGR parameters, group 2 a link's target. */
export const CONTROLS =
  /\x1b(?:\[([\d;:]*)m|\]8;[^;\x07\x1b\n]*;([^\x07\x1b\n]*)(?:\x07|\x1b\\)|\[[0-?]*[ -/]*[@-~]?|[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)?|[ -/]*[0-~]?)|[\0-\x08\x0b-\x1f\x7f-\x9f]/g;

/**
 * Text without escape sequences and control characters.
 *
 * @example
 * plainText("\x1b[1mbold\x1b[0m"); //=> "bold"
 */
export function plainText(text: string): string {
  return mapLineChunks(text, (lines) => lines.replace(CONTROLS, ""));
}

/** Removes every control character but tabs and line feeds, so that the text cannot control a terminal. */
export function withoutControlCharacters(text: string): string {
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, "");
}
