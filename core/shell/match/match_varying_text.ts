/**
 * Compares text that has samples, placeholders, or numbers with a tolerance. A "sample" is a value on the page, such
 * as an id, that stands for a real value which differs on every run. A "binding" ties a sample to its real value for
 * the rest of the page. This file never changes a binding.
 */
import type {
  Bindings,
  SamplePattern,
  SampleValue,
  Variation,
  VariationRules,
} from "../../model/varying_values.ts";
import {
  type Occurrence,
  occurrencesIn,
  replaceOccurrences,
  SampleFinder,
  type Search,
  searchFor,
} from "./find_sample_values.ts";
import { type Replacement, replacementFinder } from "./replace_values_with_samples.ts";
import { BUILT_IN_KINDS, isWithin, kindNamed, NUMBER } from "./varying_value_kinds.ts";
import { matchSegments, type Segment, type ValuePiece } from "./match_samples_and_wildcards.ts";

/** The kind of `***` in expected text. */
const HIDDEN = "hidden";

/** Whether a match is that of a sample, and not of a number or a hidden value. */
const isOfSample = ({ kind }: { kind: string }): boolean => kind !== HIDDEN && kind !== NUMBER.name;

/** How many characters two texts have in common at their ends. */
function commonEnd(a: string, b: string): number {
  let count = 0;
  while (count < a.length && a.at(-1 - count) === b.at(-1 - count)) count++;
  return count;
}

/** How much of the text before a sample is compared, to choose among several values. */
const CONTEXT = 24;
/** How many values are tried for one sample. */
const MAX_CHOICES = 50;

export class SampleVariation implements Variation {
  readonly #finder: SampleFinder;
  /** Finds what stands for a value in expected text without being a sample. */
  readonly #others: Search[];
  readonly #patterns = new Map<string, SamplePattern | undefined>();
  #hexWords?: Set<string>;
  #replacementsIn?: (text: string) => Replacement[];

