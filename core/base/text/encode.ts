import { InputError } from "../problem.ts";
import type { Decoded } from "./decode.ts";

function windows1252(text: string): Uint8Array {
  const alphabet = new TextDecoder("windows-1252").decode(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
  );
  return Uint8Array.from(text, (char) => {
    const byte = alphabet.indexOf(char);
    if (byte < 0) {
      throw new InputError(`Cannot write "${char}" into a Windows-1252 file. Save the file as UTF-8`);
    }
    return byte;
  });
}

function utf32(text: string, littleEndian: boolean): Uint8Array {
  const characters = [...text];
  const view = new DataView(new ArrayBuffer(4 * characters.length));
  characters.forEach((char, i) => view.setUint32(4 * i, char.codePointAt(0)!, littleEndian));
  return new Uint8Array(view.buffer);
}

/**
 * Encodes a text in the encoding that it was read in.
 *
 * @throws {InputError} When the encoding has no such character.
 */
export function encode({ text, encoding, bom }: Decoded): Uint8Array {
  if (encoding === "windows-1252") return windows1252((bom ? "ï»¿" : "") + text);
  const whole = bom ? `\ufeff${text}` : text;
  if (encoding === "utf-8") return new TextEncoder().encode(whole);
  if (encoding.startsWith("utf-32")) return utf32(whole, encoding === "utf-32le");
  const view = new DataView(new ArrayBuffer(2 * whole.length));
  for (let i = 0; i < whole.length; i++) view.setUint16(2 * i, whole.charCodeAt(i), encoding === "utf-16le");
  return new Uint8Array(view.buffer);
}
