import { InputError } from "../base/problem.ts";
import type { Statement } from "./result.ts";

export interface FailureDetails {
  /** The line to blame. Default: the block's header. */
  line?: number;
  /** What ran, the failed statement last. */
  statements?: Statement[];
}

/** Fails a block with these very words. Any other error is reported as a fault of the plugin, with its name. */
export class BlockFailure extends InputError {
  override name = "BlockFailure";
  readonly statements?: Statement[];

  constructor(message: string, { line, statements }: FailureDetails = {}) {
    super(message, line);
    this.statements = statements;
  }
}
