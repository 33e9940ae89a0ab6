/**
 * Finds the samples and placeholders in a page's text, and the real values in output. A "sample" is a value on the
 * page, such as an id, that stands for a real value which differs on every run. A "binding" ties a sample to its real
 * value for the rest of the page. A "placeholder" is a text, such as `<your-token>`, that the parameter `values`
 * defines.
 */
import { escapeRegExp } from "../../base/text/escape.ts";
import type { Binding, Bindings, VariationRules } from "../../model/varying_values.ts";
import { BUILT_IN_KINDS, isOwnKind, kindNamed, type SampleKind } from "./varying_value_kinds.ts";

/** A sample or a value at its place in a text. */
export interface Occurrence {
  start: number;
  text: string;
  /** The name of its kind, or `$NAME`. */
  kind: string;
}

/** A pattern to search for. A match is ignored if `kindOf` returns undefined for it. */
export interface Search {
  pattern: RegExp;
  kindOf(text: string): string | undefined;
}

/**
 * The text that lp shows in place of a value that matches a `re:` pattern of `vary` and has no sample. On a page,
 * this text matches any such value.
 */
export const HIDDEN_VALUE = "***";

/** The name of the variable, if the text of a placeholder is `$NAME` or `${NAME}`. */
export const variableIn = (text: string): string | undefined =>
  /^\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})$/.exec(text)?.slice(1).find(Boolean);

/**
 * Builds a pattern that matches any of these texts, and tries the longest first. A text that is shorter than
 * `wholeBelow` never matches inside a longer word.
 */
export function anyOf(texts: Iterable<string>, wholeBelow = Infinity): RegExp {
  const sources = [...texts].filter(Boolean).sort((a, b) => b.length - a.length).map((text) =>
    text.length >= wholeBelow
      ? escapeRegExp(text)
      : (/^\w/.test(text) ? "\\b" : "") + escapeRegExp(text) + (/\w$/.test(text) ? "\\b" : "")
  );
  return new RegExp(sources.join("|") || "(?!)", "g");
}

export const searchFor = ({ name, pattern }: SampleKind): Search => ({ pattern, kindOf: () => name });

/** Returns the matches of all searches, from left to right. If two matches overlap, the earlier search wins. */
export function occurrencesIn(text: string, searches: readonly Search[]): Occurrence[] {
  const found: Occurrence[] = [];
  let isTaken: Uint8Array | undefined;
  for (const { pattern, kindOf } of searches) {
    for (const { index: start, 0: match } of text.matchAll(pattern)) {
      const place = (isTaken ??= new Uint8Array(text.length)).subarray(start, start + match.length);
      const kind = match && !place.includes(1) && kindOf(match);
      if (!kind) continue;
      place.fill(1);
      found.push({ start, text: match, kind });
    }
  }
  return found.sort((a, b) => a.start - b.start);
}

/** The text with each of these occurrences replaced. They must be in order, and must not overlap. */
export function replaceOccurrences<T extends Occurrence>(
  text: string,
  occurrences: readonly T[],
  replace: (occurrence: T) => string,
): string {
  let [replaced, at] = ["", 0];
  for (const occurrence of occurrences) {
    replaced += text.slice(at, occurrence.start) + replace(occurrence);
    at = occurrence.start + occurrence.text.length;
  }
  return replaced + text.slice(at);
}

/** Decides which texts are samples, given the rules and bindings that apply at one place of a page. */
export class SampleFinder {
  /** The kinds that the rules name with `re:`. */
  readonly ownKinds: SampleKind[];
  /** Finds the bound samples that no built-in kind would find. */
  readonly #known: Search;
  readonly #builtIn: Search[];
  readonly #placeholders: RegExp;

  /** @throws {InputError} For `re:` with something that is no regular expression. */
  constructor(readonly rules: VariationRules, readonly bindings: Bindings) {
    const names = rules.vary || [];
    this.ownKinds = names.filter(isOwnKind).map((name) => kindNamed(name)!);
    const known = bindings.values().filter(({ kind }) => isOwnKind(kind) || !kindNamed(kind));
    this.#known = {
      pattern: anyOf(known.map(({ sample }) => sample)),
      kindOf: (text) => bindings.get(text)!.kind,
    };
    this.#builtIn = BUILT_IN_KINDS.map(({ name, pattern, isSample }) => ({
      pattern,
      kindOf: (text) =>
        (names.includes(name) || this.bindingOf(text)) && (isSample?.(text) ?? true) ? name : undefined,
    }));
    const literal = Object.entries(rules.values ?? {}).filter(([, text]) => !variableIn(text));
    this.#placeholders = anyOf(literal.map(([placeholder]) => placeholder));
  }

  /**
   * Returns the binding that fixes a sample's value. Samples of some kinds may match another value each time. Such a
   * sample has a fixed value only if it is a constant, which means that code used it before any output showed it.
   */
  bindingOf(sample: string): Binding | undefined {
    const binding = this.bindings.get(sample);
    return binding && (binding.isConstant || kindNamed(binding.kind)?.isBound !== false)
      ? binding
      : undefined;
  }

  /** The placeholders in a text that stand for text of the page, and not for `$NAME`. */
  placeholdersIn(text: string): string[] {
    return text.match(this.#placeholders) ?? [];
  }

  /** The text with each such placeholder replaced by its text. */
  expand(text: string): string {
    return text.replace(this.#placeholders, (placeholder) => this.rules.values![placeholder]);
  }

  /** The samples in expected output. Under `vary=false` only the placeholders for `$NAME` count. */
  inOutput(text: string, more: readonly Search[] = []): Occurrence[] {
    if (this.rules.vary === false) {
      const isVariable = (text: string): boolean => !kindNamed(this.bindings.get(text)!.kind);
      const kindOf = (text: string): string | undefined =>
        isVariable(text) ? this.#known.kindOf(text) : undefined;
      return occurrencesIn(text, [{ ...this.#known, kindOf }, ...more]);
    }
    return occurrencesIn(text, [...this.ownKinds.map(searchFor), this.#known, ...this.#builtIn, ...more]);
  }

  /**
   * Finds the samples in a command or a file. Bound samples are searched for first, because a pattern may also match
   * the code around a sample.
   */
  inCode(text: string): Occurrence[] {
    return occurrencesIn(text, [this.#known, ...this.ownKinds.map(searchFor), ...this.#builtIn]);
  }

  /**
   * Returns the binding for a sample in code. If the sample abbreviates a bound hex sample, as a short commit hash
   * does, it stands for the real value cut to the same length.
   */
  bindingInCode(found: Occurrence): Binding | undefined {
    const [whole, { text }] = [this.wholeOf(found), found];
    return whole
      ? { ...whole, sample: text, value: whole.value.slice(0, text.length) }
      : this.bindingOf(text);
  }

  /** The binding of the hex sample that this one abbreviates, if it has none of its own. */
  wholeOf({ text, kind }: Occurrence): Binding | undefined {
    if (kind !== "hex" || this.bindings.has(text)) return undefined;
    return this.bindings.values().find((each) => each.kind === kind && each.sample.startsWith(text));
  }

  /** The bindings for the samples that this code has before any output has shown them. */
  constantsIn(code: string, line: number): Binding[] {
    return this.inCode(this.expand(code)).filter(({ text }) => !this.bindings.has(text)).map((found) =>
      this.bindingInCode(found) ??
        { sample: found.text, value: found.text, kind: found.kind, line, isConstant: true }
    );
  }
}
