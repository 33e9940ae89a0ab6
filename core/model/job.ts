import type { Block } from "./block.ts";
import type { Page } from "./page.ts";
import type { Surroundings } from "./block_setup.ts";

/** A block, with all that running it takes. */
export interface Job {
  page: Page;
  block: Block;
  key: string;
  surroundings: Surroundings;
  /** The path of the first page of its lane. */
  lane: string;
}
