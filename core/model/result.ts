import type { Observation } from "./statement_value_snapshots.ts";
import { plainText } from "../base/text/control_characters.ts";
import { encodeSegment } from "../base/text/escape.ts";
import type { Params } from "./value.ts";

/** How a program has changed the screen that it draws on. */
export interface Drawing {
  /** `full`: it has the alternate screen. `inline`: it repaints a part of the normal one, or has come back to it. */
  kind: "full" | "inline";
  /** The program's output before the last input. */
  before: string;
  /** Its output since that input. */
  written: string;
  /** For each line of the output, the coloured spaces that follow its text. */
  fill: string;
  cols: number;
  rows: number;
}

/** One picture of a replay: what the terminal showed at one moment of a statement. */
export interface Frame {
  /** The text with its colour codes. Only the end of long output is kept. */
  text: string;
  /** Whether it is the alternate screen. */
  isFull?: true;
}

/** One command that ran, with its output and exit code. */
export interface Statement {
  cmd: string;
  /** May hold escape codes. lp applies terminal emulation, `rpl` and `mask` to it. */
  output: string;
  /**
   * Other forms of the output that a transcript may show instead, such as with the lines that went to stderr. They are
   * only compared. A Python statement that raised an exception always has this list, even if it is empty.
   */
  alternatives?: string[];
  /** The exit code. It is null if the command did not end, or if the statement is not a command. */
  exit: number | null;
  /** A `comment` is shown and was not run. For `keys` and an `answer` to a program, only the output is shown. */
  kind?: "comment" | "keys" | "answer";
  /** Copied from the shell's reply if `output` is the whole screen that a program has drawn. It is not cached. */
  drawing?: Drawing;
  /** Set by lp if `output` is such a screen. In a picture, that screen replaces the program's earlier output. */
  screen?: Drawing["kind"];
  /** Set by lp: see {@link Drawing.fill}. Only a picture shows it. */
  fill?: string;
  /** Set by lp for a replay: the frames that the terminal showed before the final `output`. */
  frames?: Frame[];
  /** Overrides the block's `cmt`, `hide_cmd`, `mask`, `prompt`, `rpl` and `silent` for this statement. */
  params?: Params;
  /** Whether the shell ended with it. */
  isLast?: boolean;
  /** Set if a transcript typed answers to the program. It is a prompt for which the page has no answer, or "". It is also "" if lp waited for the lines that the page shows. */
  asked?: string;
  /** The prompts at which that program has waited. */
  prompts?: string[];
  /** The prompts whose answer is in `output` although the program did not echo it. A picture leaves such an answer out. */
  unechoed?: string[];
  /** Set by lp: the number of empty lines that followed the output. */
  blanks?: number;
  /** Set by lp: a hash of shown lines that matched the output before its secrets were masked. */
  agreed?: string;
  /** For a statement with a result comment: what it gave, printed and threw. lp applies `rpl` and `mask` to it. */
  observed?: Observation;
}

/** Rewrites a page's finished HTML. Returning nothing keeps it as it is. */
export type PageHook = (html: string) => string | void | Promise<string | void>;

/** Assets with every value as a flat list. */
export interface AssetLists {
  header?: string[];
  footer?: string[];
  md?: string[];
}

/** A file for the site. */
export type Published = { text: string } | { base64: string };

/**
 * The result of a block, after lp has checked its shape. Code that works on masked and unmasked results alike takes
 * this type.
 */
export interface ResultData {
  /** The commands that ran. Their output has been through terminal emulation, and keeps its colour codes. */
  statements?: Statement[];
  /** The result of a mode that has no statements. */
  text?: string;
  /** The text of the file that ran as the block's body. */
  body?: string;
  /** Markdown to show, or `true` when `text` is that markdown. */
  formatted?: string | true;
  gfm?: string;
  lang?: string;
  /** The mode's default for `fmt`. */
  fmt?: string;
  assets?: AssetLists;
  /**
   * Assets by the name of the mode or shared library that owns them. Each owner's assets are added to a page only once.
   */
  pageAssets?: Record<string, AssetLists>;
  files?: Record<string, Published>;
}

