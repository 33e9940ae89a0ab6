/** Makes the pictures that a page's blocks ask for, from their results alone. */
import { InputError } from "../../base/problem.ts";
import { plainText } from "../../base/text/control_characters.ts";
import type { Block } from "../../model/block.ts";
import type { Log } from "../../model/log.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import { LENIENT_PARAMETERS, lenientParam } from "../../model/parameters.ts";
import { castOf, isTerminalMode, type Picture, pictureFormatOf } from "../../model/picture.ts";
import type { MaskedResult } from "../../model/result.ts";
import { DEFAULT_SIZE, MAX_ROWS, sizeOf } from "../../shell/output/terminal_size.ts";
import { ownMarkdown } from "../render/block.ts";
import { type PictureStatement, pictureStatementsOf } from "./block_to_picture_statements.ts";
import { asciicastOf } from "./asciicast.ts";
import {
  limitFrames,
  type TimedFrame,
  timedFramesOf,
  type Timeline,
  timelineOf,
  type TimelineOptions,
} from "./timeline.ts";
import type { Theme } from "./svg_color_classes.ts";
import { givenName, PictureNames } from "./file_names.ts";
import { playerOf } from "./player_data.ts";
import { type PictureOptions, svgOf } from "./svg.ts";

/**
 * The size limit of a replay's file. If the last frame alone takes more than half of it, the limit is that frame's
 * size plus half of this.
 */
const MAX_BYTES = 100_000;
const MAX_FRAMES = 600;

const encoder = new TextEncoder();

/** Returns the text on one line, without the characters that XML forbids. */
const oneLine = (text: unknown): string =>
  plainText(String(text ?? "")).toWellFormed().replace(/[\s\ufffe\uffff]+/g, " ").trim();

/** Returns a timeline with as many of the frames as fit within the size limit. */
function timelineWithinSizeLimit(
  timedFrames: readonly TimedFrame[],
  options: TimelineOptions,
  pictureOptions: PictureOptions,
): Timeline {
  const bytesOf = (timeline: Timeline): number => encoder.encode(svgOf(timeline, pictureOptions)).length;
  const limit = Math.max(MAX_BYTES, bytesOf(timelineOf(timedFrames.slice(-1), options)) + MAX_BYTES / 2);
  for (let count = Math.min(timedFrames.length, MAX_FRAMES);;) {
    const timeline = timelineOf(limitFrames(timedFrames, count), options);
    const bytes = bytesOf(timeline);
    if (bytes < limit || count === 1) return timeline;
    count = Math.max(1, Math.floor(count * Math.max(0.5, Math.min(0.9, limit / bytes))));
  }
}

/**
 * Returns the value of a picture's parameter.
 *
 * @throws {InputError} If the block's header has a value of the wrong type, and the block's mode has no other use for
 * it.
 */
function setting(block: Block, key: string): unknown {
  const value = lenientParam(block.params, key);
  if (value !== undefined || block.headerParams[key] === undefined || !isTerminalMode(block)) return value;
  throw new InputError(
    `Cannot use ${key}=${JSON.stringify(block.headerParams[key])}: expected ${LENIENT_PARAMETERS[key].wants}`,
  );
}

function describe(statements: readonly PictureStatement[]): string {
  const commands = statements.flatMap(({ typed }) => typed[0]?.text ?? []);
  const listed = [...oneLine(commands.slice(0, 3).join("; "))];
  if (!listed.length) return "Terminal output";
  return `Terminal: ${listed.slice(0, 100).join("")}${
    listed.length > 100 || commands.length > 3 ? " …" : ""
  }`;
}

/**
 * Returns the window's maximum height. The window grows to hold all lines, but with too many lines it has the height
 * of a terminal.
 */
function heightFor(statements: readonly PictureStatement[]): number {
  const countOf = ({ output }: PictureStatement): number => output.split("\n", MAX_ROWS + 1).length;
  const [screens, others] = [true, false].map((isFull) =>
    statements.filter(({ screen }) => (screen === "full") === isFull)
  );
  const lines = others.reduce(
    (sum, statement) => sum + statement.comments.length + statement.typed.length + countOf(statement),
    0,
  );
  return lines > MAX_ROWS ? Math.max(DEFAULT_SIZE.rows, ...screens.map(countOf)) : MAX_ROWS;
}

/** @throws {InputError} If a file name or a parameter is invalid. */
function pictureOf(block: Block, result: MaskedResult, names: PictureNames): Picture | undefined {
  const { params } = block;
  const isSeen = !params.silent && params.addsrc !== 5 && block.part.markedBy !== "hiding" &&
    ownMarkdown(block, result, false) === undefined;
  const [format, cast] = [isSeen ? pictureFormatOf(block) : undefined, castOf(block)];
  // A silent block may exist only to make a recording, so `silent` is ignored here.
  const statements = format || cast
    ? pictureStatementsOf({ ...block, params: { ...params, silent: false } }, result)
    : [];
  if (!statements.length) return undefined;
  const title = oneLine(params.title);
  const pictureOptions = {
    title,
    theme: setting(block, "theme") as Theme ?? "dark",
    alt: oneLine(params.alt) || title || describe(statements),
  };
  const options = {
    cols: sizeOf(params).cols,
    rows: params.rows as number ?? heightFor(statements),
    isWide: params.cols !== undefined,
    speed: setting(block, "speed") as number ?? 1,
  };
  const timedFrames = timedFramesOf(statements, options);
  const timeline = format === "replay" || cast
    ? timelineWithinSizeLimit(timedFrames, options, pictureOptions)
    : undefined;
  const picture: Picture = {};
  if (format) {
    const name = names.image(block, statements.find(({ typed }) => typed.length)?.typed[0].text ?? "");
    const text = svgOf(
      format === "replay" ? timeline! : timelineOf(timedFrames.slice(-1), options),
      pictureOptions,
    );
    picture.image = { name, text, alt: pictureOptions.alt, isNamed: !!givenName(block) };
  }
  if (format === "replay") picture.player = playerOf(timeline!, pictureOptions);
  if (cast) picture.cast = { name: names.claim("cast", cast, block), text: asciicastOf(timeline!, title) };
  return picture;
}

function addToPage(evaluated: EvaluatedPage, names: PictureNames, log: Log): void {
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

/**
 * Adds a picture to each outcome whose block asks for one, and logs an error for each picture that cannot be made.
 */
export function addPictures(pages: readonly EvaluatedPage[], log: Log): void {
  const owners = new Map<string, string>();
  for (const evaluated of pages) addToPage(evaluated, new PictureNames(evaluated.page, owners), log);
}
