/** The checks of a block that runs as a whole: its `exit`, and those of its `# lp:` comments. */
import {
  BlockFailure,
  checkAsserts,
  type Context,
  exitError,
  joinParams,
  type Params,
  plainText,
  readOutput,
  type Value,
} from "../../core/contract/mod.ts";
import { checksIn } from "./lp_comments.ts";

export class ScriptChecks {
  readonly comments: Params;
  /** The exit codes that the block may end with, if anything names them. */
  readonly exit?: Value;
  /**
   * Whether the script must end with `exit`. A default from the page only allows that; the block's own setting demands
   * it.
   */
  readonly #isDemanded: boolean;

  /** @throws {BlockFailure} When a comment cannot be read. */
  constructor(readonly code: string, lang: string, readonly lp: Context["lp"]) {
    const { params, headerParams: own, page } = lp;
    this.comments = checksIn(code, lang, page.bodyLine, lp.note);
    const { exit } = joinParams([own.exit && params.exit ? { exit: params.exit } : {}, this.comments]);
    this.#isDemanded = !!exit;
    this.exit = exit ?? params.exit;
  }

  /** The error for a script that ended with this code, or undefined if the code is acceptable. */
  errorFor(exit: number, isOutputShown: boolean): string | undefined {
    return exitError(exit, { codes: this.exit, isRequired: this.#isDemanded, isOutputShown });
  }

  /** @throws {BlockFailure} When a check fails. */
  async apply(raw: string, exit: number): Promise<void> {
    const message = this.errorFor(exit, true);
    if (message) throw new BlockFailure(message);
    const { asserts, expect } = this.comments;
    const output = asserts || expect ? plainText(await readOutput(raw, this.lp.params)) : "";
    for (const condition of [asserts, expect]) await checkAsserts({ asserts: condition }, output, this.code);
  }
}
