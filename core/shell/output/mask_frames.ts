/** A frame may catch text half written or half wiped out, when neither a secret nor a pair of `rpl` matches it. */
import { plainText } from "../../base/text/control_characters.ts";
import type { Frame } from "../../model/result.ts";

/** So many characters in a row give away a secret that the output holds, or any other. */
const [PIECE, PIECE_OF_UNSEEN] = [4, 8];

/** A frame, or a statement's output, as plain lines. */
interface MaskedText {
  real: string[];
  shown: string[];
}

const linesOf = (styled: string): string[] => plainText(styled).split("\n").map((line) => line.trimEnd());

/** The pieces of secrets that the final output does not show anyway. */
function piecesOf(secrets: readonly string[], all: readonly MaskedText[]): string[] {
  const real = all.map(({ real }) => real.join("")).join("\n");
  const final = all.at(-1)!.shown.join("\n");
  return secrets.flatMap((secret) => {
    const length = real.includes(secret.replaceAll("\n", "")) ? PIECE : PIECE_OF_UNSEEN;
    return Array.from({ length: secret.length - length + 1 }, (_, i) => secret.slice(i, i + length));
  }).filter((piece) => piece.trim().length >= PIECE && !final.includes(piece));
}

/** Whether one of some sorted lines starts like this. */
function hasStart(sorted: readonly string[], start: string): boolean {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = low + high >> 1;
    if (sorted[middle] < start) low = middle + 1;
    else high = middle;
  }
  return sorted[low]?.startsWith(start) ?? false;
}

/** Tells whether a line is the beginning of one that was changed, and reaches into the change. */
function partialLineTest(all: readonly MaskedText[]): (line: string) => boolean {
  const final = new Set(all.at(-1)!.shown);
  const changes = all.flatMap(({ real, shown }) => {
    const kept = new Set(shown);
    const gone = real.filter((line) => !kept.has(line));
    return gone.length ? { gone: gone.sort(), kept: [...kept].sort() } : [];
  });
  return (line) =>
    !!line && !final.has(line) &&
    changes.some(({ gone, kept }) => hasStart(gone, line) && !hasStart(kept, line));
}

/**
 * Rewrites frames, and leaves out those that would still show a part of what is hidden in another, or in the output.
 *
 * @param output The statement's, before it is rewritten.
 */
export async function maskFrames(
  frames: readonly Frame[],
  output: string,
  secrets: readonly string[],
  rewrite: (styled: string) => Promise<string>,
): Promise<Frame[]> {
  const texts = [...frames.map(({ text }) => text), output];
  const rewritten: string[] = [];
  for (const text of texts) rewritten.push(await rewrite(text));
  const all = texts.map((text, i) => ({ real: linesOf(text), shown: linesOf(rewritten[i]) }));
  const pieces = piecesOf(secrets, all);
  const isPartialLine = partialLineTest(all);
  return frames.flatMap((frame, i) => {
    const { shown } = all[i];
    const joined = shown.join("");
    const leaks = pieces.some((piece) => joined.includes(piece)) ||
      shown.some(isPartialLine);
    return leaks ? [] : { ...frame, text: rewritten[i] };
  });
}
