/** A frame may catch text half written or half wiped out, when neither a secret nor a pair of `rpl` matches it. */
import { plainText } from "../../base/text/controls.ts";
import type { Frame } from "../../model/result.ts";

/** So many characters in a row give away a secret that the output holds, or any other. */
const [PIECE, PIECE_OF_UNSEEN] = [4, 8];

/** A frame, or a statement's output, as plain lines. */
interface Versions {
  real: string[];
  shown: string[];
}

const linesOf = (styled: string): string[] => plainText(styled).split("\n").map((line) => line.trimEnd());

/** The pieces of secrets that the final output does not show anyway. */
function piecesOf(secrets: readonly string[], all: readonly Versions[]): string[] {
  const real = all.map(({ real }) => real.join("")).join("\n");
  const final = all.at(-1)!.shown.join("\n");
  return secrets.flatMap((secret) => {
    const length = real.includes(secret.replaceAll("\n", "")) ? PIECE : PIECE_OF_UNSEEN;
    return Array.from({ length: secret.length - length + 1 }, (_, i) => secret.slice(i, i + length));
  }).filter((piece) => piece.trim().length >= PIECE && !final.includes(piece));
}

/** Whether a line is the beginning of one that was changed, and reaches into what was changed there. */
function isStartOf(line: string, { real, shown }: { real: string; shown: string[] }): boolean {
  return real.startsWith(line) && !shown.some((each) => each.startsWith(line));
}

/**
 * Rewrites frames, and leaves out those that would still show a part of what is hidden in another, or in the output.
 *
 * @param output The statement's, before it is rewritten.
 */
export async function safeFrames(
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
  const final = new Set(all.at(-1)!.shown);
  /** Each line that was changed, with all the lines that were shown in the end. */
  const changed = new Map<string, string[]>();
  for (const { real, shown } of all) {
    const kept = new Set(shown);
    for (const line of real) if (line && !kept.has(line)) changed.set(line, shown);
  }
  const verdicts = new Map<string, boolean>();
  const isTorn = (line: string): boolean => {
    if (!verdicts.has(line)) {
      verdicts.set(
        line,
        !final.has(line) && changed.entries().some(([real, shown]) => isStartOf(line, { real, shown })),
      );
    }
    return verdicts.get(line)!;
  };
  return frames.flatMap((frame, i) => {
    const { shown } = all[i];
    const joined = shown.join("");
    const leaks = pieces.some((piece) => joined.includes(piece)) ||
      shown.some((line) => line && isTorn(line));
    return leaks ? [] : { ...frame, text: rewritten[i] };
  });
}
