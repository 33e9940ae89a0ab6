/** Puts a page's samples in place of the real values that they stand for. */
import type { Binding } from "../../model/varying_values.ts";
import {
  anyOf,
  HIDDEN_VALUE,
  type Occurrence,
  occurrencesIn,
  type SampleFinder,
  searchFor,
} from "./find_samples.ts";
import { isOwnKind, kindNamed } from "./varying_value_kinds.ts";

/** A value of at least this length is replaced wherever it stands. A shorter one may be a part of something else. */
const DISTINCT_LENGTH = 8;

export interface Replacement extends Occurrence {
  /** The text to show at its place. */
  shown: string;
}

/** The ways in which output may spell a value. */
const spellingsOf = (value: string): string[] => [value, encodeURIComponent(value.toWellFormed())];

/**
 * Gives a function that finds what must be replaced in output: each bound value, and each value of a `re:` kind that the
 * page has no sample for, since it may be a secret.
 *
 * @param pageText The text of the block. The samples in it are no secrets.
 */
export function replacementFinder(finder: SampleFinder, pageText: string): (text: string) => Replacement[] {
  const { bindings, ownKinds, rules } = finder;
  const byValue = new Map<string, Binding>();
  for (const binding of bindings.values()) {
    const isOff = rules.vary === false && !binding.isSecret;
    if (isOff || !finder.bindingOf(binding.sample) || binding.value === binding.sample) continue;
    for (const spelling of spellingsOf(binding.value)) byValue.getOrInsert(spelling, binding);
  }
  const expanded = finder.expand(pageText);
  const onPage = [...finder.inCode(expanded), ...finder.inOutput(expanded)];
  const samples = new Set(
    [...onPage, ...bindings.values().map(({ sample: text, kind }) => ({ text, kind }))]
      .filter(({ kind }) => isOwnKind(kind)).map(({ text }) => text),
  );
  const kindOfValue = (text: string): string | undefined => byValue.get(text)?.kind;
  const kinds = new Set([...byValue.values()].flatMap(({ kind }) => kindNamed(kind) ?? []));
  const isFoundAnywhere = (value: string): boolean =>
    value.length >= DISTINCT_LENGTH || !kindNamed(byValue.get(value)!.kind);
  const searches = [
    ...[...new Set([...ownKinds, ...kinds])].map(({ pattern }) => ({ pattern, kindOf: kindOfValue })),
    { pattern: anyOf(byValue.keys().filter(isFoundAnywhere), DISTINCT_LENGTH), kindOf: kindOfValue },
    // A pattern may take more than a sample, as where a message has text behind one.
    { pattern: anyOf(samples), kindOf: () => "sample" },
    ...ownKinds.map(searchFor),
  ];
  return (text) =>
    occurrencesIn(text, searches).filter(({ kind }) => kind !== "sample").map((found) => ({
      ...found,
      shown: byValue.get(found.text)?.sample ?? HIDDEN_VALUE,
    }));
}
