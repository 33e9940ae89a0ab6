import type { BlockPart } from "./part.ts";
import type { Params } from "./value.ts";

/** A block that can run, with its parameters resolved. */
export interface Block {
  part: BlockPart;
  /** The header's line in the author's file, from 1. */
  line: number;
  /** The line of the body's first line. Text from `body=` counts as lines above it. */
  bodyLine: number;
  mode: string;
  lang: string;
  body: string;
  session?: string;
  /** From every level: config, environment, flags, page and block. */
  params: Params;
  /** From the page and the block only, with `dir_repo` and `dir_project` not expanded. */
  written: Params;
}