  /**
   * @param expected All of the expected output, with its command.
   * @param actual All of the actual output.
   * @throws {InputError} For `re:` with something that is no regular expression.
   */
  constructor(
    readonly rules: VariationRules,
    bindings: Bindings,
    readonly expected: string,
    readonly actual: string,
  ) {
    this.#finder = new SampleFinder(rules, bindings);
    this.#others = [
      ...this.#finder.ownKinds.length ? [{ pattern: /\*{3}/g, kindOf: () => HIDDEN }] : [],
      ...rules.tolerance ? [searchFor(NUMBER)] : [],
    ];
  }

  /**
   * Returns the value that a sample must match, if it is fixed. A hex sample that also occurs in the output matches
   * only itself.
   */
  #fixedValueOf({ text, kind }: Occurrence): string | undefined {
    const binding = this.#finder.bindingOf(text);
    if (binding || kind !== "hex") return binding?.value;
    this.#hexWords ??= new Set(this.actual.match(kindNamed(kind)!.pattern));
    return this.#hexWords.has(text) ? text : undefined;
  }

  #pieceOf(found: Occurrence): ValuePiece {
    const { text: sample, kind } = found;
    if (kind === HIDDEN) return { sample, kind, kinds: this.#finder.ownKinds };
    if (kind === NUMBER.name) {
      const accepts = (value: string): boolean =>
        isWithin(this.rules.tolerance!, Number(sample), Number(value));
      return { sample, kind, kinds: [NUMBER], accepts };
    }
    const named = kindNamed(kind);
    return { sample, kind, kinds: named ? [named] : [], value: this.#fixedValueOf(found) };
  }

  #segmentOf(text: string): Segment {
    const segment: Segment = [];
    let at = 0;
    for (const found of this.#finder.inOutput(text, this.#others)) {
      segment.push(text.slice(at, found.start), this.#pieceOf(found));
      at = found.start + found.text.length;
    }
    return [...segment, text.slice(at)].filter(Boolean);
  }

  patternOf(parts: readonly string[]): SamplePattern | undefined {
    return this.#patterns.getOrInsertComputed(JSON.stringify(parts), () => this.#newPattern(parts));
  }

  #newPattern(parts: readonly string[]): SamplePattern | undefined {
    const expanded = parts.map((part) => this.#finder.expand(part));
    const segments = expanded.map((part) => this.#segmentOf(part));
    const pieces = segments.flat().filter((piece) => typeof piece !== "string");
    if (!pieces.length && expanded.every((part, i) => part === parts[i])) return undefined;
    const isPlaceholder = ({ kinds }: ValuePiece): boolean => !kinds.length;
    return {
      excludesItself: pieces.some((piece) =>
        !isPlaceholder(piece) && (piece.value ?? piece.sample) !== piece.sample
      ),
      match: (actual) => matchSegments(segments, actual)?.filter(isOfSample),
    };
  }

  /**
   * Pairs samples with values of the same kind, in order. If there are more values than samples, the text before each
   * sample decides which value it gets. If there are fewer, some samples get no value.
   */
  #pairs(expected: string, actual: string): { sample: Occurrence; value: Occurrence }[] {
    const samples = this.#finder.inOutput(expected, this.#others);
    if (!samples.length) return [];
    const own = samples.flatMap(({ kind }) => kindNamed(kind) ?? []).filter((kind) =>
      !BUILT_IN_KINDS.includes(kind)
    );
    const named = new Set(samples.map(({ kind }) => kind));
    const kinds = [...new Set(own), ...BUILT_IN_KINDS, NUMBER].filter(({ name }) =>
      named.has(name) || name === "uuid"
    );
    const valuesByKind = Map.groupBy(occurrencesIn(actual, kinds.map(searchFor)), ({ kind }) => kind);
    const before = (text: string, { start }: Occurrence): string =>
      text.slice(Math.max(0, start - CONTEXT), start);
    return [...Map.groupBy(samples, ({ kind }) => kind)].flatMap(([kind, samples]) => {
      const values = valuesByKind.get(kind) ?? [];
      const isByValue = values.length < samples.length;
      const [few, many] = isByValue ? [values, samples] : [samples, values];
      const [fewText, manyText] = isByValue ? [actual, expected] : [expected, actual];
      let next = 0;
      return few.map((one, i) => {
        const choices = many.slice(next, Math.min(many.length - (few.length - i) + 1, next + MAX_CHOICES));
        const scores = choices.map((other) => commonEnd(before(fewText, one), before(manyText, other)));
        next += scores.indexOf(Math.max(...scores)) + 1;
        return isByValue ? { sample: many[next - 1], value: one } : { sample: one, value: many[next - 1] };
      });
    });
  }

  pair(expected: string, actual: string): SampleValue[] {
    return this.#pairs(this.#finder.expand(expected), actual)
      .map(({ sample, value }) => ({ sample: sample.text, kind: sample.kind, value: value.text })).filter(
        isOfSample,
      );
  }

  withSamples(actual: string, expected = ""): string {
    const kept = this.#pairs(this.#finder.expand(expected), actual).flatMap(
      ({ sample, value }): Replacement[] => {
        const { value: fixed = value.text, accepts } = this.#pieceOf(sample);
        return fixed === value.text && (accepts?.(value.text) ?? true)
          ? [{ ...value, shown: sample.text }]
          : [];
      },
    );
    const isKept = new Uint8Array(kept.length && actual.length);
    for (const { start, text } of kept) isKept.fill(1, start, start + text.length);
    this.#replacementsIn ??= replacementFinder(this.#finder, this.expected);
    const others = this.#replacementsIn(actual)
      .filter(({ start, text }) => !isKept.subarray(start, start + text.length).includes(1));
    const all = [...kept, ...others].sort((a, b) => a.start - b.start);
    return this.#finder.placeholdersIn(expected).reduce(
      (text, placeholder) => text.replace(this.rules.values![placeholder] || /(?!)/, () => placeholder),
      replaceOccurrences(actual, all, ({ shown }) => shown),
    );
  }

  withValues(expected: string, escape: (value: string) => string): string {
    return replaceOccurrences(expected, this.#finder.inOutput(expected), ({ text }) => {
      const { value = text } = this.#finder.bindingOf(text) ?? {};
      return value === text ? text : escape(value);
    });
  }
}
