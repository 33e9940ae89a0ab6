/**
 * Writes an actual value as a literal, in the style of the one that it replaces. The parts that are still right are
 * kept.
 */
import type { ValueSnapshot } from "../../../model/statement_value_snapshots.ts";
import { keyOf, type ValueMatcher } from "./compare_literal_with_value.ts";
import type { StatedLiteral } from "./parse_literal.ts";

const BRACKETS: Record<string, string> = { array: "[]", tuple: "()", set: "{}", object: "{}" };
const ESCAPES: Record<string, string> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\" };
/** The characters that a string cannot show as they are. */
const UNPRINTABLE = /[\\\p{Cc}\p{Cs}\u2028\u2029\ufeff]/gu;
/** The characters that can end or start markup around a comment. */
const MARKUP = /[<>`~*]/g;

/** Whether the whole value can be written as a literal of the language. */
export function isWritable(value: ValueSnapshot, isPython: boolean): boolean {
  const { kind, items = [], entries = [], isCut } = value;
  if (isCut || /^(opaque|omitted|map)$/.test(kind)) return false;
  if (kind === "set" && !(isPython && items.length)) return false;
  return [...items, ...entries.flat()].every((inner) => !!writableFormOf(inner, isPython));
}

/** Returns the value if it can be written as a literal, or else one of its conversions that can. */
export function writableFormOf(value: ValueSnapshot, isPython: boolean): ValueSnapshot | undefined {
  return [value, ...value.conversions ?? []].find((form) => isWritable(form, isPython));
}

function* nodesOf(literal?: StatedLiteral): Generator<StatedLiteral> {
  if (!literal) return;
  yield literal;
  for (const inner of literal.items ?? literal.entries?.flat() ?? []) yield* nodesOf(inner);
}

export interface LiteralWriterOptions {
  /** The text in which the old literal stands. */
  text: string;
  /** The old literal, whose style is kept. */
  old?: StatedLiteral;
  isPython: boolean;
  matcher: ValueMatcher;
  /** Whether characters that could be taken for markup are escaped. */
  escapesMarkup: boolean;
}

export class LiteralWriter {
  readonly #quote: string;
  readonly #quotesKeys: boolean;
  readonly #comma: string;
  readonly #colon: string;
  /** The space inside each kind of bracket. */
  readonly #padding = new Map<string, string>();

  constructor(readonly options: LiteralWriterOptions) {
    const { text, old, isPython } = options;
    const nodes = [...nodesOf(old)];
    const quotes = nodes.filter(({ kind }) => kind === "string").map((node) => this.#quoteOf(node));
    this.#quote = quotes.find(Boolean) ?? "'";
    const entry = nodes.find(({ entries }) => entries?.length)?.entries?.[0];
    this.#quotesKeys = isPython || (!!entry && !!this.#quoteOf(entry[0]));
    this.#colon = entry && text.slice(entry[0].end, entry[1].start) === ":" ? ":" : ": ";
    const pair = nodes.map((node) => this.#spansOf(node)).find(({ length }) => length > 1);
    this.#comma = (pair ? text.slice(pair[0].end, pair[1].start) : this.#colon).length === 1 ? "," : ", ";
    for (const node of nodes.toReversed()) {
      const inside = this.#spansOf(node).length ? text[node.start + 1] : "\n";
      if (inside !== "\n") this.#padding.set(text[node.start], inside === " " ? " " : "");
    }
    // If the author puts spaces inside square brackets, braces get them too.
    if (!this.#padding.has("{")) this.#padding.set("{", this.#padding.get("[") ?? "");
  }

  #quoteOf({ start }: StatedLiteral): string | undefined {
    return /^[a-z]{0,2}(['"`])/i.exec(this.options.text.slice(start, start + 3))?.[1];
  }

  /** Where the items or entries of a literal stand. */
  #spansOf({ items, entries = [] }: StatedLiteral): { start: number; end: number }[] {
    return items ?? entries.map(([key, value]) => ({ start: key.start, end: value.end }));
  }

  #string(value: string, quote: string, isBytes = false): string {
    const byCode = (char: string): string => {
      const code = char.charCodeAt(0);
      return code < 256 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`;
    };
    let text = value.replace(UNPRINTABLE, (char) => ESCAPES[char] ?? byCode(char))
      .replaceAll(quote, `\\${quote}`)
      // lp would read this as a comment of its own.
      .replace(/(?<=(?:\/\/|#)\s?lp):/g, byCode);
    if (quote === "`") text = text.replaceAll("${", "\\${");
    if (isBytes) text = text.replace(/[^\0-\x7f]/g, byCode);
    if (this.options.escapesMarkup) text = text.replace(/\\`/g, "`").replace(MARKUP, byCode);
    return (isBytes ? "b" : "") + quote + text + quote;
  }

  #key(key: ValueSnapshot): string {
    const isName = key.kind === "string" && /^(?:[A-Za-z_$][\w$]*|0|[1-9]\d{0,14})$/.test(key.value!);
    return isName && !this.#quotesKeys ? key.value! : this.write(key);
  }

  /** The old literal with each of its parts replaced, if the value has just those parts. */
  #patched(actual: ValueSnapshot, old: StatedLiteral): string | undefined {
    const values = new Map(actual.entries?.map(([key, value]) => [keyOf(key), value]));
    const items = old.items?.at(-1)?.kind === "ellipsis" ? old.items.slice(0, -1) : old.items;
    const pairs: [StatedLiteral, ValueSnapshot | undefined][] = old.entries
      ? old.entries.map(([key, value]) => [value, values.get(keyOf(key))])
      : items!.map((item, i) => [item, actual.items![i]]);
    const hasAll = old.isOpen || items !== old.items ||
      pairs.length === (actual.items ?? actual.entries!).length;
    const hasInnerEllipsis = items?.some(({ kind }) => kind === "ellipsis");
    if (old.kind === "set" || !hasAll || hasInnerEllipsis || pairs.some(([, value]) => !value)) {
      return undefined;
    }
    let [result, at] = ["", old.start];
    for (const [stated, value] of pairs) {
      result += this.options.text.slice(at, stated.start) + this.write(value!, stated);
      at = stated.end;
    }
    return result + this.options.text.slice(at, old.end);
  }

  #parts({ items, entries = [] }: ValueSnapshot, old?: StatedLiteral): string[] {
    if (items) {
      return items.map((item, i) =>
        this.write(item, old?.items?.[i]?.kind === item.kind ? old.items[i] : undefined)
      );
    }
    const known = new Map(old?.entries?.map((entry, i) => [keyOf(entry[0]), { entry, i }]));
    const positionOf = (key: ValueSnapshot): number => known.get(keyOf(key))?.i ?? known.size;
    return entries.toSorted(([a], [b]) => positionOf(a) - positionOf(b)).map(([key, value]) => {
      const entry = known.get(keyOf(key))?.entry;
      const head = entry
        ? this.options.text.slice(entry[0].start, entry[1].start)
        : this.#key(key) + this.#colon;
      return head + this.write(value, entry?.[1]);
    });
  }

  #container(actual: ValueSnapshot, old?: StatedLiteral): string {
    const { text } = this.options;
    const [opener, closer] = BRACKETS[actual.kind];
    const parts = this.#parts(actual, old);
    if (!parts.length) return opener + closer;
    const spans = old ? this.#spansOf(old) : [];
    const padding = this.#padding.get(opener) ?? "";
    const lineBreakIn = (start: number, end: number): string | undefined =>
      /\n[ \t]*(?=[^\n]*$)/.exec(text.slice(start, end))?.[0];
    const before = (spans.length ? lineBreakIn(old!.start, spans[0].start) : undefined) ?? padding;
    const between = spans.length > 1
      ? lineBreakIn(spans[0].end, spans[1].start)
      : before.includes("\n") && before;
    const after = (spans.length ? lineBreakIn(spans.at(-1)!.end, old!.end) : undefined) ?? padding;
    const hasLastComma = (actual.kind === "tuple" && parts.length === 1) ||
      (after.includes("\n") && text[spans.at(-1)!.end] === ",");
    return opener + before + parts.join(between ? "," + between : this.#comma) + (hasLastComma ? "," : "") +
      after + closer;
  }

  /** @param old The literal that stood in the value's place. The value must have a writable form. */
  write(value: ValueSnapshot, old?: StatedLiteral): string {
    const { text, matcher, isPython } = this.options;
    if (old && matcher.matches(old, value)) return text.slice(old.start, old.end);
    const likeOld = [value, ...value.conversions ?? []].find((form) => form.kind === old?.kind);
    const actual = likeOld && isWritable(likeOld, isPython) ? likeOld : writableFormOf(value, isPython)!;
    const same = old?.kind === actual.kind ? old : undefined;
    if (actual.kind === "string" || actual.kind === "bytes") {
      return this.#string(
        actual.value!,
        (same && this.#quoteOf(same)) ?? this.#quote,
        actual.kind === "bytes",
      );
    }
    if (!(actual.kind in BRACKETS)) return actual.value!;
    return (same && this.#patched(actual, same)) ?? this.#container(actual, same);
  }
}
