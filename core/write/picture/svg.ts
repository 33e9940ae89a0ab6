/** Writes a timeline as one self-contained SVG file. A timeline with a single frame gives a still picture. */
import { escapeHtml } from "../../base/text/escape.ts";
import { mixed } from "../../shell/output/terminal_colors_to_css.ts";
import type { TimedFrame, Timeline } from "./timeline.ts";
import { ColorClasses, type Theme } from "./svg_color_classes.ts";
import pictureStyle from "./picture.css" with { type: "text" };
import replayStyle from "./replay.css" with { type: "text" };
import { rowSvg } from "./row_svg.ts";
import type { Row } from "./cell_rows.ts";
import { box, CELL, LINE } from "./box_drawing.ts";

export interface PictureOptions {
  theme: Theme;
  /** The title of the window. */
  title: string;
  /** The alternative text, for screen readers. */
  alt: string;
}

const [MARGIN, BAR] = [18, 40];
const BUTTONS = ["#ff5f57", "#febc2e", "#28c840"];

const compact = (css: string): string =>
  css.replace(/\/\*[^]*?\*\//g, "").replace(/\s*([{}:;,])\s*/g, "$1").replaceAll(";}", "}").trim();

/**
 * The CSS animations of one file. All last as long as the replay, and elements that change at the same times share
 * one.
 */
class Animations {
  readonly #names = new Map<string, string>();
  /** The start time of each frame, followed by the end time of the last. */
  readonly starts = [0];

  constructor(timedFrames: readonly TimedFrame[]) {
    for (const { ms } of timedFrames) this.starts.push(this.starts.at(-1)! + ms);
  }

  /** The attributes for an element whose declarations change at these times. */
  attributes(changes: [ms: number, css: string][], classes = "", style = ""): string {
    const share = (ms: number): number => Number((100 * ms / this.starts.at(-1)!).toFixed(3));
    const steps = [...Map.groupBy(changes, ([, css]) => css)]
      .map(([css, all]) => `${all.map(([ms]) => `${share(ms)}%`).join()}{${css}}`).join("");
    if (!this.#names.has(steps)) this.#names.set(steps, `k${this.#names.size.toString(36)}`);
    return ` class="a${classes}" style="${style}animation-name:${this.#names.get(steps)}"`;
  }

  /** Returns the attributes for an element that is visible only in the frames with these indexes. */
  during(timedFrames: ReadonlySet<number>): string {
    const count = this.starts.length - 1;
    if (timedFrames.size === count) return "";
    const changes = this.starts.slice(0, -1).flatMap((ms, i): [number, string][] =>
      i && timedFrames.has(i) === timedFrames.has(i - 1)
        ? []
        : [[ms, `visibility:${timedFrames.has(i) ? "visible" : "hidden"}`]]
    );
    return this.attributes(changes, timedFrames.has(count - 1) ? "" : " h");
  }

  get css(): string {
    if (!this.#names.size) return "";
    const keyframes = Array.from(this.#names, ([steps, name]) => `@keyframes ${name}{${steps}}`);
    return [compact(replayStyle), `svg{--length:${this.starts.at(-1)}ms}`, ...keyframes].join("\n");
  }
}

/** Draws all rows in one tall group that scrolls. A row is drawn once for each position at which it appears. */
function sheetOf({ timedFrames }: Timeline, colors: ColorClasses, animations: Animations): string {
  const places = new Map<Row, Map<number, Set<number>>>();
  for (const [i, { rows, scroll }] of timedFrames.entries()) {
    for (const [y, row] of rows.entries()) {
      if (!row.width) continue;
      const ofRow = places.get(row) ?? new Map<number, Set<number>>();
      places.set(row, ofRow.set(scroll + y, (ofRow.get(scroll + y) ?? new Set()).add(i)));
    }
  }
  // Browsers compute positions in single precision, so ranges of rows that no frame shows are left out to keep the
  // numbers small.
  const used = new Set(
    timedFrames.flatMap(({ rows, scroll }) => [scroll, ...rows.map((_, y) => scroll + y)]),
  );
  const offsets = new Map([...used].sort((a, b) => a - b).map((y, i) => [y, i * LINE]));
  const elements = [...places].flatMap(([row, ofRow], n) => {
    const content = rowSvg(row, colors);
    const id = `r${n.toString(36)}`;
    return Array.from(ofRow, ([y, indexes], copy) => {
      const isShared = ofRow.size > 1 && timedFrames.length > 1;
      const inside = !isShared ? content : copy ? `<use href="#${id}"/>` : `<g id="${id}">${content}</g>`;
      const markup = `<g transform="translate(0 ${offsets.get(y)})"${
        animations.during(indexes)
      }>${inside}</g>`;
      return { y, markup };
    });
  });
  const moved = ({ scroll }: TimedFrame): string => `transform:translateY(${-offsets.get(scroll)!}px)`;
  const moves = timedFrames.flatMap((frame, i): [number, string][] =>
    i && frame.scroll === timedFrames[i - 1].scroll ? [] : [[animations.starts[i], moved(frame)]]
  );
  const scrolling = moves.length > 1
    ? animations.attributes(moves, "", `${moved(timedFrames.at(-1)!)};`)
    : "";
  return [`<g${scrolling}>`, ...elements.sort((a, b) => a.y - b.y).map(({ markup }) => markup), "</g>"].join(
    "\n",
  );
}

/**
 * Draws the cursor. A cover to its right moves with it, so that a command is a single text element and still appears
 * key by key.
 */
function cursorOf({ timedFrames, cols }: Timeline, colors: ColorClasses, animations: Animations): string {
  if (!timedFrames.some(({ typing }) => typing)) return "";
  const away = `transform:translate(0,${-2 * LINE}px)`;
  const changes = timedFrames.flatMap(({ typing, rows }, i): [number, string][] => {
    const start = animations.starts[i];
    if (!typing) return !i || timedFrames[i - 1].typing ? [[start, away]] : [];
    const { from, to, wait, ms } = typing;
    const at = (x: number): string => `transform:translate(${x * CELL}px,${(rows.length - 1) * LINE}px)`;
    if (from === to) return [[start, at(to)]];
    return [
      ...wait ? [[start, at(from)] as [number, string]] : [],
      [start + wait, `${at(from)};animation-timing-function:steps(${to - from})`],
      [start + wait + ms * 0.95, at(to)],
    ];
  });
  return `<g${animations.attributes(changes, "", `${away};`)}>` +
    `<path class="${colors.of(({ bg }) => bg)} e" d="${box(0, 0, cols * CELL + MARGIN, LINE)}"/>` +
    `<path class="${colors.of(({ muted }) => muted)}" d="${box(0, 1, CELL, LINE - 2)}"/></g>`;
}

export function svgOf(timeline: Timeline, { theme, title, alt }: PictureOptions): string {
  const [colors, animations] = [new ColorClasses(theme), new Animations(timeline.timedFrames)];
  const [width, height] = [timeline.cols * CELL + 2 * MARGIN, timeline.rows * LINE + BAR + MARGIN];
  const [edge, paper] = [colors.of(({ bg, fg }) => mixed(bg, fg, 0.18)), colors.of(({ bg }) => bg)];
  const room = Math.max(1, Math.floor((width - 180) / 7));
  const characters = [...title];
  const caption = characters.length > room ? `${characters.slice(0, room - 1).join("")}…` : title;
  const body = [
    `<rect class="${edge}" width="${width}" height="${height}" rx="10"/>`,
    `<rect class="${paper}" x="1" y="1" width="${width - 2}" height="${height - 2}" rx="9"/>`,
    BUTTONS.map((fill, i) => `<circle cx="${MARGIN + 6 + 20 * i}" cy="20" r="6" fill="${fill}"/>`).join(""),
    title &&
    `<text class="title ${colors.of(({ muted }) => muted)}" x="${width / 2}" y="24.5" text-anchor="middle">${
      escapeHtml(caption)
    }</text>`,
    `<svg x="${MARGIN}" y="${BAR}" width="${width - MARGIN - 2}" height="${timeline.rows * LINE}">`,
    sheetOf(timeline, colors, animations),
    cursorOf(timeline, colors, animations),
    "</svg>",
  ];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
    `role="img" aria-label="${escapeHtml(alt)}" xml:space="preserve">`,
    `<style>${[compact(pictureStyle), colors.css, animations.css].filter(Boolean).join("\n")}</style>`,
    ...body.filter(Boolean),
    "</svg>\n",
  ].join("\n");
}
