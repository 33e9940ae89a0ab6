/** A trial is one run of some of a page's blocks. Its scene says which blocks, and with which further parameters. */
import type { Block } from "../../../model/block.ts";
import type { Outcome } from "../../../model/outcome.ts";
import { overlay } from "../../../model/parameters.ts";
import type { Activity } from "../../../model/traced_inputs.ts";
import type { Params } from "../../../model/value.ts";
import { withCreatedFiles } from "../../../read/blocks/creates_parameter.ts";
import type { Candidate } from "../find/read_candidates.ts";

/** The blocks and parameters of one trial. The parameters are those that `--write` would put into the page. */
export interface Scene {
  /** The parameters of all of its blocks, as `lp:page` would give them. */
  shared: Params;
  /** The blocks to run, each with the parameters of its own header. */
  blocks: ReadonlyMap<Candidate, Params>;
}

/** What one block did in a trial. */
export interface BlockRun {
  candidate: Candidate;
  /** Undefined for a block that lp has not run. */
  outcome?: Outcome;
  /** Why lp has chosen not to run it. */
  whyNotRun?: string;
  /** The files and servers that the block has used. Undefined where lp cannot trace system calls. */
  activity?: Activity;
}

export interface Trial {
  scene: Scene;
  /** The runs of the blocks, in the order of the page. */
  runs: BlockRun[];
}

/** A candidate's block with the parameters that a scene gives it. */
export function blockIn({ shared, blocks }: Scene, candidate: Candidate): Block {
  const { block } = candidate;
  const own = blocks.get(candidate)!;
  const added = overlay(shared, own);
  const changed = {
    ...block,
    params: overlay(block.params, added),
    pageParams: overlay(block.pageParams, added),
    headerParams: overlay(block.headerParams, own),
  };
  return own.creates ? withCreatedFiles(changed) : changed;
}
