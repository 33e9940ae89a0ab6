/**
 * Output that differs on every run. A page shows a *sample*, such as an id, and any value of the same *kind* matches it.
 * A *binding* ties a sample to the one real value that it stands for down the page.
 */
import { lenientParam } from "./parameters.ts";
import type { Params } from "./value.ts";

/** What a block's parameters say about values that vary. */
export interface VariationRules {
  /** The kinds that `vary` names, with `all` spelled out. `false` also turns off the samples that are already bound. */
  vary?: readonly string[] | false;
  /** The text of each placeholder. */
  values?: Readonly<Record<string, string>>;
  /** The share of an expected number by which the actual one may differ. */
  tolerance?: number;
}

export function variationRulesOf(params: Params): VariationRules {
  const [vary, values, tolerance] = ["vary", "values", "tolerance"].map((key) => lenientParam(params, key));
  return { vary, values, tolerance } as VariationRules;
}

/** Whether a block or one of its examples turns on `vary` or has `values`. */
export function hasSamples(
  { params, transcript }: { params: Params; transcript?: { examples: readonly { params: Params }[] } },
): boolean {
  const isOn = (params: Params): boolean =>
    !!(lenientParam(params, "vary") || lenientParam(params, "values"));
  return isOn(params) || !!transcript?.examples.some(({ params }) => isOn(params));
}

/** A sample or a placeholder of the page, and the real value that was found for it. */
export interface Binding {
  sample: string;
  value: string;
  /** The name of its kind, or `$NAME` for a value from the environment. */
  kind: string;
  /** The line of the command that has printed or used it first. */
  line: number;
  /** Whether a command or a file had the sample before any output showed it. Default: false. */
  isConstant?: boolean;
  /** Whether lp must never show the value. Default: false. */
  isSecret?: boolean;
}

/** Whether a binding is that of a placeholder for `$NAME`. */
export const isOfVariable = ({ kind }: Binding): boolean => kind.startsWith("$");

/** The bindings of a page so far, by sample. */
export type Bindings = ReadonlyMap<string, Binding>;

export const NO_BINDINGS: Bindings = new Map();

/** These bindings and some more. A sample keeps its first binding. */
export function withBindings(known: Bindings, more: readonly Binding[] = []): Bindings {
  if (more.every(({ sample }) => known.has(sample))) return known;
  const all = new Map(known);
  for (const binding of more) all.getOrInsert(binding.sample, binding);
  return all;
}

/** A sample in expected text, and the value that stands at its place in actual text. */
export type SampleValue = Pick<Binding, "sample" | "value" | "kind">;

/** Expected text that has samples, placeholders, or numbers with a tolerance. */
export interface SamplePattern {
  /** Whether it has a sample that is bound to another value, so that it no longer matches its own text. */
  excludesItself: boolean;
  /** The values at the places of its samples, or undefined if the text does not match. */
  match(actual: string): SampleValue[] | undefined;
}

/** What a matcher needs in order to compare text that varies. It serves one comparison. */
export interface Variation {
  readonly rules: VariationRules;
  /**
   * @param parts The expected text, split at its wildcards.
   * @returns Undefined if nothing in it varies.
   */
  patternOf(parts: readonly string[]): SamplePattern | undefined;
  /** Pairs the samples of an expected text with the values of an actual one that differs from it in other ways. */
  pair(expected: string, actual: string): SampleValue[];
  /**
   * Actual text as the page is to show it: with samples in place of the values that they stand for, and with no secret.
   *
   * @param expected The text that it would replace. Its samples are kept.
   */
  withSamples(actual: string, expected?: string): string;
  /** Expected text with each bound sample replaced by its value, for a regular expression. */
  withValues(expected: string, escape: (value: string) => string): string;
}
