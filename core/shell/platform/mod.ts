/** Chooses the implementation of {@link Platform} for this process. */
import type { Platform } from "./common/platform_interface.ts";
import { linux } from "./linux/mod.ts";
import { portable } from "./portable/mod.ts";

function isPortableRequested(): boolean {
  return Deno.permissions.querySync({ name: "env", variable: "LP_PLATFORM" }).state === "granted" &&
    Deno.env.get("LP_PLATFORM") === "portable";
}

/** The Linux platform where it is available, unless `LP_PLATFORM=portable` is set. */
export const platform: Platform = !isPortableRequested() && linux.isAvailable() ? linux : portable;
