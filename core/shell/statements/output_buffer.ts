import { MAX_OUTPUT, type WaitOptions } from "./shell_interface.ts";

const encoder = new TextEncoder();

/** Collects one statement's output, up to the limit of `maxOutput`. */
export class OutputBuffer {
  text = "";
  #bytes = 0;

  constructor(readonly options: Pick<WaitOptions, "maxOutput" | "onOutput"> = {}) {}

  get overflowed(): boolean {
    return this.#bytes > (this.options.maxOutput ?? MAX_OUTPUT);
  }

  add(text: string): void {
    if (this.overflowed) return;
    this.options.onOutput?.(text);
    this.text += text;
    this.#bytes += /[^\0-\x7f]/.test(text) ? encoder.encode(text).length : text.length;
  }
}

/**
 * Extracts the message about a statement that the shell could not parse, without the marker commands that it
 * quotes.
 */
export function syntaxErrorIn(text: string): string {
  return /(?<=: )syntax error[^\r\n]*/i.exec(text)?.[0] ?? "";
}
