/** Finds the differences between the JSON of a page and that of an output, and corrects the page's text. */
import type { SampleValue } from "../../../model/varying_values.ts";
import { isContainer, type JsonMatcher, type NodePair } from "./compare_values.ts";
import type { JsonNode } from "./parse.ts";

/** How an object or array of the page is laid out. */
interface Layout {
  /** The indent of its members, if they have lines of their own. */
  indent?: string;
  /** The white space after a comma, if the members share a line. */
  space: string;
}

const startOf = (node: JsonNode): number => node.key?.start ?? node.start;

const stepTo = (key: string): string => /^[A-Za-z_]\w*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;

export class JsonRevision {
  /** One phrase for each difference, such as `.items[0].title is missing from the output`. */
  readonly differences: string[] = [];
  readonly sampleValues: SampleValue[] = [];
  /** Whether the two sides have a string, a number or a word in common, at the same path. */
  sharesValue = false;
  /** One level of indentation, and what stands between a key and its value. */
  readonly #unit: string;
  readonly #colon: string;

  /** @param source The text of the page's JSON. */
  constructor(readonly source: string, readonly matcher: JsonMatcher) {
    this.#unit = /\n([ \t]+)\S/.exec(source)?.[1] ?? "  ";
    this.#colon = /"( ?: ?)/.exec(source)?.[1] ?? ": ";
  }

  #shown(text: string, expected?: string): string {
    return this.matcher.input.variation?.withSamples(text, expected) ?? text;
  }

  /** Spells a value of the output in the style of the container that it goes into. */
  #write(node: JsonNode, { indent, space }: Layout, old?: JsonNode): string {
    if (!isContainer(node)) {
      const text = this.#shown(node.text, old?.text);
      return node.kind === "string" ? JSON.stringify(text) : text;
    }
    const inner = { indent: indent === undefined ? undefined : indent + this.#unit, space };
    const children = node.children.map((child) => this.#writeChild(child, inner));
    const content = indent === undefined || !children.length
      ? children.join("," + space)
      : `\n${inner.indent}${children.join(`,\n${inner.indent}`)}\n${indent}`;
    return node.kind === "object" ? `{${content}}` : `[${content}]`;
  }

  #writeChild(node: JsonNode, layout: Layout): string {
    return (node.key ? JSON.stringify(this.#shown(node.key.text)) + this.#colon : "") +
      this.#write(node, layout);
  }

  #layoutOf({ start, children: [first, second] }: JsonNode): Layout {
    const gap = second
      ? this.source.slice(first.end, startOf(second))
      : this.source.slice(start, startOf(first));
    const space = second ? /, /.test(gap) : this.#colon.endsWith(" ");
    return { indent: /\n([ \t]*)$/.exec(gap)?.[1], space: space ? " " : "" };
  }

  /** Returns the corrected text of a member or an item, or undefined if it must be removed. */
  #reviseChild({ expected, actual }: NodePair, path: string, layout: Layout): string | undefined {
    if (!expected) {
      return this.differences.push(`${path} is missing from the page`), this.#writeChild(actual!, layout);
    }
    if (expected.kind === "more") return this.source.slice(expected.start, expected.end);
    if (!actual) return void this.differences.push(`${path} is missing from the output`);
    if (expected.key) this.sampleValues.push(...this.matcher.valuesIn(expected.key.text, actual.key!.text));
    return this.source.slice(startOf(expected), expected.start) + this.revise(expected, actual, path, layout);
  }

  /**
   * Returns the corrected text between the brackets of an object or array. If two members are still adjacent
   * afterwards, the text between them is kept.
   *
   * @param separator The text to put between members that were not adjacent before.
   */
  reviseChildren(
    expected: JsonNode,
    actual: JsonNode,
    pathOf: (step: string) => string,
    layout: Layout,
    separator: string,
  ): string {
    const indexes = new Map(
      [expected, actual].flatMap(({ children }) => children.map((child, i) => [child, i] as const)),
    );
    let [text, previous]: [string, JsonNode?] = [""];
    for (const pair of this.matcher.pairsIn(expected, actual)) {
      const { key } = pair.expected ?? pair.actual!;
      const step = key
        ? stepTo(pair.expected ? key.text : this.#shown(key.text))
        : `[${indexes.get(pair.actual ?? pair.expected!)}]`;
      const child = this.#reviseChild(pair, pathOf(step), layout);
      if (child === undefined) continue;
      const wasNext = previous && pair.expected && indexes.get(pair.expected) === indexes.get(previous)! + 1;
      text += (wasNext ? this.source.slice(previous!.end, startOf(pair.expected!)) : text && separator) +
        child;
      previous = pair.expected;
    }
    return text;
  }

  /** The text of a value of the page, corrected. */
  revise(expected: JsonNode, actual: JsonNode, path: string, outer: Layout): string {
    const { source, matcher } = this;
    const { start, end, kind, children } = expected;
    if (kind === actual.kind && children.length) {
      const layout = this.#layoutOf(expected);
      const separator = "," + (layout.indent === undefined ? layout.space : `\n${layout.indent}`);
      const content = this.reviseChildren(expected, actual, (step) => path + step, layout, separator);
      if (!content) return source[start] + source[end - 1];
      return source.slice(start, startOf(children[0])) + content + source.slice(children.at(-1)!.end, end);
    }
    if (kind === actual.kind) this.sampleValues.push(...matcher.valuesIn(expected.text, actual.text));
    if (matcher.matches(expected, actual)) {
      this.sharesValue ||= kind !== "any" && !isContainer(expected);
      return source.slice(start, end);
    }
    this.differences.push(`${path || "the whole value"} differs`);
    return this.#write(actual, outer, expected);
  }
}
