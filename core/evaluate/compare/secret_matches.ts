/**
 * Handles expected lines that contain a secret, and so match only the unmasked output. The cache holds no secrets, so
 * it stores a hash of the expected lines that matched, and a later run compares that hash.
 */
import type { Statement } from "../../model/result.ts";
import { compare, type ExpectedPair } from "./pair_expected.ts";

/** An FNV-1a hash. It only has to tell one expected output from another. */
function hashOf({ expected, match }: ExpectedPair): string {
  let hash = 0x811c9dc5;
  for (const char of (match ?? "") + expected.lines.join("\n").trimEnd()) {
    hash = Math.imul(hash ^ char.codePointAt(0)!, 0x01000193);
  }
  return (hash >>> 0).toString(16);
}

export function matchesUnmasked(pair: ExpectedPair): boolean {
  const { statement, unmaskedOutput: output, unmaskedObservation: observed } = pair;
  if (output === undefined) return statement.agreed === hashOf(pair);
  return output !== statement.output &&
    compare({ ...pair, statement: { ...statement, output, observed }, mask: String }).matches;
}

/** Stores the hash in the statement that will be cached, if its masked output alone does not match. */
export function recordSecretMatch(pair: ExpectedPair, cached: Statement | undefined): void {
  const { statement, unmaskedOutput = statement.output } = pair;
  if (!cached || unmaskedOutput === statement.output) return;
  if (!compare({ ...pair, unmaskedOutput: undefined, mask: String }).matches) cached.agreed = hashOf(pair);
}
