import type { Options as RunOptions } from "../index.js";

export interface Options
  extends Omit<RunOptions, "paths" | "out" | "format" | "shard" | "signal" | "onEvent"> {
  /** `gfm` is for hosts that take no raw HTML, such as MDX. Default: `html`. */
  flavor?: "html" | "gfm";
  /** The folder for stylesheets, scripts and what blocks make, relative to `cwd`. Default: `public`. */
  out?: string;
  /** The URL at which the site serves that folder. Default: `/`. */
  base?: string;
  /** Whether warnings and notes go into `file.messages` only, and not to stderr too. Default: false. */
  quiet?: boolean;
}

/**
 * A remark plugin that runs a file's lp blocks and puts their results in their place. It is asynchronous.
 * Its transformer is for unified to call, and is left untyped so that this package needs none of unified's types.
 */
export default function remarkLp(options?: Options | null): void;
