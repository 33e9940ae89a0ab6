/** Runs output through the xterm.js emulator, and reads the screen back as styled text. */
import type { IBufferCell, IBufferLine, Terminal } from "@xterm/headless";
// The packages' main files are CommonJS, which takes Deno three times as long to load.
import * as xterm from "@xterm/headless/lib-headless/xterm-headless.mjs";
import { Unicode11Addon } from "@xterm/addon-unicode11/lib/addon-unicode11.mjs";
import { CONTROLS, plainText } from "../../base/text/control_characters.ts";
import type { Size } from "./terminal_size.ts";
import { type Color, rgb, type Style, StyleTracker } from "./text_style.ts";
import { type StyledRun, styledText } from "./styled_text.ts";

/** xterm's public API does not give a cell's link. */
interface LinkInternals {
  terminal: { _core: { _oscLinkService: { getLinkData(id: number): { uri: string } | undefined } } };
  cell: { hasExtendedAttrs(): number; extended: { urlId: number } };
}

/** Rows are read out and dropped after this many characters, so the emulator's memory stays small. */
const CHUNK = 1 << 15;
const SCROLLBACK = 1 << 20;
const MAX_LINE_WIDTH = 1 << 15;

/**
 * Limits the repeat counts of escape sequences. A count beyond the screen's size has no further effect, but the
 * emulator would loop over all of it.
 */
