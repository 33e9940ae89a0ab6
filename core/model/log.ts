import type { Problem } from "../base/problem.ts";
import type { BlockReport, Event, Report } from "./report.ts";

/** Collects the errors, warnings and notes of a run, and passes each to the listener at once. */
export class Log {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly notes: Problem[] = [];

  /**
   * @param redact Hides blacklisted words.
   * @param strict Whether a warning fails the run.
   */
  constructor(
    private readonly listener: (event: Event) => void = () => {},
    readonly redact: (text: string) => string = String,
    readonly strict = false,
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

  note(problem: Problem): void {
    this.#add("note", this.notes, problem);
  }

  #add(type: "error" | "warning" | "note", list: Problem[], { page, line, message }: Problem): void {
    const problem = { page: this.redact(page), line, message: this.redact(message) };
    list.push(problem);
    this.emit({ type, problem });
  }

  /** The report, in an order that does not depend on which page finished first. */
  report(blocks: BlockReport[]): Report {
    const sorted = (problems: Problem[]): Problem[] =>
      problems.toSorted((a, b) => a.page === b.page ? a.line - b.line : a.page < b.page ? -1 : 1);
    const ok = !this.errors.length && !(this.strict && this.warnings.length) &&
      blocks.every(({ status }) => status !== "failed");
    const shown = blocks.map((block) => this.#withPageRedacted(block));
    return {
      version: 1,
      ok,
      blocks: shown,
      errors: sorted(this.errors),
      warnings: sorted(this.warnings),
      notes: sorted(this.notes),
    };
  }
}
