import type { Block } from "./block.ts";
import type { Page } from "./page.ts";
import type { BlockSetup } from "./block_setup.ts";

/** A block, with everything that an executor needs in order to run it. */
export interface Job {
  page: Page;
  block: Block;
  key: string;
  setup: BlockSetup;
  /** The path of the first page of its lane. */
  lane: string;
}
