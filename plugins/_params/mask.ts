import { type Context, type Mask, maskOf, valuesToMask } from "../../core/contract/mod.ts";

/** Hides the block's secrets. lp does that to every result, but misses a value that has been cut or encoded. */
export function maskFor({ lp }: Context): Mask {
  return maskOf(valuesToMask(Object.entries(lp.env), lp.params));
}
