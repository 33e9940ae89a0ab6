/** A file that is open in the editor: its newest text, what the last runs found, and what the author can do there. */
import type * as lsp from "vscode-languageserver";
import { type Range, rangeInLine, type TextEdit } from "../../base/range.ts";
import { rangeOfSubject } from "../../base/text/locate_diagnostic_in_line.ts";
import { neverRuns } from "../../model/block.ts";
import type { EditorBuffer } from "./buffer.ts";
import { checkBuffer, type CheckedBuffer, type Severity } from "./check_buffer.ts";
import { blockAt, exampleStartAt, runnableExamples } from "./find_runnable_examples.ts";
import { afterEdit, type RunFinding } from "./track_findings_across_edits.ts";
import { keepsCommands, skipEdit } from "./quick_fixes.ts";
import type { RunProcess } from "./run_in_subprocess.ts";

/** The titles of the server's commands. Each takes the page's URI, and `lp.run` and `lp.try` also a line. */
export const EDITOR_COMMANDS = {
  "lp.run": "Run",
  "lp.runPage": "Run page",
  "lp.try": "Try in the sandbox",
  "lp.stop": "Stop",
} as const;

export type EditorCommand = keyof typeof EDITOR_COMMANDS;

export interface QuickFix {
  title: string;
  edits: TextEdit[];
  /** The diagnostics that this fix resolves. */
  diagnostics: lsp.Diagnostic[];
}

const SEVERITIES = { error: 1, warning: 2, note: 3 } as const;

export class OpenPage {
  /** The run in progress. A page has at most one. */
  run?: RunProcess;
  #buffer: EditorBuffer;
  #checked?: Promise<CheckedBuffer>;
  /** The findings of earlier runs. Their positions always refer to the newest text. */
  #findings: readonly RunFinding[] = [];

  /** @param workspace The folders that the editor has open. */
  constructor(buffer: EditorBuffer, readonly workspace: readonly string[]) {
    this.#buffer = buffer;
  }

  get buffer(): EditorBuffer {
    return this.#buffer;
  }

  set buffer(buffer: EditorBuffer) {
    this.#findings = afterEdit(this.#findings, this.#buffer.lines, buffer.lines);
    this.#buffer = buffer;
    this.forgetCheck();
  }

  forgetCheck(): void {
    this.#checked = undefined;
  }

  /**
   * Checks the newest text, and caches the result. If the text changes meanwhile, the result is that of the later
   * text.
   */
  async checked(): Promise<CheckedBuffer> {
    while (true) {
      const pending = this.#checked ??= checkBuffer(this.#buffer, this.workspace);
      const checked = await pending;
      if (pending === this.#checked) return checked;
    }
  }

  /**
   * Stores the findings of a run. They replace the earlier findings of the same blocks, and those that belong to no
   * block.
   *
   * @param ran The text that ran.
   * @param blockLines The lines of the blocks that ran.
   */
  async takeFindings(ran: CheckedBuffer, findings: RunFinding[], blockLines: number[]): Promise<void> {
    const { page, buffer } = await this.checked();
    const carried = (all: RunFinding[]): readonly RunFinding[] =>
      afterEdit(all, ran.buffer.lines, buffer.lines);
    const headers = carried(
      blockLines.map((line) => ({ severity: "note", marks: [], first: line, last: line })),
    );
    const rerun = new Set(headers.map(({ first }) => first));
    const kept = this.#findings.filter(({ marks: [{ range: { start: { line } } }], first, last }) => {
      const owner = exampleStartAt(page, line);
      return owner && !rerun.has(owner) && last - first + 1 < buffer.lines.length;
    });
    // A run also reports the diagnostics that checking the buffer has already found, so those are left out.
    const known = new Set(ran.diagnostics.map(({ line, message }) => `${line || 1} ${message}`));
    const added = findings.filter(({ marks: [{ range, message }] }) =>
      !known.has(`${range.start.line} ${message}`)
    );
    this.#findings = [...kept, ...carried(added)];
  }

  #diagnostic(severity: Severity, range: Range, message: string): lsp.Diagnostic {
    return { source: "lp", severity: SEVERITIES[severity], range: this.#buffer.lspRange(range), message };
  }

  #diagnosticsOf({ severity, marks }: RunFinding): lsp.Diagnostic[] {
    return marks.map(({ range, message }) => this.#diagnostic(severity, range, message));
  }

  /** The findings, without those of blocks that the author has skipped since. */
  #findingsIn({ page }: CheckedBuffer): RunFinding[] {
    return this.#findings.filter(({ marks: [{ range }] }) => {
      const block = blockAt(page, range.start.line);
      return !block || !neverRuns(block);
    });
  }

  diagnostics(checked: CheckedBuffer): lsp.Diagnostic[] {
    const { lines } = checked.buffer;
    const fromText = checked.diagnostics.map(({ severity, line, message, range }) =>
      this.#diagnostic(
        severity,
        range ?? (line ? rangeOfSubject(line, lines[line - 1] ?? "", message) : rangeInLine(1, lines[0])),
        message,
      )
    );
    return [...fromText, ...this.#findingsIn(checked).flatMap((finding) => this.#diagnosticsOf(finding))];
  }

  #commandsFor(names: EditorCommand[], line: number): lsp.Command[] {
    return [...names, ...this.run ? ["lp.stop" as const] : []].map((command) => ({
      title: EDITOR_COMMANDS[command],
      command,
      arguments: [this.#buffer.uri, line],
    }));
  }

  /** The commands of each example, by its first line. */
  commands({ page }: CheckedBuffer): Map<number, lsp.Command[]> {
    return new Map(
      runnableExamples(page).map((
        { line, isMarked },
      ) => [line, this.#commandsFor(isMarked ? ["lp.run", "lp.runPage"] : ["lp.try"], line)]),
    );
  }

  /** The quick fixes for the findings that are about any of these lines. */
  async quickFixes(checked: CheckedBuffer, from: number, to: number): Promise<QuickFix[]> {
    const findings = this.#findingsIn(checked).filter(({ first, last }) => first <= to && from <= last);
    const fixes: QuickFix[] = [];
    for (const finding of findings) {
      if (!finding.fix || !await keepsCommands(checked, finding.fix)) continue;
      fixes.push({
        title: "Accept the new output",
        edits: finding.fix,
        diagnostics: this.#diagnosticsOf(finding),
      });
    }
    const failed = findings.find(({ severity }) => severity === "error");
    const skip = failed && await skipEdit(checked, failed.marks[0].range.start.line);
    if (skip) {
      fixes.push({ title: "Skip this example", edits: [skip], diagnostics: this.#diagnosticsOf(failed) });
    }
    return fixes;
  }
}
