export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be" | "windows-1252";

/** A text file's content, and how it was saved. */
export interface Decoded {
  /** The text, with the file's own line ends and without the byte-order mark. */
  text: string;
  encoding: Encoding;
  bom: boolean;
}

function wideEncodingOf(bytes: Uint8Array): Encoding | undefined {
  const start = bytes.subarray(0, 4).join();
  if (start === "255,254,0,0") return "utf-32le";
  if (start === "0,0,254,255") return "utf-32be";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a byte-order mark, UTF-16 is recognized by the zero byte in each ASCII character.
  const sample = bytes.subarray(0, 256);
  const zeros = [0, 0];
  sample.forEach((byte, i) => byte === 0 && zeros[i % 2]++);
  if (zeros[1] > sample.length / 4 && zeros[0] < 2) return "utf-16le";
  if (zeros[0] > sample.length / 4 && zeros[1] < 2) return "utf-16be";
}

const UTF8_SEQUENCES =
  /((?:[\0-\x7f]|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,4096})|[^]/g;

/**
 * Decodes valid UTF-8 sequences as UTF-8, and all other bytes as Windows-1252. One line that was pasted from an old
 * file must not garble the rest.
 */
function withStrayBytes(bytes: Uint8Array): string {
  const [utf8, legacy] = [new TextDecoder("utf-8", { ignoreBOM: true }), new TextDecoder("windows-1252")];
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")
    .replace(
      UTF8_SEQUENCES,
      ({ length }, isValid, at) => (isValid ? utf8 : legacy).decode(bytes.subarray(at, at + length)),
    );
}

/** TextDecoder has no UTF-32. */
function fromUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from(
    { length: Math.ceil(bytes.length / 4) },
    (_, i) => String.fromCodePoint(view.getUint32(4 * i, littleEndian)),
  ).join("");
}

/** Decodes UTF-8, UTF-16 or UTF-32. Bytes that are valid in none of them are read as Windows-1252. */
export function decode(bytes: Uint8Array): Decoded {
  let encoding = wideEncodingOf(bytes) ?? "utf-8";
  let text: string;
  try {
    text = encoding.startsWith("utf-32")
      ? fromUtf32(bytes, encoding === "utf-32le")
      : new TextDecoder(encoding, { fatal: encoding === "utf-8", ignoreBOM: true }).decode(bytes);
  } catch {
    encoding = "windows-1252";
    text = withStrayBytes(bytes);
  }
  const bom = text.startsWith("\ufeff");
  return { text: bom ? text.slice(1) : text, encoding, bom };
}

/** Turns CRLF and CR line ends into LF. */
export function withUnixLines(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** Decodes a file in any of these encodings, and converts its line ends to LF. */
export function textOf(bytes: Uint8Array): string {
  return withUnixLines(decode(bytes).text);
}
