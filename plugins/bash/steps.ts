import {
  ANNOTATION,
  BlockFailure,
  CHECKS,
  isParameter,
  joinParams,
  messageOf,
  misspellings,
  type Params,
  parseParams,
  type Question,
  type Statement,
  strayWordsIn,
} from "../../core/contract/mod.ts";

/** One command, comment or `send-keys:` line of a body. */
export interface Step {
  kind: "command" | "comment" | "keys";
  /** The command without its `# lp:` comment, the comment, or the keys. */
  text: string;
  /** Its own parameters only. */
  params: Params;
  /** Its line in the page. */
  line: number;
  /** Whether it is an example of a transcript. Core then judges its exit code together with its output. */
  isExample?: boolean;
  /** Whether no other command of the body follows it. */
  isLast?: boolean;
  /** The lines that the page shows as its output. */
  expected?: readonly string[];
  /** Answers the questions of the programs that it starts. */
  dialog?: Responder;
}

/** Answers what a statement's programs ask. */
export interface Responder {
  answer(question: Question): Promise<string | undefined>;
  /** Returns the statement's output as the page should show it, and any prompt that got no answer. */
  finish(output: string): Pick<Statement, "output" | "asked">;
}

/** Some lines of a body that make one statement. */
export interface SourceStatement {
  text: string;
  /** The text after each of its `# lp:`. */
  annotations: string[];
  /** The indexes of its first line and of the line after its last. */
  start: number;
  end: number;
}

/** The statements of some lines, up to the first that does not parse. */
export interface SplitBody {
  pieces: SourceStatement[];
  error?: { message: string; index: number };
}

export interface StepOptions {
  /** The values of `dir_repo` and `dir_project`. */
  names: Record<string, string>;
  warn(message: string, line: number): void;
  note(message: string, line: number): void;
}

/** Marks the last command among the steps of a script. The output that the page shows for the script ends with its own. */
export function markLast(steps: readonly Step[], expected?: readonly string[]): void {
  Object.assign(steps.findLast(({ kind }) => kind === "command") ?? {}, { isLast: true, expected });
}

export const SEND_KEYS = /^\s*send-keys:/;

const BLOCK_ONLY =
  /^(addsrc|after|body|cleanup|cols|deps|eval|fetch|fmt|id|if|isolate|mode|requires|rows|scratch|(new_|kill_)?session|skip_\w+|terminal|title|tty)$/;

/** Takes one line as a statement, without parsing it as shell. Its last `# lp:` is its annotation. */
export function lineAsStatement(text: string, start: number): SourceStatement {
  const found = [...text.matchAll(ANNOTATION)].at(-1);
  const piece = { start, end: start + 1 };
  if (!found) return { ...piece, text, annotations: [] };
  const annotations = [text.slice(found.index + found[0].length)];
  return { ...piece, text: text.slice(0, found.index).trimEnd(), annotations };
}

const isComment = ({ text }: SourceStatement): boolean => /^\s*#/.test(text);

/** Whether a statement is only a `# lp:` comment with parameters, and not a remark that happens to start that way. */
export function isLoneAnnotation({ text, annotations }: SourceStatement): boolean {
  return !text.trim() &&
    annotations.some((each) =>
      [...each.matchAll(/(?<![^\s,])(\w+)(?=\s?=)|^\s*(\w+)\s*$/g)].some(([, key, flag]) =>
        isParameter(key ?? flag)
      )
    );
}

/**
 * Attaches each `# lp:` comment on a line of its own to the statement right above it, or else to the next one, or
 * else to the last one. Such comments are returned only if there is no statement at all.
 */
export function attachLoneAnnotations(pieces: readonly SourceStatement[]): SourceStatement[] {
  const attached: SourceStatement[] = [];
  let waiting: SourceStatement[] = [];
  let last: SourceStatement | undefined;
  for (const piece of pieces.map((piece) => ({ ...piece, annotations: [...piece.annotations] }))) {
    if (isLoneAnnotation(piece) && last?.end === piece.start) {
      last.annotations.push(...piece.annotations);
      last.end = piece.end;
    } else if (isLoneAnnotation(piece)) waiting.push(piece);
    else if (piece.text.trim()) {
      attached.push(piece);
      if (isComment(piece)) continue;
      piece.annotations.unshift(...waiting.flatMap(({ annotations }) => annotations));
      [last, waiting] = [piece, []];
    }
  }
  last?.annotations.push(...waiting.flatMap(({ annotations }) => annotations));
  return last ? attached : [...attached, ...waiting];
}

/** @throws {BlockFailure} When a step has a check, although it gives nothing to check. */
export function refuseChecks({ params, line }: Step, why: string): void {
  const key = CHECKS.find((key) => params[key] && params[key] !== "any");
  if (key) throw new BlockFailure(`Cannot check "${key}" here: ${why}`, { line });
}

/** Warns about parameters that have no effect on a single statement. */
export function warnAbout(
  params: Params,
  line: number,
  { warn, note }: Pick<StepOptions, "warn" | "note">,
): void {
  for (const message of misspellings(params)) warn(message, line);
  for (const key of Object.keys(params).filter((key) => BLOCK_ONLY.test(key))) {
    warn(`"${key}" has no effect on a statement. Put it in the block's header`, line);
  }
  for (const key of ["env", "path", "sandbox"].filter((key) => key in params)) {
    note(`"${key}" counts only in a block's header`, line);
  }
}

/** @throws {BlockFailure} When its annotations cannot be read. */
export function stepOf(
  { text, annotations }: SourceStatement,
  line: number,
  { names, note }: StepOptions,
): Step {
  let params: Params;
  try {
    params = joinParams(annotations.map((annotation) => parseParams(annotation, names)));
  } catch (error) {
    throw new BlockFailure(messageOf(error), { line });
  }
  for (const annotation of annotations) {
    for (const message of strayWordsIn(annotation, params)) note(message, line);
  }
  if (SEND_KEYS.test(text)) return { kind: "keys", text: text.replace(SEND_KEYS, "").trim(), params, line };
  return { kind: /^\s*#.*$/.test(text) ? "comment" : "command", text, params, line };
}

/** The keys of a `send-keys:` line, as tmux would take them from a shell: words, or quoted text. */
export function keysOf(text: string): string[] {
  const keys: string[] = [];
  for (const [word, double, single] of text.matchAll(/"((?:[^"\\]|\\.)*)"(?!\S)|'([^']*)'(?!\S)|\S+/g)) {
    if (word.startsWith("#") && keys.length) break;
    keys.push(double?.replace(/\\(["\\])/g, "$1") ?? single ?? word);
  }
  return keys;
}