/** A key that exists only for the compiler. */
declare const MASKING: unique symbol;

/** A result that may hold secrets. Checks and comparisons read it, and it never leaves the process that ran the block. */
export interface UnmaskedResult extends ResultData {
  readonly [MASKING]?: "unmasked";
}

/** A result whose secrets are hidden. Only this kind can be cached, reported or rendered. */
export interface MaskedResult extends ResultData {
  readonly [MASKING]: "masked";
}

/**
 * Declares that a result has been masked. Only the code that masks may call this, and the code that reads a result
 * from elsewhere: from a worker, or from a cache. `tests/structure_test.ts` lists the callers.
 */
export function declareMasked(result: ResultData): MaskedResult {
  return result as MaskedResult;
}

/** The result of a block that gave nothing. */
export const emptyResult = (): MaskedResult => declareMasked({});

/** The prefix of a placeholder for a published file's URL. The writer replaces it once it knows where the page goes. */
export const FILE_URL = "lp-file/";

/** The placeholder for the URL of the page's file of this name. */
export const fileUrlOf = (name: string): string => FILE_URL + encodeSegment(name);

/** In a result's markdown, the placeholder for the note that tells readers about `lp run`. */
export const RUNNER_HINT = "<!-- lp:runner -->";

/** The result as statements. Plain text is one statement, whose command is the block's body. */
export function statementsOf({ statements, text }: ResultData, body: string): Statement[] {
  if (statements || text === undefined) return statements ?? [];
  const isEcho = plainText(text).trim() === body.trim();
  return [{ cmd: body, output: text, exit: 0, params: isEcho ? { hide_cmd: true } : { prompt: "" } }];
}

/**
 * Converts output to plain text without a final newline. Only output that is kept byte for byte, as cram's is, can have
 * one.
 */
export const readable = (output: string): string => plainText(output).replace(/\n$/, "").toWellFormed();

const readings = new WeakMap<Statement, { output: string; plain: string }>();

/**
 * Returns a statement's {@link readable} output. It is cached, because it may be long and every event and report needs
 * it.
 */
export function readableOf(statement: Statement): string {
  const { output } = statement;
  let reading = readings.get(statement);
  if (reading?.output !== output) readings.set(statement, reading = { output, plain: readable(output) });
  return reading.plain;
}

/** What a reader sees of a result: its statements' outputs as plain text. */
export function outputOf({ statements, text = "" }: ResultData): string {
  const outputs = statements?.map(readableOf) ?? [plainText(text)];
  return outputs.filter(Boolean).join("\n");
}

/** Applies `change` to every text of a result that could reach a reader. */
export function mapTexts<R extends ResultData>(result: R, change: (text: string) => string): R {
  const inLists = (lists: AssetLists): AssetLists =>
    mapValues(lists as Record<string, string[]>, (l) => l.map(change));
  const { statements, text, body, formatted, gfm, assets, pageAssets, files } = result;
  return {
    ...result,
    statements: statements?.map((each) => ({
      ...each,
      cmd: change(each.cmd),
      output: change(each.output),
      ...each.alternatives && { alternatives: each.alternatives.map((text) => change(text)) },
      ...each.frames && { frames: each.frames.map((frame) => ({ ...frame, text: change(frame.text) })) },
    })),
    text: text && change(text),
    body: body && change(body),
    formatted: typeof formatted === "string" ? change(formatted) : formatted,
    gfm: gfm && change(gfm),
    assets: assets && inLists(assets),
    pageAssets: pageAssets && mapValues(pageAssets, inLists),
    files: files && mapValues(files, (file) => "text" in file ? { text: change(file.text) } : file),
  };
}

function mapValues<A, B>(record: Record<string, A>, change: (value: A) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
