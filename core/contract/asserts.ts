import { BlockFailure } from "../model/failure.ts";
import type { Params } from "../model/value.ts";
import { compileCondition } from "../shell/output/compile_assert_and_expect_conditions.ts";

/**
 * Checks the `asserts` parameter, if there is one.
 *
 * @param output Plain text.
 * @param commands What wrote it, for the hint.
 * @throws {BlockFailure} When the output does not match.
 */
export async function checkAsserts({ asserts }: Params, output: string, commands: string): Promise<void> {
  if (!asserts) return;
  const condition = await compileCondition(asserts);
  if (condition.matches(output)) return;
  const hint = condition.hint(output, commands);
  throw new BlockFailure(`expected ${condition.wanted}${hint ? `. ${hint}` : ""}`);
}
