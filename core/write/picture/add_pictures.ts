/** Makes the pictures that a page's blocks ask for, from their results alone. */
import { InputError } from "../../base/problem.ts";
import { plainText } from "../../base/text/control_characters.ts";
import type { Block } from "../../model/block.ts";
import type { Log } from "../../model/log.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import { LENIENT_PARAMETERS, lenientParam } from "../../model/parameters.ts";
import { castOf, isTerminalMode, type Picture, pictureFormatOf } from "../../model/picture.ts";
import type { RawResult } from "../../model/result.ts";
import { DEFAULT_SIZE, MAX_ROWS, sizeOf } from "../../shell/output/terminal_size.ts";
import { ownMarkdown } from "../render/block.ts";
import { type Act, actsOf } from "./statements.ts";
import { asciicastOf } from "./asciicast.ts";
import { type Film, type FilmOptions, framed, type Shot, shotsOf, thinned } from "./timeline.ts";
import type { Theme } from "./palette.ts";
import { givenName, Names } from "./file_names.ts";
import { playerOf } from "./player_data.ts";
import { type Look, svgOf } from "./svg.ts";

/** A replay's file is smaller, unless its last frame alone takes half of this. Then it is that much larger. */
const MAX_BYTES = 100_000;
const MAX_SHOTS = 600;

const encoder = new TextEncoder();

/** Text on one line, with nothing that XML would refuse. */
const oneLine = (text: unknown): string =>
  plainText(String(text ?? "")).toWellFormed().replace(/[\s\ufffe\uffff]+/g, " ").trim();

/** As many of the shots as there is room for. */
function fitted(shots: readonly Shot[], options: FilmOptions, look: Look): Film {
  const bytesOf = (film: Film): number => encoder.encode(svgOf(film, look)).length;
  const limit = Math.max(MAX_BYTES, bytesOf(framed(shots.slice(-1), options)) + MAX_BYTES / 2);
  for (let count = Math.min(shots.length, MAX_SHOTS);;) {
    const film = framed(thinned(shots, count), options);
    const bytes = bytesOf(film);
    if (bytes < limit || count === 1) return film;
    count = Math.max(1, Math.floor(count * Math.max(0.5, Math.min(0.9, limit / bytes))));
  }
}

/** @throws {InputError} When the block's own value has the wrong shape, and can be meant for nothing else. */
function setting(block: Block, key: string): unknown {
  const value = lenientParam(block.params, key);
  if (value !== undefined || block.headerParams[key] === undefined || !isTerminalMode(block)) return value;
  throw new InputError(
    `Cannot use ${key}=${JSON.stringify(block.headerParams[key])}: expected ${LENIENT_PARAMETERS[key].wants}`,
  );
}

function describe(acts: readonly Act[]): string {
  const commands = acts.flatMap(({ typed }) => typed[0]?.text ?? []);
  const listed = [...oneLine(commands.slice(0, 3).join("; "))];
  if (!listed.length) return "Terminal output";
  return `Terminal: ${listed.slice(0, 100).join("")}${
    listed.length > 100 || commands.length > 3 ? " …" : ""
  }`;
}

/** A window grows to hold all the lines. If they are too many for that, it is as high as a terminal. */
function heightFor(acts: readonly Act[]): number {
  const countOf = ({ output }: Act): number => output.split("\n", MAX_ROWS + 1).length;
  const [screens, others] = [true, false].map((isFull) =>
    acts.filter(({ screen }) => (screen === "full") === isFull)
  );
  const lines = others.reduce((sum, act) => sum + act.comments.length + act.typed.length + countOf(act), 0);
  return lines > MAX_ROWS ? Math.max(DEFAULT_SIZE.rows, ...screens.map(countOf)) : MAX_ROWS;
}

/** @throws {InputError} For a wrong name or setting. */
function pictureOf(block: Block, result: RawResult, names: Names): Picture | undefined {
  const { params } = block;
  const isSeen = !params.silent && params.addsrc !== 5 && block.part.markedBy !== "hiding" &&
    ownMarkdown(block, result, false) === undefined;
  const [format, cast] = [isSeen ? pictureFormatOf(block) : undefined, castOf(block)];
  // A recording may be all that a silent block is there for.
  const acts = format || cast ? actsOf({ ...block, params: { ...params, silent: false } }, result) : [];
  if (!acts.length) return undefined;
  const title = oneLine(params.title);
  const look = {
    title,
    theme: setting(block, "theme") as Theme ?? "dark",
    alt: oneLine(params.alt) || title || describe(acts),
  };
  const options = {
    cols: sizeOf(params).cols,
    rows: params.rows as number ?? heightFor(acts),
    isWide: params.cols !== undefined,
    speed: setting(block, "speed") as number ?? 1,
  };
  const shots = shotsOf(acts, options);
  const film = format === "replay" || cast ? fitted(shots, options, look) : undefined;
  const picture: Picture = {};
  if (format) {
    const name = names.image(block, acts.find(({ typed }) => typed.length)?.typed[0].text ?? "");
    const text = svgOf(format === "replay" ? film! : framed(shots.slice(-1), options), look);
    picture.image = { name, text, alt: look.alt, isNamed: !!givenName(block) };
  }
  if (format === "replay") picture.player = playerOf(film!, look);
  if (cast) picture.cast = { name: names.claim("cast", cast, block), text: asciicastOf(film!, title) };
  return picture;
}

function addToPage(evaluated: EvaluatedPage, names: Names, log: Log): void {
  const { page, outcomes } = evaluated;
  for (const outcome of outcomes) {
    const { block, block: { line }, result, failure } = outcome;
    try {
      if (result && !failure) outcome.picture = pictureOf(block, result, names);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log.error({ page: page.path, line, message: error.message });
      evaluated.ok = false;
    }
  }
}

/** Gives each outcome its picture, and says what is in the way of one. */
export function addPictures(pages: readonly EvaluatedPage[], log: Log): void {
  const owners = new Map<string, string>();
  for (const evaluated of pages) addToPage(evaluated, new Names(evaluated.page, owners), log);
}
