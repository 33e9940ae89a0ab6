/** Finds the samples and placeholders in a page's text, and the real values in output. */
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

/** One way to find occurrences. A match for which `kindOf` gives undefined is none. */
export interface Search {
  pattern: RegExp;
  kindOf(text: string): string | undefined;
}

/** What a block shows in place of a value of a `re:` kind that has no sample. It matches any value of such a kind. */
export const HIDDEN_VALUE = "***";

/** The name of the variable, if the text of a placeholder is `$NAME` or `${NAME}`. */
export const variableIn = (text: string): string | undefined =>
  /^\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})$/.exec(text)?.slice(1).find(Boolean);

/** A pattern for these texts, the longest first. A text shorter than `wholeBelow` matches no part of a longer word. */
export function anyOf(texts: Iterable<string>, wholeBelow = Infinity): RegExp {
  const sources = [...texts].filter(Boolean).sort((a, b) => b.length - a.length).map((text) =>
    text.length >= wholeBelow
      ? escapeRegExp(text)
      : (/^\w/.test(text) ? "\\b" : "") + escapeRegExp(text) + (/\w$/.test(text) ? "\\b" : "")
  );
  return new RegExp(sources.join("|") || "(?!)", "g");
}

export const searchFor = ({ name, pattern }: SampleKind): Search => ({ pattern, kindOf: () => name });

/** What the searches find, from left to right. Where two matches overlap, that of the earlier search wins. */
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

/** Knows which texts are samples at one place of a page. */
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

  /** The binding that fixes a sample's value. A sample of a kind that is not bound has one only if it is a constant. */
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

  /** The samples in a command or a file. A bound one comes first, since a pattern may take the code around it too. */
  inCode(text: string): Occurrence[] {
    return occurrencesIn(text, [this.#known, ...this.ownKinds.map(searchFor), ...this.#builtIn]);
  }

  /** The binding for a sample in code. An abbreviation of a bound hex sample stands for the same start of its value. */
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
