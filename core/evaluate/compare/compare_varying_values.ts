/**
 * Compares output with expected lines that contain samples, and finds the real value of each sample. A "sample" is a
 * value on the page, such as an id, that stands for a real value which differs on every run. A "binding" ties a
 * sample to its real value for the rest of the page.
 */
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

/** Whether lp replaces the real value with the sample in the result that it stores. */
export const isReplaced = (binding: Binding): boolean => isBound(binding) && binding.value !== binding.sample;

/**
 * Compares output with the page, and binds the new samples. In a first comparison, each new sample may match any
 * value. If that comparison fails, or pairs one sample with two values, a second one requires each sample to match
 * the first value that was found for it.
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
 * Explains a mismatch in which the output has another value than the one that a sample is bound to. Returns undefined
 * if there is no such mismatch.
 *
 * @param bindings The bindings from before the comparison, and those that the comparison has added.
 */
export function conflictIn(comparison: Comparison, bindings: Bindings): string | undefined {
  const values = comparison.sampleValues?.() ?? [];
  for (const found of values.filter(isBound)) {
    const { value, line, isSecret, isConstant, sample } = bindings.get(found.sample) ?? {};
    if (value === undefined || value === found.value || isConstant) continue;
    // If lines have only changed their order, the bound value is elsewhere in the output, and the diff shows that.
    if (values.some((other) => other.value === value && other.sample !== sample)) continue;
    const difference = isSecret
      ? "and the output has another"
      : `${value}, and the output has ${found.value}`;
    return `. The sample ${sample} stands for the value from line ${line}, ${difference}. ` +
      "If they may differ, give each a sample of its own";
  }
}