export function clampRepeatCounts(text: string, limit: number): string {
  return text.replace(
    /\x1b\[(\d{4,})([@ILMPSTXZb])/g,
    (_, count, op) => `\x1b[${Math.min(count, limit)}${op}`,
  );
}

function colorOf(value: number, isDefault: boolean, isRgb: boolean): Color | undefined {
  return isDefault ? undefined : isRgb ? rgb(value) : value;
}

/** An emulated terminal that gives its rows as styled text. */
export class Screen implements Disposable {
  readonly terminal: Terminal;
  readonly #tracker = new StyleTracker();
  readonly #styles = new Map<string, Style>();

  constructor(size: Size, scrollback: number) {
    const options = { ...size, scrollback, convertEol: true, allowProposedApi: true, logLevel: "off" };
    this.terminal = new xterm.Terminal(options) as unknown as Terminal;
    this.terminal.loadAddon(new Unicode11Addon());
    this.terminal.unicode.activeVersion = "11";
  }

  write(text: string): Promise<void> {
    return new Promise((resolve) => this.terminal.write(text, resolve));
  }

  #styleOf(cell: IBufferCell): Style {
    const linked = cell as unknown as LinkInternals["cell"];
    const linkId = linked.hasExtendedAttrs() ? linked.extended.urlId : 0;
    if (!linkId && cell.isAttributeDefault()) return this.#tracker.style;
    const effects = (cell.isBold() ? "1" : "") + (cell.isDim() ? "2" : "") + (cell.isItalic() ? "3" : "") +
      (cell.isUnderline() && !linkId ? "4" : "") + (cell.isInverse() ? "7" : "") +
      (cell.isInvisible() ? "8" : "") + (cell.isStrikethrough() ? "9" : "");
    const fg = colorOf(cell.getFgColor(), cell.isFgDefault(), cell.isFgRGB());
    const bg = colorOf(cell.getBgColor(), cell.isBgDefault(), cell.isBgRGB());
    const key = `${effects} ${fg} ${bg} ${linkId}`;
    let style = this.#styles.get(key);
    if (!style) {
      const links = (this.terminal as unknown as LinkInternals["terminal"])._core._oscLinkService;
      const link = linkId ? links.getLinkData(linkId)?.uri : undefined;
      this.#styles.set(key, style = this.#tracker.intern({ effects, fg, bg, link }));
    }
    return style;
  }

  /**
   * Adds a row's cells to the runs of its line.
   *
   * @param keepsFill Whether a cell that was erased in a colour counts as a space, as in a bar or a panel.
   */
  read(row: IBufferLine, runs: StyledRun[], keepsFill = false): void {
    const cell = this.terminal.buffer.active.getNullCell();
    let gap = 0;
    for (let x = 0; x < row.length; x++) {
      row.getCell(x, cell);
      if (cell.getWidth() === 0) continue;
      const chars = cell.getChars() || (keepsFill && !cell.isBgDefault() ? " " : "");
      if (!chars) {
        gap++;
        continue;
      }
      if (gap) append(runs, " ".repeat(gap), this.#tracker.style);
      gap = 0;
      append(runs, chars, this.#styleOf(cell));
    }
  }

  [Symbol.dispose](): void {
    this.terminal.dispose();
  }
}

function append(runs: StyledRun[], text: string, style: Style): void {
  const last = runs.at(-1);
  if (last?.style === style) last.text += text;
  else runs.push({ text, style });
}

/**
 * Converts a line's runs to styled text. Trailing spaces without a background are dropped, because they only erased
 * earlier text.
 */
export function finishLine(runs: StyledRun[]): string {
  for (let last; (last = runs.at(-1)) && last.style.bg === undefined && !last.style.effects.includes("7");) {
    last.text = last.text.trimEnd();
    if (last.text) break;
    runs.pop();
  }
  return styledText(runs);
}

/**
 * Emulates output that moves the cursor between lines. Rows that scroll off are kept, and wrapped rows are joined
 * again.
 */
export async function replayScreen(raw: string, size: Size): Promise<string> {
  using screen = new Screen(size, SCROLLBACK);
  const { buffer, parser } = screen.terminal;
  let lines: string[] = [];
  let runs: StyledRun[] | undefined;
  const collect = (source: typeof buffer.active, rows: number): void => {
    for (let y = 0; y < rows; y++) {
      const row = source.getLine(y)!;
      if (runs && !row.isWrapped) lines.push(finishLine(runs.splice(0)));
      screen.read(row, runs ??= []);
    }
  };
  // This handler collects the scrollback just before xterm erases it, when it sees lp's own marked "erase scrollback"
  // sequence. The unmarked sequence from a program, as `clear` sends it, discards those rows.
  parser.registerCsiHandler({ final: "J" }, ([what, ours]) => {
    if (what !== 3 || buffer.active.type !== "normal") return false;
    if (ours === 7331) collect(buffer.normal, buffer.normal.baseY);
    else [lines, runs] = [[], undefined];
    return false;
  });
  const text = clampRepeatCounts(raw, Math.max(size.cols, size.rows));
  const boundary = new RegExp(`${CONTROLS.source}|\n`, "g");
  for (let from = 0; from < text.length;) {
    // Several chunks are queued at once, since every wait for xterm costs a timer.
    let batch = "";
    for (let i = 0; i < 32 && from < text.length; i++) {
      boundary.lastIndex = from + CHUNK;
      let to = boundary.exec(text)?.index ?? text.length;
      // Never cut inside a string sequence, whose end is an escape or a bell.
      while (text[to] === "\x07" || text.startsWith("\x1b\\", to)) {
        to = boundary.exec(text)?.index ?? text.length;
      }
      batch += text.slice(from, to) + "\x1b[3;7331J";
      from = to;
    }
    await screen.write(batch);
  }
  const { normal, active } = buffer;
  collect(normal, active === normal ? normal.length : normal.baseY + normal.cursorY);
  if (active !== normal) collect(active, active.length);
  return [...lines, finishLine(runs ?? [])].join("\n");
}

/** Emulates lines in which the cursor stays on its line. The terminal is made wide enough that no line wraps. */
export async function replayLines(lines: readonly string[], size: Size): Promise<string[]> {
  const widthOf = (line: string): number =>
    line.split("\r").reduce((widest, frame) => {
      const plain = plainText(frame);
      return Math.max(
        widest,
        plain.length + plain.replace(/[ -~]+/g, "").length * (plain.includes("\t") ? 8 : 1),
      );
    }, 0);
  // Lines are grouped by width, so that one long line does not make every row wide.
  const groups = Map.groupBy(lines.keys(), (i) => {
    const width = widthOf(lines[i]);
    return width < size.cols ? size.cols : 2 ** Math.ceil(Math.log2(width + 1));
  });
  const replayed: string[] = [];
  for (const [cols, indexes] of groups) {
    if (cols > MAX_LINE_WIDTH) {
      for (const i of indexes) replayed[i] = await replayScreen(lines[i], size);
      continue;
    }
    using screen = new Screen({ cols, rows: 8 }, 0);
    let next = 0;
    screen.terminal.parser.registerOscHandler(7331, () => {
      const runs: StyledRun[] = [];
      const { active } = screen.terminal.buffer;
      for (let y = 0; y <= active.cursorY; y++) screen.read(active.getLine(y)!, runs);
      replayed[indexes[next++]] = finishLine(runs);
      return true;
    });
    const readAndReset = "\x18\x1b]7331;\x07\x1b]8;;\x07\x1b[0m\x1b[1J\x1b[2K\x1b[H";
    for (let from = 0; from < indexes.length; from += 4096) {
      const batch = indexes.slice(from, from + 4096).map((i) => lines[i].replaceAll("\x1b]7331", "\x1b]0"));
      await screen.write(clampRepeatCounts(batch.join(readAndReset) + readAndReset, cols));
    }
  }
  return replayed;
}
