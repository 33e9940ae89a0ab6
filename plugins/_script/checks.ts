/** The checks of a block that runs as a whole: its `exit`, and those of its `# lp:` comments. */
import {
  BlockFailure,
  checkAsserts,
  type Context,
  listOf,
  type Params,
  plainText,
  readOutput,
  together,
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
    const { params, own, page } = lp;
    this.comments = checksIn(code, lang, page.bodyLine, lp.note);
    const { exit } = together([own.exit && params.exit ? { exit: params.exit } : {}, this.comments]);
    this.#isDemanded = !!exit;
    this.exit = exit ?? params.exit;
  }

  /** The allowed exit codes, as text for a message. */
  get codes(): string {
    return listOf(this.exit).join(" or ");
  }

  allows(exit: number): boolean {
    return this.exit === "any" || listOf(this.exit).includes(exit);
  }

  /** @throws {BlockFailure} When a check fails. */
  async apply(raw: string, exit: number): Promise<void> {
    if (this.#isDemanded && !this.allows(exit)) {
      throw new BlockFailure(`exit code ${exit}, expected ${this.codes}`);
    }
    const { asserts, expect } = this.comments;
    const output = asserts || expect ? plainText(await readOutput(raw, this.lp.params)) : "";
    for (const condition of [asserts, expect]) await checkAsserts({ asserts: condition }, output, this.code);
  }
}
