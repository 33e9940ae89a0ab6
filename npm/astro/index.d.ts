import type { Options as RunOptions } from "../index.js";

export type Options = Omit<RunOptions, "paths" | "out" | "format" | "shard" | "signal" | "onEvent">;

/** An Astro integration that runs the lp blocks of `.md` and `.mdx` pages. */
export default function lp(options?: Options): { name: string; hooks: Record<never, never> };
