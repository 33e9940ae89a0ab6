/** Claims that only the output from before masking bears out. The cache has no secrets, so it keeps a mark instead. */
import type { Statement } from "../../model/result.ts";
import { compare, type Trial } from "./trial.ts";

/** FNV-1a. It only tells one claim from another. */
function fingerprintOf({ claim, match }: Trial): string {
  let hash = 0x811c9dc5;
  for (const char of (match ?? "") + claim.lines.join("\n").trimEnd()) {
    hash = Math.imul(hash ^ char.codePointAt(0)!, 0x01000193);
  }
  return (hash >>> 0).toString(16);
}

export function holdsUnmasked(trial: Trial): boolean {
  const { statement, real } = trial;
  if (real === undefined) return statement.agreed === fingerprintOf(trial);
  return real !== statement.output &&
    !!compare({ ...trial, statement: { ...statement, output: real }, mask: String }).places;
}

/** Marks the statement of a claim that matches, where its masked output alone would not show that. */
export function remember(trial: Trial, stored: Statement | undefined): void {
  const { statement, real } = trial;
  if (!stored || real === undefined || real === statement.output) return;
  if (!compare({ ...trial, real: undefined, mask: String }).places) stored.agreed = fingerprintOf(trial);
}
