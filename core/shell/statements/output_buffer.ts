import { MAX_OUTPUT, type WaitOptions } from "./shell.ts";

const encoder = new TextEncoder();

/** One statement's output, as it arrives. */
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

/** What a shell said about a statement that it refused to parse, without the plumbing that it quotes. */
export function syntaxErrorIn(text: string): string {
  return /(?<=: )syntax error[^\r\n]*/i.exec(text)?.[0] ?? "";
}
