/** Compares a stated literal with the snapshot of a real value. */
import type { ValueSnapshot } from "../../../model/statement_value_snapshots.ts";
import { isWithin } from "../../../shell/match/varying_value_kinds.ts";
import { matchesText, type TextMatcher } from "./compare_text.ts";
import type { StatedLiteral } from "./parse_literal.ts";

type KeyOrValue = StatedLiteral | ValueSnapshot;

/** Serializes a key, so that two keys give the same text if and only if they are equal. */
export function keyOf({ kind, value, items }: KeyOrValue): string {
  return JSON.stringify([kind, value ?? items?.map(keyOf)]);
}

function matchesNumber({ value: stated = "", isOpen }: StatedLiteral, actual: string): boolean {
  if (stated === actual) return true;
  // Python's integers have no size limit.
  if (/^-?\d+$/.test(stated) && /^-?\d{1,15}$|^-?\d{22,}$/.test(actual)) {
    return stated !== "-0" && BigInt(stated) === BigInt(actual);
  }
  if (isOpen && actual.startsWith(stated)) return true;
  const [a, b] = [Number(stated), Number(actual)];
  const [, fraction, exponent = "0"] = /\.(\d+)(?:e(.*))?$/i.exec(stated) ?? [];
  if (a === b) return fraction !== undefined || !/^-?\d+$/.test(actual) || /e/i.test(stated);
  if (fraction === undefined) return false;
  // The small factor allows for the error of binary fractions, as in 1.005 against 1.01.
  return Math.abs(a - b) <= 0.5 * 10 ** (Number(exponent) - fraction.length) * (1 + 1e-9);
}

/** In a regular expression, `[\/]` and `[/]` are the same. */
const withPlainSlashes = (text: string): string =>
  text.replace(/\\./g, (pair) => pair === "\\/" ? "/" : pair);

export interface ValueMatchOptions {
  /** Default: {@link matchesText}. */
  matchesText?: TextMatcher;
  /** Whether the real value may have keys that the literal leaves out. Default: false. */
  allowsMoreKeys?: boolean;
  /** The share of a stated number by which the real one may differ. Default: 0. */
  tolerance?: number;
}

export class ValueMatcher {
  readonly matchesText: TextMatcher;

  constructor(readonly options: ValueMatchOptions = {}) {
    this.matchesText = options.matchesText ?? matchesText;
  }

  matches(stated: StatedLiteral, actual: ValueSnapshot): boolean {
    if (stated.kind === "ellipsis" || this.#equals(stated, actual)) return true;
    return !!actual.conversions?.some((converted) =>
      this.#equals(stated, converted) ||
      // An object such as a decimal spells its number as a string.
      (stated.kind === "number" && converted.kind === "string" && converted.value === stated.value)
    );
  }

  #equals(stated: StatedLiteral, actual: ValueSnapshot): boolean {
    if (stated.kind !== actual.kind) {
      const isBlank = stated.kind === "object" && !stated.entries!.length;
      return isBlank && !!stated.isOpen && /^(set|map|opaque)$/.test(actual.kind);
    }
    const { value = "" } = actual;
    if (stated.kind === "string" || stated.kind === "bytes") return this.matchesText(stated.value!, value);
    if (stated.kind === "number") {
      const { tolerance } = this.options;
      return matchesNumber(stated, value) ||
        (!!tolerance && isWithin(tolerance, Number(stated.value), Number(value)));
    }
    if (stated.kind === "scalar") return withPlainSlashes(stated.value!) === withPlainSlashes(value);
    if (stated.kind === "set") return this.#hasMembers(stated, actual);
    return stated.entries ? this.#hasEntries(stated, actual) : this.#hasItems(stated.items!, actual);
  }

  /**
   * Matches the items of a list, where an ellipsis stands for any number of items. As in glob matching, the search
   * backtracks only to the latest ellipsis.
   */
  #hasItems(stated: readonly StatedLiteral[], { items = [], isCut }: ValueSnapshot): boolean {
    if (isCut && stated.at(-1)?.kind !== "ellipsis") return false;
    let [next, at] = [0, 0];
    let retry: { next: number; at: number } | undefined;
    while (at < items.length) {
      if (stated[next]?.kind === "ellipsis") retry = { next: ++next, at };
      else if (next < stated.length && this.matches(stated[next], items[at])) [next, at] = [next + 1, at + 1];
      else if (retry) [next, at] = [retry.next, ++retry.at];
      else return false;
    }
    return stated.slice(next).every(({ kind }) => kind === "ellipsis");
  }

  #hasMembers({ items: stated = [], isOpen }: StatedLiteral, { items = [], isCut }: ValueSnapshot): boolean {
    const left = new Set(items);
    const hasAll = stated.every((each) => {
      const found = left.values().find((item) => this.matches(each, item));
      return found && left.delete(found);
    });
    return hasAll && (!!isOpen || (!left.size && !isCut));
  }

  #hasEntries({ entries: stated = [], isOpen }: StatedLiteral, actual: ValueSnapshot): boolean {
    const values = new Map(actual.entries?.map(([key, value]) => [keyOf(key), value]));
    const keys = new Set(stated.map(([key]) => keyOf(key)));
    const isComplete = keys.size === (actual.entries?.length ?? 0) && !actual.isCut;
    return (isComplete || !!isOpen || !!this.options.allowsMoreKeys) && stated.every(([key, value]) => {
      const found = values.get(keyOf(key));
      return !!found && this.matches(value, found);
    });
  }
}
