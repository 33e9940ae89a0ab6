import { InputError } from "../base/problem.ts";
import type { Statement } from "./result.ts";

export interface FailureDetails {
  /** The line to blame. Default: the block's header. */
  line?: number;
  /** The statements that ran. The last one is the one that failed. */
  statements?: Statement[];
}

/** Fails a block with exactly this message. lp reports any other error as a bug in the plugin, and names the plugin. */
export class BlockFailure extends InputError {
  override name = "BlockFailure";
  readonly statements?: Statement[];

  constructor(message: string, { line, statements }: FailureDetails = {}) {
    super(message, line);
    this.statements = statements;
  }
}
