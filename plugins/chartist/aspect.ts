import { BlockFailure } from "../../core/contract/mod.ts";

/** Chartist's container classes, by height to width. */
const CLASSES = new Map([
  ["1:1", "ct-square"],
  ["15:16", "ct-minor-second"],
  ["8:9", "ct-major-second"],
  ["5:6", "ct-minor-third"],
  ["4:5", "ct-major-third"],
  ["3:4", "ct-perfect-fourth"],
  ["2:3", "ct-perfect-fifth"],
  ["5:8", "ct-minor-sixth"],
  ["1:1.618", "ct-golden-section"],
  ["3:5", "ct-major-sixth"],
  ["9:16", "ct-minor-seventh"],
  ["8:15", "ct-major-seventh"],
  ["1:2", "ct-octave"],
  ["2:5", "ct-major-tenth"],
  ["3:8", "ct-major-eleventh"],
  ["1:3", "ct-major-twelfth"],
  ["1:4", "ct-double-octave"],
]);

/** The class for a class name or a ratio. Every class is wider than high, so `16:9` can only mean `9:16`. */
export function aspectClass(aspect: string): string {
  const found = CLASSES.get(aspect === "1" ? "1:1" : aspect) ??
    CLASSES.get(aspect.split(":").reverse().join(":")) ??
    CLASSES.values().find((name) => name === aspect || name === `ct-${aspect}`);
  if (found) return found;
  const ratios = [...CLASSES.keys()].join(", ");
  throw new BlockFailure(
    `Cannot use aspect="${aspect}": expected a class such as ct-octave, or one of ${ratios}`,
  );
}
