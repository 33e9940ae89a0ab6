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
  /** The last frame, as text with colour codes. */
  still: string;
  /** Whether any frame has box-drawing characters, so that there must be no gap between the rows. */
  hasBoxes: boolean;
  title: string;
  theme: string;
  script: string;
  style: string;
}

/**
 * The picture or recording that `fmt=svg`, `fmt=replay` or `cast` makes from a result. File names are relative to the
 * page's folder.
 */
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

/**
 * Whether lp reads the block's `cast`, `speed` and `theme`. A mode without terminal output may use those names for
 * itself.
 */
export const isTerminalMode = ({ mode }: Block): boolean => !!builtInMode(mode)?.isTerminal;

/** Whether a block's parameters may ask for a picture, so that it needs either a picture or a diagnostic. */
export const mentionsPicture = ({ params: { fmt, cast } }: Block): boolean =>
  fmt === "svg" || fmt === "replay" || cast !== undefined;

export function pictureFormatOf({ params: { fmt } }: Block): PictureFormat | undefined {
  return fmt === "svg" || fmt === "replay" ? fmt : undefined;
}

export const castOf = (block: Block): string | undefined =>
  isTerminalMode(block) ? lenientParam(block.params, "cast") as string | undefined : undefined;

/** Whether a block's result must include the frames that its output went through. */
export const needsFrames = (block: Block): boolean => pictureFormatOf(block) === "replay" || !!castOf(block);

/** Returns a statement's output, with the coloured spaces that a full-screen program drew at the end of each line. */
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
