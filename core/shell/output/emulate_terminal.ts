import { plainText } from "../../base/text/control_characters.ts";
import { isLongText, mapLineChunks } from "../../base/text/chunks.ts";
import { DEFAULT_SIZE, type Size } from "./terminal_size.ts";
import { StyleTracker } from "./text_style.ts";
import { runsOf, sequencesOf, styledText } from "./styled_text.ts";

const ANY_CONTROL = /[\0-\x08\x0b-\x1f\x7f-\x9f]/;
const LEAVES_LINE = /\x1b(?:\[[\d;]*[ABEFHJLMSTdefrsu]|\[\?(?:47|104[79])[hl]|[78DEMc]|\(0)/;
const MOVES_IN_LINE = /[\r\b]|\x1b\[[\d;]*[CDGIPXZ@`ab]|\x1b\[[12]K/;

/**
 * Removes the carriage returns after which nothing is written on the line, such as those that a terminal adds to each
 * line.
 */
function withoutTrailingReturns(raw: string): string {
  const drop = (text: string): string =>
    text.replaceAll("\r\n", "\n").replace(/\r+(\n)?/g, (_, end = "\r") => end);
  return isLongText(raw) ? mapLineChunks(raw, (lines) => drop(`${lines}\n`).slice(0, -1)) : drop(raw);
}

/** Drops the empty lines at the end. */
function trimmed(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\n") end--;
  return text.slice(0, end);
}

async function emulateLineByLine(text: string, size: Size): Promise<string> {
  const tracker = new StyleTracker();
  const moving = new Map<number, string>();
  const lines = text.split("\n").map((line, i) => {
    const [carriedOver] = sequencesOf(tracker.style);
    const runs = runsOf(line, tracker);
    if (!MOVES_IN_LINE.test(line)) return styledText(runs);
    moving.set(i, carriedOver + line);
    return "";
  });
  const { replayLines } = await import("./xterm_screen.ts");
  const replayed = await replayLines([...moving.values()], size);
  [...moving.keys()].forEach((index, i) => lines[index] = replayed[i]);
  return lines.join("\n");
}

/**
 * Converts a program's raw output to the styled text that a terminal would have shown.
 *
 * Only lines that move the cursor go through the emulator. Other lines keep their tabs, and are much faster to
 * convert.
 */
export async function emulate(raw: string, size: Size = DEFAULT_SIZE): Promise<string> {
  const text = raw.includes("\r") ? withoutTrailingReturns(raw) : raw;
  if (!ANY_CONTROL.test(text)) return trimmed(text);
  if (LEAVES_LINE.test(text)) {
    const { replayScreen } = await import("./xterm_screen.ts");
    return trimmed(await replayScreen(text, size));
  }
  if (MOVES_IN_LINE.test(text)) return trimmed(await emulateLineByLine(text, size));
  const tracker = new StyleTracker();
  return trimmed(mapLineChunks(text, (lines) => styledText(runsOf(lines, tracker))));
}

/** Quickly converts output that is still arriving to plain text. Each rewrite of a line becomes a new line. */
export function roughPlainText(raw: string): string {
  return plainText(withoutTrailingReturns(raw).replace(/\r|\x1b\[[01]?G/g, "\n"));
}
