import type { Problem } from "../problem.ts";

export type Status = "ran" | "cached" | "skipped" | "failed";

export interface StatementReport {
  cmd: string;
  /** Plain text, with no final newline. */
  output: string;
  /** Null when the statement was left running or was stopped. */
  exit: number | null;
}

export interface BlockReport {
  /** Relative to the project root. */
  page: string;
  /** The line of the block's header. */
  line: number;
  mode: string;
  status: Status;
  /** Why it ran, or did not. */
  reason: string;
  statements: StatementReport[];
  /** Its statements' non-empty outputs, joined by newlines. */
  output: string;
  /** Why it failed. */
  error?: string;
  /** The line of the statement that failed, else of the header. */
  errorLine?: number;
  ms: number;
}

/** What came of a run. `--json` prints it. */
export interface Report {
  version: 1;
  ok: boolean;
  /** In page order, then line order. */
  blocks: BlockReport[];
  /** What belongs to no single result. */
  errors: Problem[];
  warnings: Problem[];
}

/** A run's progress. */
export type Event =
  | { type: "start"; pages: number; blocks: number }
  | { type: "block-start"; page: string; line: number }
  | { type: "block-end"; block: BlockReport }
  | { type: "page-end"; page: string; blocks: BlockReport[] }
  | { type: "warning" | "error"; problem: Problem }
  /** A build has brought its output folder up to date. The path is from the current folder. */
  | { type: "written"; folder: string }
  /** lp is about to ask the user something, or has finished asking. */
  | { type: "dialog"; open: boolean };

/** Gathers a run's problems, and tells the listener of each as it comes. */
export class Log {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];

  /** @param redact Hides what must not be said. */
  constructor(
    private readonly listener: (event: Event) => void = () => {},
    readonly redact: (text: string) => string = String,
  ) {}

  /** Tells the listener of a run's progress. */
  emit(event: Event): void {
    if (event.type === "block-start") this.listener(this.#withPageRedacted(event));
    else if (event.type === "block-end") {
      this.listener({ ...event, block: this.#withPageRedacted(event.block) });
    } else if (event.type === "page-end") {
      const blocks = event.blocks.map((block) => this.#withPageRedacted(block));
      this.listener({ ...this.#withPageRedacted(event), blocks });
    } else this.listener(event);
  }

  #withPageRedacted<T extends { page: string }>(item: T): T {
    return { ...item, page: this.redact(item.page) };
  }

  error(problem: Problem): void {
    this.#add("error", this.errors, problem);
  }

  warn(problem: Problem): void {
    this.#add("warning", this.warnings, problem);
  }

  #add(type: "error" | "warning", list: Problem[], { page, line, message }: Problem): void {
    const problem = { page: this.redact(page), line, message: this.redact(message) };
    list.push(problem);
    this.emit({ type, problem });
  }

  /** The report, in an order that does not depend on which page finished first. */
  report(blocks: BlockReport[], strict = false): Report {
    const sorted = (problems: Problem[]): Problem[] =>
      problems.toSorted((a, b) => a.page === b.page ? a.line - b.line : a.page < b.page ? -1 : 1);
    const ok = !this.errors.length && !(strict && this.warnings.length) &&
      blocks.every(({ status }) => status !== "failed");
    const shown = blocks.map((block) => this.#withPageRedacted(block));
    return { version: 1, ok, blocks: shown, errors: sorted(this.errors), warnings: sorted(this.warnings) };
  }
}
