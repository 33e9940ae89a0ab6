/** Compares output with expected lines that have samples, and tells which values those samples stand for. */
import type { Comparison } from "../../model/comparison.ts";
import {
  type Binding,
  type Bindings,
  NO_BINDINGS,
  type SampleValue,
  withBindings,
} from "../../model/varying_values.ts";
import { isOwnKind, kindNamed } from "../../shell/match/varying_value_kinds.ts";

export interface BoundComparison {
  comparison: Comparison;
  /** The bindings that the comparison adds. */
  added: Binding[];
}

const isBound = ({ kind }: SampleValue): boolean => kindNamed(kind)?.isBound ?? true;

/** Whether lp puts the sample in place of the value, in the result that it keeps. */
export const isReplaced = (binding: Binding): boolean => isBound(binding) && binding.value !== binding.sample;

/**
 * The first comparison lets each new sample match any value. If that pairs one sample with two values, or fails, a second
 * one holds each sample to its first value.
 *
 * @param line The line of the command.
 * @param mask Hides secrets.
 */
export function compareAndBind(
  compare: (bindings: Bindings) => Comparison,
  known: Bindings,
  line: number,
  mask: (text: string) => string,
): BoundComparison {
  const comparison = compare(known);
  const found = comparison.sampleValues?.().filter(({ sample }) => !known.has(sample)) ?? [];
  const first = withBindings(
    NO_BINDINGS,
    found.map((each) => ({
      ...each,
      line,
      isSecret: isOwnKind(each.kind) || mask(each.value) !== each.value,
    })),
  );
  const added = [...first.values()];
  const isConsistent = found.every((each) => !isBound(each) || first.get(each.sample)!.value === each.value);
  const isFinal = (comparison.matches && isConsistent) || !added.some(isBound);
  return { comparison: isFinal ? comparison : compare(withBindings(known, added)), added };
}

/**
 * Explains a difference that comes from a bound sample with another value at its place. Undefined if there is none.
 *
 * @param bindings Those before the comparison, and those that it has added.
 */
export function conflictIn(comparison: Comparison, bindings: Bindings): string | undefined {
  const values = comparison.sampleValues?.() ?? [];
  for (const found of values.filter(isBound)) {
    const { value, line, isSecret, isConstant, sample } = bindings.get(found.sample) ?? {};
    if (value === undefined || value === found.value || isConstant) continue;
    // Where lines have only changed places, the value is in the output, and the diff says enough.
    if (values.some((other) => other.value === value && other.sample !== sample)) continue;
    const difference = isSecret
      ? "and the output has another"
      : `${value}, and the output has ${found.value}`;
    return `. The sample ${sample} stands for the value from line ${line}, ${difference}. ` +
      "If they may differ, give each a sample of its own";
  }
}
