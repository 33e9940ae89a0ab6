import type { Block } from "./block.ts";
import type { Page } from "./page.ts";
import type { BlockSetup } from "./block_setup_parameters.ts";

/** A block, with everything that an executor needs in order to run it. */
export interface Job {
  page: Page;
  block: Block;
  /** The block's cache key. */
  key: string;
  setup: BlockSetup;
  /**
   * Identifies the block's lane, by the path of the lane's first page. A lane is a list of pages that must run in order
   * because they share a session. They share their scratch folder too.
   */
  lane: string;
}
