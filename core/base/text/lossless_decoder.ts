/**
 * Decodes a stream of UTF-8. Each invalid byte becomes a lone surrogate from U+DC80 to U+DCFF, so that no byte is lost.
 */
export class LosslessDecoder {
  readonly #strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  #pending: Uint8Array = new Uint8Array();

  #tryDecode(bytes: Uint8Array): string | undefined {
    try {
      return this.#strict.decode(bytes);
    } catch {
      return undefined;
    }
  }

  decode(chunk: Uint8Array = new Uint8Array(), { stream = false } = {}): string {
    const bytes = this.#pending.length ? new Uint8Array([...this.#pending, ...chunk]) : chunk;
    const sizeAt = (at: number): number =>
      bytes[at] >= 0xf0 ? 4 : bytes[at] >= 0xe0 ? 3 : bytes[at] >= 0xc0 ? 2 : 1;
    // The next chunk may finish the last character.
    let start = bytes.length - 1;
    while (start > bytes.length - 4 && start > 0 && (bytes[start] & 0xc0) === 0x80) start--;
    const end = stream && start >= 0 && start + sizeAt(start) > bytes.length ? start : bytes.length;
    this.#pending = bytes.slice(end);
    const whole = this.#tryDecode(bytes.subarray(0, end));
    if (whole !== undefined) return whole;
    let text = "";
    for (let at = 0; at < end;) {
      const isWhole = sizeAt(at) > 1 &&
        bytes.subarray(at + 1, at + sizeAt(at)).every((byte) => (byte & 0xc0) === 0x80);
      const char = isWhole ? this.#tryDecode(bytes.subarray(at, at + sizeAt(at))) : undefined;
      text += char ?? String.fromCharCode(bytes[at] < 0x80 ? bytes[at] : 0xdc00 + bytes[at]);
      at += char ? sizeAt(at) : 1;
    }
    return text;
  }
}
