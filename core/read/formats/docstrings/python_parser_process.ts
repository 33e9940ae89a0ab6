/**
 * Finds the docstrings of a file with Python's own parser. One Python process serves all the files that are read in a
 * row.
 */
import { type Diagnostic, InputError } from "../../../base/problem.ts";
import { after } from "../../../base/timers.ts";
import type { ScanOptions } from "../../../model/format.ts";
import { parsingPython } from "../../syntaxes/common/find_python_for_parsing.ts";
import script from "./find_docstrings.py" with { type: "text" };

/** A line of a docstring's value. */
export interface DocstringLine {
  text: string;
  /** The index of the file's line on which it starts. */
  index: number;
  /** Whether it is exactly one line of the file. An escaped line break makes this false. */
  isWhole: boolean;
}

export interface Docstring {
  lines: DocstringLine[];
  /** The dotted name of its function or class, if that stands below an `if` or a `try`, or an import may replace it. */
  conditionalOwner: string | null;
  /** Set if it is one literal in triple quotes. `closing` is its last line from the closing quotes on. */
  literal?: { quotes: string; isRaw: boolean; closing: string };
}

export type ScanAnswer = { docstrings: Docstring[] } | { error: Diagnostic };

/** The milliseconds for which an idle process waits for another file. */
const IDLE_TIME = 30;

class ScannerProcess {
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: ReadableStreamDefaultReader<string>;
  #queue: Promise<unknown> = Promise.resolve();
  #pending = 0;
  #cancelEnd?: () => void;

  /** @param onEnd Called when the process takes no more files. */
  constructor(readonly python: string, env: Record<string, string>, readonly onEnd: () => void) {
    const child = new Deno.Command(python, {
      args: ["-I", "-S", "-c", script],
      cwd: "/",
      env,
      clearEnv: true,
      stdin: "piped",
      stdout: "piped",
      stderr: "null",
    }).spawn();
    this.#input = child.stdin.getWriter();
    this.#output = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  }

  async #ask(text: string): Promise<ScanAnswer> {
    this.#input.write(new TextEncoder().encode(JSON.stringify(text.toWellFormed()) + "\n")).catch(() => {});
    const chunks: string[] = [];
    while (!chunks.at(-1)?.endsWith("\n")) {
      const { value } = await this.#output.read();
      if (value === undefined) {
        this.onEnd();
        throw new InputError(
          `Cannot read the docstrings: "${this.python}" ended. lp needs Python 3.9 or newer`,
        );
      }
      chunks.push(value);
    }
    return JSON.parse(chunks.join(""));
  }

  #end(): void {
    this.onEnd();
    this.#input.close().catch(() => {});
    this.#output.cancel().catch(() => {});
  }

  async scan(text: string): Promise<ScanAnswer> {
    this.#cancelEnd?.();
    this.#pending++;
    const answer = this.#queue.then(() => this.#ask(text));
    this.#queue = answer.catch(() => {});
    try {
      return await answer;
    } finally {
      if (--this.#pending === 0) this.#cancelEnd = after(IDLE_TIME, () => this.#end());
    }
  }
}

/** The running process for each run, keyed by that run's environment. */
const processes = new WeakMap<ScanOptions["env"], ScannerProcess>();

/** @throws {InputError} When there is no Python to do it. */
export function findDocstrings(text: string, options: ScanOptions): Promise<ScanAnswer> {
  return processes.getOrInsertComputed(options.env, (key) => {
    const { python, env } = parsingPython(options) ?? {};
    if (!python || !env) {
      throw new InputError(
        'Cannot read the docstrings: "python3" is not on PATH, or only inside the project',
      );
    }
    const process: ScannerProcess = new ScannerProcess(python, env, () => {
      if (processes.get(key) === process) processes.delete(key);
    });
    return process;
  }).scan(text);
}
