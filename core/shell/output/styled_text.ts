/**
 * Styled text is what is left of output after terminal emulation: characters, tabs and line feeds, with SGR and
 * OSC 8 sequences for their looks. Every line starts and ends in the default style. Results and caches hold it.
 */
import { CONTROLS, plainText } from "../../base/text/control_characters.ts";
import { PLAIN, sgrOf, type Style, StyleTracker } from "./text_style.ts";

/** Text in one style. */
export interface StyledRun {
  text: string;
  style: Style;
}

/**
 * Splits text that does not move the cursor into runs. The tracker carries the current style over to the next call.
 */
export function runsOf(text: string, tracker: StyleTracker = new StyleTracker()): StyledRun[] {
  const runs: StyledRun[] = [];
  let from = 0;
  const add = (to: number): void => {
    if (to <= from) return;
    const last = runs.at(-1);
    if (last?.style === tracker.style) last.text += text.slice(from, to);
    else runs.push({ text: text.slice(from, to), style: tracker.style });
  };
  CONTROLS.lastIndex = 0;
  for (let match; (match = CONTROLS.exec(text));) {
    add(match.index);
    from = CONTROLS.lastIndex;
    if (match[1] !== undefined) tracker.sgr(match[1]);
    else if (match[2] !== undefined) tracker.link(match[2]);
  }
  add(text.length);
  return runs;
}

const openers = new WeakMap<Style, [string, string]>();

/** The sequences that start and end a style. */
export function sequencesOf(style: Style): [string, string] {
  let pair = openers.get(style);
  if (!pair) {
    const sgr = sgrOf(style);
    pair = sgr ? [`\x1b[${sgr}m`, "\x1b[0m"] : ["", ""];
    if (style.link) pair = [`\x1b]8;;${style.link}\x07${pair[0]}`, `${pair[1]}\x1b]8;;\x07`];
    openers.set(style, pair);
  }
  return pair;
}

/** Writes runs as styled text. */
export function styledText(runs: readonly StyledRun[]): string {
  return runs.map(({ text, style }) => {
    if (style === PLAIN) return text;
    const [open, close] = sequencesOf(style);
    if (!text.includes("\n")) return text && open + text + close;
    return text.split("\n").map((line) => line && open + line + close).join("\n");
  }).join("");
}

/** Splits a styled line into its text and its trailing spaces, which may be coloured. */
export function splitFill(line: string): [text: string, fill: string] {
  const runs = runsOf(line);
  const fill: StyledRun[] = [];
  while (runs.length && !runs.at(-1)!.text.trim()) fill.unshift(runs.pop()!);
  const last = runs.at(-1);
  if (last) {
    const text = last.text.trimEnd();
    fill.unshift({ ...last, text: last.text.slice(text.length) });
    last.text = text;
  }
  return [styledText(runs), styledText(fill)];
}

/** A range of plain text, and its replacement. */
export interface PlainTextEdit {
  start: number;
  end: number;
  text: string;
}

/**
 * Changes styled text by edits to its plain text, so that a colour change inside a match does not hide it.
 *
 * @param find Gives the edits for the plain text, in order and without overlap.
 */
export function editStyled(styled: string, find: (plain: string) => PlainTextEdit[]): string {
  const plain = styled.includes("\x1b") ? plainText(styled) : styled;
  const edits = find(plain);
  if (!edits.length) return styled;
  const runs = plain === styled ? [{ text: plain, style: PLAIN }] : runsOf(styled);
  const edited: StyledRun[] = [];
  let [runEnd, at, next] = [0, 0, 0];
  for (const [i, { text, style }] of runs.entries()) {
    runEnd += text.length;
    let kept = "";
    for (; next < edits.length && (edits[next].start < runEnd || i === runs.length - 1); next++) {
      kept += plain.slice(at, edits[next].start) + edits[next].text;
      at = edits[next].end;
    }
    edited.push({ text: kept + plain.slice(at, runEnd), style });
    at = Math.max(at, runEnd);
  }
  return styledText(edited);
}

/** Edits that replace every match of a global pattern. */
export function editsFor(
  plain: string,
  pattern: RegExp,
  to: (match: RegExpExecArray) => string,
): PlainTextEdit[] {
  return Array.from(plain.matchAll(pattern), (match) => ({
    start: match.index,
    end: match.index + match[0].length,
    text: to(match),
  }));
}
