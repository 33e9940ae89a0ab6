import type { Options as RunOptions } from "../index.js";

export type Options = Omit<RunOptions, "paths" | "out" | "format" | "shard" | "signal" | "onEvent">;

/** A Docusaurus plugin that runs the lp blocks of docs, posts and pages. Docusaurus calls it. */
export default function lp(context: unknown, options?: Options): { name: string };
