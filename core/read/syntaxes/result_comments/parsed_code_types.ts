/**
 * What the parser of each language reports about the code of a block. Offsets count UTF-16 code units from the start
 * of that code.
 */
import type { ProgramStep } from "../../../model/result_comment_program.ts";
import type { ObservedError } from "../../../model/statement_value_snapshots.ts";

export interface TextSpan {
  start: number;
  end: number;
}

/** A statement or a declarator to which a comment can belong, or an assert call. */
export interface CodeSite extends TextSpan {
  /** The index of the top-level statement that contains it. */
  step: number;
  /** The expression that gives its value. A statement such as a loop has none. */
  expression?: TextSpan;
  /** Python: see `Probe.node`. */
  node?: number;
  awaits?: boolean;
  /** Whether it is an assert call, and no surrounding code would catch its failure. */
  isAssert?: boolean;
  /** Whether it is a call of a function that only prints, such as `console.log`. */
  isPrint?: boolean;
  /** Whether it is a top-level statement as a whole. */
  isTopLevel?: boolean;
  /** Whether it stands inside a function that the code defines by name, and that may never be called. */
  isInDefinition?: boolean;
}

export type ParsedStep = TextSpan & Omit<ProgramStep, "example" | "code" | "line" | "column" | "probes">;

export interface ParsedCode {
  steps: ParsedStep[];
  /** An outer site comes before those inside it. */
  sites: CodeSite[];
  comments: TextSpan[];
  /** Whether it has an import or a declaration. */
  declares: boolean;
  isStrict?: boolean;
}

export interface ParseFailure {
  error: ObservedError;
  /** The index of the line in the body. */
  index: number;
}

export function syntaxFailure(message: string, index = 0): ParseFailure {
  return { error: { cause: "syntax", message }, index };
}
