/**
 * Replaces the real values in output with the page's samples. A "sample" is a value on the page, such as an id, that
 * stands for a real value which differs on every run. A "binding" ties a sample to its real value for the rest of the
 * page.
 */
import { type Binding, isOfVariable } from "../../model/varying_values.ts";
import {
  anyOf,
  HIDDEN_VALUE,
  type Occurrence,
  occurrencesIn,
  type SampleFinder,
  searchFor,
} from "./find_sample_values.ts";
import { isOwnKind, kindNamed } from "./varying_value_kinds.ts";

/** A secret of at least this length is replaced wherever it occurs. A shorter one may occur in other text by chance. */
const DISTINCT_LENGTH = 8;

export interface Replacement extends Occurrence {
  /** The text to show at its place. */
  shown: string;
}

/** The ways in which output may spell a value. */
const spellingsOf = ({ value, isSecret }: Binding): string[] =>
  isSecret ? [value, encodeURIComponent(value.toWellFormed())] : [value];

/**
 * Gives a function that finds what must be replaced in output: each bound value, and each value of a `re:` kind that
 * the page has no sample for, since it may be a secret.
 *
 * @param pageText The text of the block. The samples in it are not treated as secrets.
 */
export function replacementFinder(finder: SampleFinder, pageText: string): (text: string) => Replacement[] {
  const { bindings, ownKinds, rules } = finder;
  const byValue = new Map<string, Binding>();
  for (const binding of bindings.values()) {
    const isOff = rules.vary === false && !binding.isSecret;
    if (isOff || !finder.bindingOf(binding.sample) || binding.value === binding.sample) continue;
    for (const spelling of spellingsOf(binding)) byValue.getOrInsert(spelling, binding);
  }
  const expanded = finder.expand(pageText);
  const onPage = [...finder.inCode(expanded), ...finder.inOutput(expanded)];
  const isOwn = ({ kind }: { kind: string }): boolean => isOwnKind(kind);
  const samples = new Set(
    [
      ...onPage.filter(isOwn).map(({ text }) => text),
      ...bindings.values().filter(isOwn).map(({ sample }) => sample),
    ],
  );
  const kindOfValue = (text: string): string | undefined => byValue.get(text)?.kind;
  const kinds = new Set([...byValue.values()].flatMap(({ kind }) => kindNamed(kind) ?? []));
  const isFoundAnywhere = (value: string): boolean => {
    const binding = byValue.get(value)!;
    return !!binding.isSecret && (value.length >= DISTINCT_LENGTH || isOfVariable(binding));
  };
  const searches = [
    ...[...new Set([...ownKinds, ...kinds])].map(({ pattern }) => ({ pattern, kindOf: kindOfValue })),
    { pattern: anyOf(byValue.keys().filter(isFoundAnywhere), DISTINCT_LENGTH), kindOf: kindOfValue },
    // A `re:` pattern may match a sample together with the text after it, so the samples are searched for first.
    { pattern: anyOf(samples), kindOf: () => "sample" },
    ...ownKinds.map(searchFor),
  ];
  return (text) =>
    occurrencesIn(text, searches).filter(({ kind }) => kind !== "sample").map((found) => ({
      ...found,
      shown: byValue.get(found.text)?.sample ?? HIDDEN_VALUE,
    }));
}
