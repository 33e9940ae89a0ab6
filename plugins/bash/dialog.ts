/**
 * Decides what to type when a program in a transcript waits for input. If a line of the page starts with the
 * program's prompt, the rest of that line is the answer. If none does, the program gets an end of file.
 */
import {
  type Params,
  plainText,
  type Question,
  readOutput,
  type Statement,
} from "../../core/contract/mod.ts";
import type { Responder } from "./steps.ts";

const END_OF_FILE = "\x04";
/** A program that ignores this many ends of file gets no more, and times out. */
const MAX_ENDS_OF_FILE = 3;
/**
 * A program that also waits for a timer or a socket may continue without input. Before lp presses Enter for it or ends
 * its input, it must have been silent for this many milliseconds: after it has printed something, after it has been
 * given input or shown no prompt, and while the page still shows more output. None of these apply to a blocked program.
 */
const [SETTLING, REACTION, PATIENCE] = [60, 400, 2000];
/** A REPL's request for the rest of a statement. */
const CONTINUATION_PROMPT = /^ *\.\.\.[:>]? *$/;

/** Something that lp has typed, and its position in the raw output. */
interface TypedAnswer {
  /** Where the prompt's line starts, and where the prompt ends. */
  start: number;
  end: number;
  /** Is undefined if the page has no line for this prompt. The prompt is then removed from the output. */
  text?: string;
  prompt?: string;
}

/** Removes the author's remark from an answer. A `#` inside quotes does not start a remark. */
function withoutRemark(text: string): string {
  const remark = text.matchAll(/"[^"]*"|'[^']*'|\s#(?=\s|$)/g).find(([found]) => found.endsWith("#"));
  return remark ? text.slice(0, remark.index).trimEnd() : text;
}

export class Dialog implements Responder {
  readonly #typed: TypedAnswer[] = [];
  readonly #prompts = new Set<string>();
  /** The index of the first line of the page that may still be typed. */
  #next = 0;
  #endsOfFile = 0;
  #unanswered = "";
  /**
   * Whether a single key has been typed without Enter. Enter follows only if the program still waits on that line.
   */
  #mayNeedEnter = false;

  constructor(readonly lines: readonly string[], readonly params: Params) {}

  async #plain(raw: string): Promise<string> {
    return plainText(await readOutput(raw, this.params));
  }

  /**
   * Returns the indexes of the page's remaining lines, except those that the program has printed since the last
   * answer.
   */
  #remainingLines(printed: readonly string[]): number[] {
    const counts = new Map<string, number>();
    for (const line of printed) counts.set(line.trimEnd(), (counts.get(line.trimEnd()) ?? 0) + 1);
    return [...this.lines.keys()].slice(this.#next).filter((i) => {
      const count = counts.get(this.lines[i].trimEnd()) ?? 0;
      counts.set(this.lines[i].trimEnd(), count - 1);
      return count <= 0;
    });
  }

  /**
   * Finds the line to type at this prompt. It never skips a line that starts with an earlier prompt of the
   * program.
   */
  #lineFor(prompt: string, left: readonly number[]): number | undefined {
    const startsWithPrompt = (i: number, from: string): boolean =>
      !this.lines[i].trimEnd().endsWith(" (re)") &&
      (this.lines[i].startsWith(from) || this.lines[i].trimEnd() === from.trimEnd());
    const first = left.find((i) =>
      startsWithPrompt(i, prompt) || this.#prompts.values().some((other) => startsWithPrompt(i, other))
    );
    // A continuation line comes right below its statement. Dots further down are a wildcard.
    return first !== undefined && startsWithPrompt(first, prompt) &&
        !(CONTINUATION_PROMPT.test(prompt) && first !== left[0])
      ? first
      : undefined;
  }

  readonly answer = async ({ output, isBlocked, silence }: Question): Promise<string | undefined> => {
    const since = this.#typed.at(-1)?.end;
    const isOnAnsweredLine = since !== undefined && !output.includes("\n", since);
    if (!isBlocked && isOnAnsweredLine && silence < (since === output.length ? REACTION : SETTLING)) {
      return undefined;
    }
    if (this.#mayNeedEnter) {
      this.#mayNeedEnter = false;
      if (isOnAnsweredLine) return "\r";
    }
    if (this.#endsOfFile >= MAX_ENDS_OF_FILE) return undefined;
    const start = Math.max(since ?? 0, output.lastIndexOf("\n") + 1);
    const hasNewPrompt = since === undefined || start > since || this.#typed.at(-1)!.text === undefined ||
      !output.slice(start).includes(this.#typed.at(-1)!.text!);
    // A private-use character marks the cursor. It keeps the spaces before it from being trimmed, and separates
    // them from anything that a line editor has drawn after it.
    const prompt = hasNewPrompt
      ? (await this.#plain(output.slice(start) + "\ue000")).split("\n").at(-1)!.split("\ue000")[0]
      : "";
    const printed = (await this.#plain(output.slice(since ?? 0, start))).split("\n").slice(
      since === undefined ? 0 : 1,
    );
    const left = this.#remainingLines(printed);
    const index = prompt.trim() ? this.#lineFor(prompt, left) : undefined;
    const place = { start, end: output.length };
    if (index !== undefined) {
      const text = withoutRemark(this.lines[index].slice(prompt.length));
      this.#prompts.add(prompt);
      this.#next = index + 1;
      this.#typed.push({ ...place, text, prompt });
      this.#mayNeedEnter = text.length === 1;
      return this.#mayNeedEnter ? text : text + "\r";
    }
    if (CONTINUATION_PROMPT.test(prompt) && this.#typed.at(-1)?.text) {
      this.#typed.push(place);
      return "\r";
    }
    const expectsMore = left.some((i) => !/^\s*(#|$)/.test(this.lines[i]));
    if (!isBlocked && silence < (expectsMore ? PATIENCE : prompt.trim() ? SETTLING : REACTION)) {
      return undefined;
    }
    this.#endsOfFile++;
    if (prompt.trim() && !this.#prompts.has(prompt)) this.#unanswered ||= prompt;
    this.#typed.push(hasNewPrompt ? place : { start: output.length, end: output.length });
    return END_OF_FILE;
  };

  finish(raw: string): Pick<Statement, "output" | "asked" | "prompts" | "unechoed"> {
    let output = raw;
    const unechoed: string[] = [];
    for (const { start, end, text, prompt } of this.#typed.toReversed()) {
      const rest = output.slice(end);
      const [line] = rest.split("\n", 1);
      const isBlank = /^\s*(\^D)?\s*$/.test(plainText(line));
      if (text === undefined) {
        output = output.slice(0, start) + (isBlank ? rest.slice(line.length + 1) : rest);
      } else if (isBlank && text) {
        // The page shows what was typed even where the program does not echo it, as for a password.
        output = output.slice(0, end) + text + rest;
        unechoed.push(prompt!);
      }
    }
    if (!this.#typed.length) return { output };
    return {
      output,
      asked: this.#unanswered,
      prompts: [...this.#prompts, this.#unanswered].filter(Boolean),
      ...unechoed.length && { unechoed },
    };
  }
}
