import { BlockFailure, type Context } from "../../core/contract/mod.ts";

const MAX_PIXELS = 16_000;

/** A parameter that holds a length in pixels. */
export function pixelsOf(kw: Context, key: string, fallback: number): number {
  const value = kw[key] ?? fallback;
  const pixels = Number(/^(\d+)(?:px)?$/.exec(String(value))?.[1]);
  if (pixels >= 1 && pixels <= MAX_PIXELS) return pixels;
  throw new BlockFailure(`Cannot use ${key}=${JSON.stringify(value)}: expected 1 to ${MAX_PIXELS} pixels`);
}
