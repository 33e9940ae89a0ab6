/**
 * Splits a program's output into the frames of a replay. The frames depend only on the text, not on when or in which
 * chunks it arrived.
 */
import { CONTROLS, plainText } from "../../base/text/control_characters.ts";
import type { Drawing, Frame } from "../../model/result.ts";
import { LiveScreen } from "./live_screen.ts";
import { MAX_ROWS, type Size } from "./terminal_size.ts";
import { sampleEvenly } from "./sample_evenly.ts";

/** Limits for one statement: the snapshots that are taken, and the frames and characters that are kept. */
const [MAX_SNAPSHOTS, MAX_FRAMES, MAX_CHARACTERS] = [360, 120, 200_000];
/**
 * An interactive program paints a screen in a few passes, and their number depends on timing. So if it has fewer
 * frames than this, only its finished screen is kept.
 */
const MIN_INTERACTIVE_FRAMES = 8;

const CODES = new RegExp(`(?:${CONTROLS.source}|\n){1,4096}`, "g");
const MAY_GO_BACK = /\r(?!\r*\n)|[\b]|\x1b(?:\[[\d;]*[ADFGHJKLMPSTXdfu`]|\[\?(?:47|104[79])[hl]|[8Mc])/;
const WIPES = /\x1b(?:\[[23]J|\[\?(?:47|104[79])[hl]|c)/;
const WIPES_ROW = /\x1b\[[12]K|\r\x1b\[0?[JK]/;
/** Programs measure a character by writing it and asking where the cursor is. */
const PROBES = /\x1b\[6n/;

type FrameSource = Pick<Drawing, "before" | "written"> & { open(): LiveScreen };

/** Returns the offsets in the output at which the program starts to overwrite what it has shown. */
function overwritesIn({ before, written, open }: FrameSource): number[] {
  using screen = open();
  screen.write(before);
  const overwrites: number[] = [];
  let at = 0;
  for (const { index, 0: codes } of written.matchAll(CODES)) {
    if (!MAY_GO_BACK.test(codes)) continue;
    screen.write(written.slice(at, index));
    const from = screen.cursor;
    screen.write(codes);
    const to = screen.cursor;
    at = index + codes.length;
    const staysInRow = to.y === from.y && !codes.includes("\n");
    const isOverwrite = to.y < from.y || WIPES.test(codes) ||
      (staysInRow && (to.x < from.x || (from.x > 0 && WIPES_ROW.test(codes))));
    if (isOverwrite && index > 0 && !PROBES.test(codes)) overwrites.push(index);
  }
  return overwrites;
}

/**
 * Whether text that is new in a frame is gone in the next one. If none is, the frame is only the next one half drawn.
 */
function isOverwritten(last: readonly string[], own: readonly string[], next: readonly string[]): boolean {
  return own.some((row, y) => {
    const later = next[y] ?? "";
    if (!row || row === last[y] || row === later) return false;
    const [text, laterText] = [plainText(row), plainText(later)];
    return text === laterText || !laterText.startsWith(text.trimEnd());
  });
}

/**
 * Returns the frames that the output showed and later overwrote. Output that only adds lines has no frames.
 *
 * @param drawing Given if the output changes a screen that a program had already drawn.
 */
export function framesOf(output: string, size: Size, drawing?: Drawing): Frame[] {
  const { before, written } = drawing ?? { before: "", written: output };
  if (!MAY_GO_BACK.test(written)) return [];
  const open = (): LiveScreen => new LiveScreen(drawing ?? size, !drawing);
  const places = [0, ...sampleEvenly(overwritesIn({ before, written, open }), MAX_SNAPSHOTS), written.length];
  using screen = open();
  screen.write(before);
  const snapshots = places.map((place, i) => {
    screen.write(written.slice(places[i - 1] ?? 0, place));
    return screen.snapshot(Math.max(0, MAX_ROWS - size.rows));
  });
  const frames: Frame[] = [];
  let last = snapshots[0];
  for (const [i, snapshot] of snapshots.slice(1, -1).entries()) {
    const next = snapshots[i + 2];
    if (!isOverwritten(last.lines, snapshot.lines, next.isFull === snapshot.isFull ? next.lines : [])) {
      continue;
    }
    frames.push({ text: snapshot.lines.join("\n"), ...snapshot.isFull && { isFull: true } });
    last = snapshot;
  }
  if (drawing && frames.length < MIN_INTERACTIVE_FRAMES) return [];
  const average = frames.reduce((sum, { text }) => sum + text.length, 1) / frames.length;
  return sampleEvenly(frames, Math.min(MAX_FRAMES, Math.floor(MAX_CHARACTERS / average) || 0));
}
