/** Pictures of a terminal: which blocks get one, and the data that the writers need to show it. */
import type { Block } from "./block.ts";
import { builtInMode } from "./built_in_modes.ts";
import { lenientParam } from "./parameters.ts";
import type { Statement } from "./result.ts";

export type PictureFormat = "svg" | "replay";

/** What a site needs to play a replay. */
export interface Player {
  /** The frames and their times, as base64 of JSON. */
  film: string;
  /** The last frame, as styled text. */
  still: string;
  /** Whether any frame has box drawing, which needs rows that touch. */
  hasBoxes: boolean;
  title: string;
  theme: string;
  script: string;
  style: string;
}

/** What is made of a block's result under `fmt=svg`, `fmt=replay` or `cast`. Names start at the page's folder. */
export interface Picture {
  image?: {
    name: string;
    alt: string;
    text: string;
    /** Whether the block gives the name with `fn`. */
    isNamed: boolean;
  };
  player?: Player;
  cast?: { name: string; text: string };
}

/** Whether a block's mode leaves `cast`, `speed` and `theme` to lp. Any other may have a use of its own for them. */
export const isTerminalMode = ({ mode }: Block): boolean => !!builtInMode(mode)?.isTerminal;

/** Whether there may be a picture to make for a block, or something to say about one. */
export const mentionsPicture = ({ params: { fmt, cast } }: Block): boolean =>
  fmt === "svg" || fmt === "replay" || cast !== undefined;

export function pictureFormatOf({ params: { fmt } }: Block): PictureFormat | undefined {
  return fmt === "svg" || fmt === "replay" ? fmt : undefined;
}

export const castOf = (block: Block): string | undefined =>
  isTerminalMode(block) ? lenientParam(block.params, "cast") as string | undefined : undefined;

/** Whether a block's result must include the frames that its output went through. */
export const needsFrames = (block: Block): boolean => pictureFormatOf(block) === "replay" || !!castOf(block);

/** A statement's output, with the colours that a screen has behind its text. */
export function filledOutput({ output, fill }: Statement): string {
  if (!fill) return output;
  const [texts, fills] = [output.split("\n"), fill.split("\n")];
  return Array.from(
    { length: Math.max(texts.length, fills.length) },
    (_, y) => (texts[y] ?? "") + (fills[y] ?? ""),
  ).join("\n");
}

/** The statements as the terminal shows them at the end. Only the last screen of a full-screen program remains. */
export function finalScreen(statements: readonly Statement[]): Statement[] {
  const standing: Statement[] = [];
  for (const statement of statements.filter(({ params }) => !params?.silent)) {
    if (statement.screen && statement.kind) {
      const start = Math.max(0, standing.findLastIndex(({ kind }) => !kind));
      for (let i = start; i < standing.length; i++) standing[i] = { ...standing[i], output: "" };
    }
    standing.push({ ...statement, output: filledOutput(statement) });
  }
  const last = standing.findLast(({ kind, output }) => !kind || output);
  return last?.screen === "full" ? [{ ...last, kind: "keys" }] : standing;
}
