import xxhash from "xxhash-wasm";

const { h64, create64 } = await xxhash();

/** A 64-bit xxhash, as 16 hex digits. */
export const hash = (content: string | Uint8Array): string => {
  if (typeof content === "string" && content.length < 1 << 16) {
    return h64(content).toString(16).padStart(16, "0");
  }
  // Large input is hashed in chunks, because WASM memory never shrinks once it has grown.
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const hasher = create64();
  for (let at = 0; at < bytes.length; at += 1 << 20) hasher.update(bytes.subarray(at, at + (1 << 20)));
  return hasher.digest().toString(16).padStart(16, "0");
};

let buffer: Uint8Array | undefined;

/** The same as {@link hash} of a file's bytes, but it does not read the whole file into memory. */
export function hashFile(path: string): string {
  using file = Deno.openSync(path);
  const hasher = create64();
  buffer ??= new Uint8Array(1 << 18);
  for (let size; (size = file.readSync(buffer));) hasher.update(buffer.subarray(0, size));
  return hasher.digest().toString(16).padStart(16, "0");
}
