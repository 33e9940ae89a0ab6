/** Compares the JSON of a page with that of an output, by value. */
import type { ComparisonInput } from "../../../model/comparison.ts";
import type { SampleValue } from "../../../model/varying_values.ts";
import { alignLines } from "../../../shell/match/align.ts";
import { type ActualLine, DOTS, type LinePattern, textTestOf } from "../../../shell/match/line_patterns.ts";
import { matchLines } from "../../../shell/match/match_lines.ts";
import { isWithin } from "../../../shell/match/varying_value_kinds.ts";
import type { JsonNode } from "./parse.ts";

/**
 * An object member or array item of the page, paired with that of the output. If only one side has it, the other
 * field is undefined. A `...` of the page (a node of the kind `more`) has no `actual`.
 */
export interface NodePair {
  expected?: JsonNode;
  actual?: JsonNode;
}

export const isContainer = ({ kind }: JsonNode): boolean => kind === "object" || kind === "array";

/** Normalizes a number to its digits and exponent, so that 1.0 equals 1 and long ids lose no precision. */
function exactValueOf(number: string): string {
  const [, sign, whole, fraction = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.*))?$/i.exec(number)!;
  const digits = (whole + fraction).replace(/^0+/, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return end
    ? `${sign}${digits.slice(0, end)}e${Number(exponent) - fraction.length + digits.length - end}`
    : "0";
}

/** Returns the start of a value as text. The alignment of two arrays uses it to measure how similar two items are. */
function summaryOf({ key, text, children }: JsonNode): string {
  return (key?.text ?? "") + text.slice(0, 200) +
    children.slice(0, 8).map(summaryOf).sort().join().slice(0, 200);
}

export class JsonMatcher {
  readonly #tests = new Map<string, (text: string) => boolean>();

  constructor(readonly input: Pick<ComparisonInput, "variation" | "mask">) {}

  #matchesText(expected: string, actual: string): boolean {
    const { variation, mask } = this.input;
    return this.#tests.getOrInsertComputed(expected, () => {
      const tests = [...new Set([expected, mask(expected)])].map((text) =>
        textTestOf(text.split(DOTS), variation)
      );
      return (text) => tests.some((test) => test(text));
    })(actual);
  }

  #matchesNumber(expected: string, actual: string): boolean {
    const { variation } = this.input;
    if (variation?.patternOf([expected])?.excludesItself) return this.#matchesText(expected, actual);
    const { tolerance } = variation?.rules ?? {};
    return exactValueOf(expected) === exactValueOf(actual) || this.#matchesText(expected, actual) ||
      (!!tolerance && isWithin(tolerance, Number(expected), Number(actual)));
  }

  matches(expected: JsonNode, actual: JsonNode): boolean {
    if (expected.kind === "any") return true;
    if (expected.kind !== actual.kind) return false;
    if (expected.kind === "string") return this.#matchesText(expected.text, actual.text);
    if (expected.kind === "number") return this.#matchesNumber(expected.text, actual.text);
    if (expected.kind === "word") return expected.text === actual.text;
    if (expected.kind === "array") return !!matchLines(...this.#asLines(expected, actual));
    return this.#pairMembers(expected, actual).every(({ expected, actual }) =>
      expected?.kind === "more" || (!!expected && !!actual && this.matches(expected, actual))
    );
  }

  /**
   * Converts the items of two arrays to lines, so that the line matcher can align them. A `...` item becomes the
   * wildcard for any number of lines.
   */
  #asLines(expected: JsonNode, actual: JsonNode): [LinePattern[], ActualLine[]] {
    const lineOf = (node: JsonNode): ActualLine & { node: JsonNode } => {
      const text = summaryOf(node);
      return { node, text, forms: [], plain: text, styled: text };
    };
    const patterns = expected.children.map((item): LinePattern => ({
      kind: item.kind === "more" ? "gap" : "line",
      text: summaryOf(item),
      isLiteral: false,
      remark: "",
      test: (line) => this.matches(item, (line as ReturnType<typeof lineOf>).node),
    }));
    return [patterns, actual.children.map(lineOf)];
  }

  /**
   * Pairs the members of two objects by key. A key may be a sample: a value on the page, such as an id, that stands
   * for one which differs on every run. If the output has a key twice, the last member counts.
   */
  #pairMembers(expected: JsonNode, actual: JsonNode): NodePair[] {
    const byKey = new Map(actual.children.map((member) => [member.key!.text, member]));
    const left = new Set(byKey.values());
    const varies = (key: string): boolean =>
      !!this.input.variation?.patternOf([key]) || this.input.mask(key) !== key;
    const pairs = expected.children.map((member): NodePair => {
      const { key } = member;
      const same = key && byKey.get(key.text);
      return {
        expected: member,
        actual: same && this.#matchesText(key.text, key.text) && left.delete(same) ? same : undefined,
      };
    });
    for (
      const pair of pairs.filter(({ expected, actual }) =>
        !actual && expected!.key && varies(expected!.key.text)
      )
    ) {
      const fits = ({ key }: JsonNode): boolean => this.#matchesText(pair.expected!.key!.text, key!.text);
      pair.actual = left.values().find((each) => fits(each) && this.matches(pair.expected!, each)) ??
        left.values().find(fits);
      left.delete(pair.actual!);
    }
    const isOpen = expected.children.some(({ kind }) => kind === "more");
    return isOpen ? pairs : [...pairs, ...left.values().map((actual) => ({ actual }))];
  }

  /** The members or items of two containers of one kind, in the page's order. Those that `...` stands for are left out. */
  pairsIn(expected: JsonNode, actual: JsonNode): NodePair[] {
    if (expected.kind === "object") return this.#pairMembers(expected, actual);
    const sides = this.#asLines(expected, actual);
    const places = matchLines(...sides);
    if (places) {
      return places.map((place, i) => ({ expected: expected.children[i], actual: actual.children[place] }));
    }
    return alignLines(...sides).map((step) => ({
      expected: "pattern" in step ? expected.children[step.pattern] : undefined,
      actual: "line" in step ? actual.children[step.line!] : undefined,
    }));
  }

  /** Returns the real values that the samples in a string, a number or a key stand for. */
  valuesIn(expected: string, actual: string): SampleValue[] {
    const { variation } = this.input;
    return variation?.patternOf(expected.split(DOTS))?.match(actual) ?? variation?.pair(expected, actual) ??
      [];
  }
}
