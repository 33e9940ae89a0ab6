import xxhash from "xxhash-wasm";
import type { Hash } from "./keys.ts";

const { h64, create64 } = await xxhash();

export const hash: Hash = (content) => {
  if (typeof content === "string" && content.length < 1 << 16) {
    return h64(content).toString(16).padStart(16, "0");
  }
  // In pieces, since WASM memory that has grown for a large input never shrinks.
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const hasher = create64();
  for (let at = 0; at < bytes.length; at += 1 << 20) hasher.update(bytes.subarray(at, at + (1 << 20)));
  return hasher.digest().toString(16).padStart(16, "0");
};
