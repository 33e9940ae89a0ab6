/** The form in which code with result comments, such as `1 + 1; //=> 2`, is passed to the mode that runs it. */
import type { GuessedName, ObservedError } from "./statement_value_snapshots.ts";

/** The names that a piece of code shares with the rest of its page. */
export interface NameUse {
  /** The names that it reads and does not define itself. */
  readonly reads: readonly string[];
  /** The names that it declares or imports. */
  readonly defines: readonly string[];
  /** The names to which it assigns without declaring them. */
  readonly assigns: readonly string[];
  /** The names to whose members or items it assigns. */
  readonly changes: readonly string[];
}

/** A place inside a top-level statement that the mode is to observe. */
export interface Probe {
  /** The index of the example that gets the observation. */
  readonly example: number;
  /** JavaScript: the offsets of the expression in the statement's code. */
  readonly start: number;
  readonly end: number;
  /** Python: the position of the statement among those that `ast.walk` gives. */
  readonly node?: number;
  /** JavaScript: whether the expression contains `await`. */
  readonly awaits?: boolean;
  /** `value`: its value and output count. `print`: only its output does. `assert`: it must not throw. `skip`: it must not run. */
  readonly role: "value" | "print" | "assert" | "skip";
}

/** One binding of an import declaration. */
export interface ImportedName {
  readonly local: string;
  /** The name of the export. Undefined for the whole module. */
  readonly exported?: string;
}

/** A top-level statement. */
export interface ProgramStep extends NameUse {
  /** The index of its own example. That example gets any error that no probe has observed. */
  readonly example: number;
  readonly code: string;
  /** Where the code starts in the file. The line counts from 1, and the column from 0. */
  readonly line: number;
  readonly column: number;
  readonly probes: readonly Probe[];
  /** Why it cannot run. */
  readonly error?: ObservedError;
  /** JavaScript: whether it has an `await` outside any function. */
  readonly awaits?: boolean;
  /** JavaScript: whether it runs before the others, as an import or a function declaration does. */
  readonly isHoisted?: boolean;
  /** JavaScript: those of its names that it declares with `var`. */
  readonly variables?: readonly string[];
  /** JavaScript: for each name that it reads, the members that it reads of it. A call counts as the member `()`. */
  readonly members?: readonly (readonly [name: string, member: string])[];
  /** JavaScript: the offsets in its code of each `import(…)` and `import.meta`. */
  readonly importKeywords?: readonly number[];
  /** JavaScript: set for an import declaration. */
  readonly import?: {
    readonly from: string;
    readonly names: readonly ImportedName[];
    readonly attributes?: Record<string, string>;
  };
}

/** The one language of such code that is not JavaScript, with or without types. */
export const PYTHON = "python";

export interface ExampleProgram extends NameUse {
  readonly language: "javascript" | "typescript" | "python";
  readonly steps: readonly ProgramStep[];
  /** JavaScript: whether it runs in strict mode, as a module does. */
  readonly isStrict?: boolean;
  /** Whether it has a result comment or an assert call. */
  readonly statesResult: boolean;
}

/** The result that one comment or assert call of such a program claims. */
export interface StatedResult {
  readonly language: ExampleProgram["language"];
  /**
   * How the page spells it. `arrow`: `//=> v`. `word`: `// returns v`. `printed`: `// prints v`. `bare`: `// v`.
   * `throws`: an announced error. `may-throw`: one with a condition, as in `// throws if it is empty`. `assert`: an
   * assert call. `none`: the statement only has to run.
   */
  readonly spelling: "arrow" | "word" | "printed" | "bare" | "throws" | "may-throw" | "assert" | "none";
  /** How many of the example's lines certainly belong to the result. Any later lines may be prose. */
  readonly certainLines: number;
  /** Whether it stands in a block comment. */
  readonly isInBlockComment?: boolean;
}

/** Facts about one comparison of a result comment. `lp adopt` uses them to decide whether the page is wrong. */
export interface ResultEvidence {
  /** Whether the page states a literal. */
  isLiteral: boolean;
  /** Whether the only difference is keys that the page leaves out. */
  onlyOmitsKeys: boolean;
  /** Whether the real value is `undefined` or `None`, and nothing was printed. */
  isUndefined: boolean;
  /** Whether the real value is an object with nothing to compare but its texts. */
  isOpaque: boolean;
  guesses: GuessedName[];
  /** Why the statement did not complete. */
  error?: Pick<ObservedError, "cause" | "missing">;
}
