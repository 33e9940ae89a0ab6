/**
 * Matches a text against a pattern of literal text, samples and wildcards, without backtracking. A "sample" is a
 * value on the page, such as an id, that stands for a real value which differs on every run.
 */
import type { SampleValue } from "../../model/varying_values.ts";
import type { SampleKind } from "./varying_value_kinds.ts";

/** A piece of expected text that stands for a value. */
export interface ValuePiece {
  /** The sample as it is written on the page. */
  sample: string;
  kind: string;
  /** The one text that it matches. Default: it matches any value of `kinds` that `accepts` allows. */
  value?: string;
  kinds: readonly SampleKind[];
  accepts?(value: string): boolean;
}

/** The pieces between two wildcards. */
export type Segment = (string | ValuePiece)[];

const WORD = /^[\p{L}\p{N}]{2}$/u;

/**
 * A text, with a cache of the offsets at which values occur in it. The text is searched once for each kind of value.
 */
class ScannedText {
  readonly #values = new Map<SampleKind, Map<number, string>>();

  constructor(readonly text: string) {}

  #valueAt(at: number, kind: SampleKind): string | undefined {
    return this.#values.getOrInsertComputed(
      kind,
      () => new Map(this.text.matchAll(kind.pattern).map(({ index, 0: value }) => [index, value])),
    ).get(at) || undefined;
  }

  /** Returns the text that a piece matches at this offset, if any. */
  pieceAt(at: number, { value, kinds, accepts }: ValuePiece, isLast: boolean): string | undefined {
    if (value === undefined) {
      const found = kinds.values().map((kind) => this.#valueAt(at, kind)).find(Boolean);
      return found && (accepts?.(found) ?? true) ? found : undefined;
    }
    if (!this.text.startsWith(value, at)) return undefined;
    // If a wildcard follows the value, the value must not match just the start of a longer word.
    const end = at + value.length;
    return isLast && WORD.test(this.text.slice(end - 1, end + 1)) ? undefined : value;
  }

  segmentAt(start: number, segment: Segment): { end: number; values: SampleValue[] } | undefined {
    const values: SampleValue[] = [];
    let end = start;
    for (const piece of segment) {
      if (typeof piece === "string") {
        if (!this.text.startsWith(piece, end)) return undefined;
        end += piece.length;
        continue;
      }
      const value = this.pieceAt(end, piece, piece === segment.at(-1));
      if (value === undefined) return undefined;
      values.push({ sample: piece.sample, kind: piece.kind, value });
      end += value.length;
    }
    return { end, values };
  }
}

/**
 * Matches a text that consists of these segments in order, with any text between them, and returns the values of the
 * samples. Returns undefined if the text does not match. Each segment takes its earliest match, since that leaves the
 * most text for the later segments.
 */
export function matchSegments(segments: readonly Segment[], text: string): SampleValue[] | undefined {
  const scanned = new ScannedText(text);
  const values: SampleValue[][] = [];
  let at = 0;
  for (const [i, segment] of segments.entries()) {
    const [first] = segment;
    let found: ReturnType<ScannedText["segmentAt"]>;
    for (let start = at; !found; start++) {
      if (i && typeof first === "string") start = text.indexOf(first, start);
      if (start < 0 || start > (i ? text.length : 0)) return undefined;
      found = scanned.segmentAt(start, segment);
      if (i === segments.length - 1 && found?.end !== text.length) found = undefined;
    }
    values.push(found.values);
    at = found.end;
  }
  return values.flat();
}
