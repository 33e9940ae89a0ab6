import { describe } from "../../base/problem.ts";
import { writeAll } from "../../base/write_all.ts";
import { indent } from "../../base/text/escape.ts";
import { after } from "../../base/timers.ts";
import type { BlockReport, Event, Report } from "../../model/report.ts";
import { FollowUpFailures } from "./follow_up_failures.ts";
import { Progress } from "./progress_line.ts";
import {
  countsOf,
  duration,
  failureDetailsOf,
  failureDetailText,
  headlineOf,
  sanitize,
  statisticsOf,
  summaryOf,
} from "./format_failures_and_summaries.ts";

export type Verbosity = "quiet" | "normal" | "verbose";

const REDRAW = 100;
const COLORS = { red: 31, green: 32, yellow: 33, cyan: 36 };
type LabelColor = keyof typeof COLORS;

export interface ConsoleOptions {
  /** Whether it prints failures and diagnostics. Another reporter may do that instead. Default: true. */
  showsProblems?: boolean;
  /** Whether a failure or a diagnostic is printed only the first time, as several runs would repeat it. Default: false. */
  skipsRepeats?: boolean;
}

/**
 * Reports a run on stderr. On a terminal it shows a progress line that updates, and elsewhere it prints plain lines.
 */
export class ConsoleReporter implements Disposable {
  readonly #progress = new Progress();
  /** Whether stderr is a terminal on which a line can be redrawn. */
  readonly isLive: boolean;
  /** Cancels the next redraw of the progress line. */
  #cancelRedraw?: () => void;
  #isDrawn = false;
  #inDialog = false;
  /** The failures of each page that is running. */
  readonly #followUps = new Map<string, FollowUpFailures>();
  readonly #printed = new Set<string>();

  constructor(readonly verbosity: Verbosity, readonly options: ConsoleOptions = {}) {
    this.isLive = Deno.stderr.isTerminal() && verbosity !== "quiet" && Deno.env.get("TERM") !== "dumb";
  }

  #paint(color: LabelColor, text: string): string {
    return Deno.noColor || !Deno.stderr.isTerminal() ? text : `\x1b[${COLORS[color]}m${text}\x1b[0m`;
  }

  #draw(line: string): void {
    if (line || this.#isDrawn) writeAll(Deno.stderr, `\r${line}\x1b[K`);
    this.#isDrawn = line !== "";
  }

  readonly #drawProgress = (): void => {
    this.#cancelRedraw = after(REDRAW, this.#drawProgress);
    if (this.#inDialog) return;
    const width = (Deno.consoleSize().columns || 80) - 1;
    this.#draw(this.#progress.line(performance.now(), width));
  };

  /** Prints a line, after a label if there is one. */
  say(text: string, label = ""): void {
    this.#draw("");
    writeAll(Deno.stderr, `${label}${sanitize(text)}\n`);
  }

  /** Prints a line, unless `--quiet` is given. */
  inform(text: string): void {
    if (this.verbosity !== "quiet") this.say(text);
  }

  error(text: string): void {
    this.say(text, this.#paint("red", "error: "));
  }

  /** Prints a line, and below it a diff in colour. */
  showDiff(text: string, diff: string, label = ""): void {
    this.say(text, label);
    const painted = sanitize(indent(diff)).replace(
      /^ {4}([-+]).*/gm,
      (line, sign) => this.#paint(sign === "-" ? "red" : "green", line),
    );
    writeAll(Deno.stderr, painted + "\n");
  }

  /** Whether to print a failure or a diagnostic. The key tells it from all others. */
  #shows(key: string): boolean {
    const { showsProblems = true, skipsRepeats } = this.options;
    return showsProblems && (!skipsRepeats || this.#printed.size < this.#printed.add(key).size);
  }

  readonly onEvent = (event: Event): void => {
    this.#progress.onEvent(event, performance.now());
    if ("problem" in event && !this.#shows(describe(event.problem))) return;
    switch (event.type) {
      case "start":
        if (this.isLive) this.#cancelRedraw ??= after(REDRAW, this.#drawProgress);
        break;
      case "dialog":
        this.#draw("");
        this.#inDialog = event.open;
        break;
      case "error":
        this.error(describe(event.problem));
        break;
      case "warning":
        this.say(describe(event.problem), this.#paint("yellow", "warning: "));
        break;
      case "note":
        if (this.verbosity !== "quiet") this.say(describe(event.problem), this.#paint("cyan", "note: "));
        break;
      case "block-end":
        this.#reportBlock(event.block);
        break;
      case "written":
        this.inform(`Wrote ${event.folder}/`);
        break;
      case "page-end":
        for (const { line, message } of this.#followUps.get(event.page)?.counts() ?? []) {
          const text = `${event.page}:${line}: ${message}. Use --verbose to see every failure`;
          if (this.#shows(text)) this.say(text, this.#paint("cyan", "note: "));
        }
        this.#followUps.delete(event.page);
        if (event.blocks.length && !this.isLive) this.inform(`${event.page}: ${countsOf(event.blocks)}`);
    }
  };

  /** Prints an error, and below it a diff in colour. */
  showFailure(text: string, diff: string): void {
    this.showDiff(text, diff, this.#paint("red", "error: "));
  }

  /** Shows how far a command has got. On a terminal, the text stays only until the next one. */
  showProgress(text: string): void {
    if (this.isLive) this.#draw(text.slice(0, (Deno.consoleSize().columns || 80) - 1));
    else this.inform(text);
  }

  /** Prints the last line of a run, and stops the progress line. */
  conclude(verdict: string, isGood: boolean, rest: string): void {
    this.#cancelRedraw?.();
    this.#cancelRedraw = undefined;
    this.say(`: ${rest}`, this.#paint(isGood ? "green" : "red", verdict));
  }

  #reportBlock(block: BlockReport): void {
    const { page, line, status, reason, ms } = block;
    if (status === "failed") {
      const followUps = this.#followUps.getOrInsertComputed(page, () => new FollowUpFailures());
      for (const detail of failureDetailsOf(block)) {
        const isFollowUp = this.verbosity !== "verbose" && followUps.add(detail);
        if (isFollowUp || !this.#shows(`${page}:${detail.line}`)) continue;
        if (!detail.isDiff) this.error(failureDetailText(page, detail));
        else {this.showDiff(
            `${page}:${detail.line}: ${detail.message}`,
            detail.details,
            this.#paint("red", "error: "),
          );}
      }
    } else if (this.verbosity === "verbose") {
      this.say(`${page}:${line}: ${status} (${reason}), ${duration(ms)}`);
    }
    for (const { line, sample, value } of this.verbosity === "verbose" ? block.samples ?? [] : []) {
      this.say(`${page}:${line}: ${sample} stood for ${value ?? "a value that may be a secret"}`);
    }
  }

  summarize(report: Report, ms: number): void {
    if (this.verbosity === "quiet" && report.ok) return;
    this.conclude(headlineOf(report), report.ok, summaryOf(report, ms));
    if (this.verbosity === "verbose") this.say(statisticsOf(report));
  }

  [Symbol.dispose](): void {
    this.#cancelRedraw?.();
    this.#draw("");
  }
}
