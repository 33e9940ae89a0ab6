/**
 * Masks secrets in the frames of a replay. A frame can catch text that is half written or half erased, which neither
 * a secret nor a pair of `rpl` matches. Such frames are dropped.
 */
import { plainText } from "../../base/text/control_characters.ts";
import type { Frame } from "../../model/result.ts";

/**
 * A frame leaks a secret if it shows this many consecutive characters of it. The first length is for a secret that
 * occurs whole in the output, the second for any other.
 */
const [PIECE, PIECE_OF_UNSEEN] = [4, 8];

/** The plain lines of a frame or of a statement's output, before (`real`) and after (`shown`) masking. */
interface MaskedText {
  real: string[];
  shown: string[];
}

const linesOf = (styled: string): string[] => plainText(styled).split("\n").map((line) => line.trimEnd());

/**
 * Returns the fragments of secrets that no frame may show. Fragments that the final output shows anyway are left out.
 */
function piecesOf(secrets: readonly string[], all: readonly MaskedText[]): string[] {
  const real = all.map(({ real }) => real.join("")).join("\n");
  const final = all.at(-1)!.shown.join("\n");
  return secrets.flatMap((secret) => {
    const length = real.includes(secret.replaceAll("\n", "")) ? PIECE : PIECE_OF_UNSEEN;
    return Array.from({ length: secret.length - length + 1 }, (_, i) => secret.slice(i, i + length));
  }).filter((piece) => piece.trim().length >= PIECE && !final.includes(piece));
}

/** Whether any of the sorted lines starts with `start`. */
function hasStart(sorted: readonly string[], start: string): boolean {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = low + high >> 1;
    if (sorted[middle] < start) low = middle + 1;
    else high = middle;
  }
  return sorted[low]?.startsWith(start) ?? false;
}

/**
 * Returns a test for half-written lines: those that are the start of a line which masking changed, and that include
 * some of the changed text.
 */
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
 * Masks each frame, and drops the frames that would still show a fragment of what is masked in another frame or in
 * the output.
 *
 * @param output The statement's output, before masking.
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
