/** Finds the interpreter of a program. The kernel opens that file itself, so no traced call names it. */

const PT_INTERP = 3;
/** The kernel reads no more of a `#!` line than this. */
const HEAD_SIZE = 256;
const PATH_MAX = 4096;

function readAt(file: Deno.FsFile, offset: number, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  file.seekSync(offset, Deno.SeekMode.Start);
  file.readSync(bytes);
  return bytes;
}

/** Decodes the bytes before the first NUL, or before another byte of `ends`. It throws if they are not UTF-8. */
function textBefore(bytes: Uint8Array, ends = ""): string {
  const end = bytes.findIndex((byte) => !byte || ends.includes(String.fromCharCode(byte)));
  return new TextDecoder("utf-8", { fatal: true }).decode(end < 0 ? bytes : bytes.subarray(0, end));
}

/** Reads the path of the dynamic linker from the program headers of a 64-bit, little-endian ELF file. */
function dynamicLinkerOf(file: Deno.FsFile, header: DataView): string | undefined {
  const tableOffset = Number(header.getBigUint64(32, true));
  const [entrySize, count] = [header.getUint16(54, true), header.getUint16(56, true)];
  for (let i = 0; i < count; i++) {
    const entry = new DataView(readAt(file, tableOffset + i * entrySize, 16).buffer);
    if (entry.getUint32(0, true) !== PT_INTERP) continue;
    return textBefore(readAt(file, Number(entry.getBigUint64(8, true)), PATH_MAX));
  }
}

/**
 * Returns the path in a script's `#!` line, or the dynamic linker of a binary. The kernel resolves a relative path
 * from the working directory of the process, not from the program's folder.
 *
 * @throws {Error} If the program cannot be read.
 */
export function interpreterOf(program: string): string | undefined {
  using file = Deno.openSync(program);
  const head = readAt(file, 0, HEAD_SIZE);
  const text = String.fromCharCode(...head);
  if (text.startsWith("\x7fELF\x02\x01")) return dynamicLinkerOf(file, new DataView(head.buffer));
  const prefix = /^#![ \t]*/.exec(text)?.[0];
  return prefix && textBefore(head.subarray(prefix.length), " \t\n");
}
