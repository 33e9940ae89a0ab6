/**
 * Handles expected lines that contain a secret, and so match only the unmasked output. The cache holds no secrets, so
 * it stores a hash of the expected lines that matched, and a later run compares that hash. The same goes
 * for lines with bound samples, whose real values the cache does not hold either.
 */
import type { Statement } from "../../model/result.ts";
import type { BoundComparison } from "./compare_varying_values.ts";
import { compare, type ExpectedPair } from "./pair_expected_with_statements.ts";

/** An FNV-1a hash. It only has to tell one expected output from another. */
function hashOf({ expected, match, params: { tolerance = "" } }: ExpectedPair): string {
  let hash = 0x811c9dc5;
  for (const char of `${match ?? ""}${tolerance}` + expected.lines.join("\n").trimEnd()) {
    hash = Math.imul(hash ^ char.codePointAt(0)!, 0x01000193);
  }
  return (hash >>> 0).toString(16);
}

/** If the lines match the output from before masking: the bindings that this adds. Otherwise undefined. */
export function matchUnmasked(pair: ExpectedPair): BoundComparison["added"] | undefined {
  const { statement, unmaskedOutput: output, unmaskedObservation: observed, mask } = pair;
  if (output === undefined) return statement.agreed === hashOf(pair) ? [] : undefined;
  if (output === statement.output) return undefined;
  const { comparison, added } = compare({
    ...pair,
    statement: { ...statement, output, observed },
    mask: String,
  });
  if (!comparison.matches) return undefined;
  return added.map((binding) =>
    mask(binding.value) === binding.value ? binding : { ...binding, isSecret: true }
  );
}

/** Stores the hash in the statement that will be cached, whose real values will give way to their samples. */
export function recordSampleMatch(pair: ExpectedPair, cached: Statement | undefined): void {
  if (cached) cached.agreed = hashOf(pair);
}

/** Stores the hash in the statement that will be cached, if its masked output alone does not match. */
export function recordSecretMatch(pair: ExpectedPair, cached: Statement | undefined): void {
  const { statement, unmaskedOutput = statement.output } = pair;
  if (!cached || unmaskedOutput === statement.output) return;
  if (!compare({ ...pair, unmaskedOutput: undefined, mask: String }).comparison.matches) {
    cached.agreed = hashOf(pair);
  }
}
