/** Pairs each claim of a block with the statement that it is about. */
import type { Block } from "../../model/block.ts";
import { lenientParam } from "../../model/parameters.ts";
import { type RawResult, type Statement, statementsOf } from "../../model/result.ts";
import type { CorrectionOptions, Example, ExpectedOutput, Notation } from "../../model/transcript.ts";
import type { Value } from "../../model/value.ts";
import { Comparison, type Sides } from "./comparison.ts";
import { cramSides } from "./cram.ts";
import { pythonSides, withoutQuietExit } from "./doctest.ts";
import { type Case, shellSides } from "./notations.ts";
import { isTaken } from "./taken.ts";

/** A result to judge. */
export interface Evidence {
  /** Masked. */
  result: RawResult;
  /** The same before masking, if it has just been made. */
  real?: RawResult;
  mask(text: string): string;
  /** Whether a failure cut its last statement short. Default: false. */
  isCut?: boolean;
  /** Under `lp update`. */
  mending?: CorrectionOptions;
}

/** One claim, with the statement that it is about. */
export interface Trial {
  block: Block;
  notation: Notation;
  /** Below `shown=next` it has no command of its own. */
  claim: ExpectedOutput & Partial<Example>;
  match?: Value;
  index: number;
  statement: Statement;
  /** The statement's output before masking, if it has just run. */
  real?: string;
  mask(text: string): string;
}

/** What the exit codes mean that the shell gives for a command that it could not start. */
export const NOT_STARTED: Record<number, string> = {
  126: "it is not executable",
  127: "a command was not found",
};

const SIDES: Record<Notation, (each: Case) => Sides> = {
  shell: shellSides,
  python: pythonSides,
  cram: cramSides,
};

/** All that a block printed, its empty lines included. */
function wholeOutput(result: RawResult, body: string): string {
  return statementsOf(result, body).filter(({ params }) => !params?.silent)
    .map(({ output, blanks = 0 }) => (output && output + "\n") + "\n".repeat(blanks)).join("").slice(0, -1);
}

export function trialsOf(block: Block, { result, real, isCut, mask }: Evidence): Trial[] {
  const { transcript, shown, body, params } = block;
  if (transcript) {
    const { notation, examples } = transcript;
    const statements = (result.statements ?? []).slice(0, isCut ? -1 : undefined).slice(0, examples.length);
    return statements.map((statement, index): Trial => {
      const claim = examples[index];
      const match = lenientParam({ ...params, ...claim.params }, "match");
      const seen = (each: Statement): Statement =>
        notation === "python" ? withoutQuietExit(each, claim.lines) : each;
      const unmasked = real?.statements && seen(real.statements[index]).output;
      return { block, notation, claim, match, index, statement: seen(statement), real: unmasked, mask };
    }).filter(({ claim }) => !claim.flags?.SKIP);
  }
  if (isCut || !shown) return [];
  const statements = statementsOf(result, body);
  const index = Math.max(0, statements.findLastIndex(({ kind }) => kind !== "comment"));
  const exits = statements.map(({ exit }) => exit).filter(Boolean);
  const exit = exits.find((exit) => exit! in NOT_STARTED) ?? exits[0] ?? 0;
  return [{
    block,
    notation: "shell",
    claim: shown,
    match: lenientParam(params, "match"),
    index,
    statement: { cmd: body, output: wholeOutput(result, body), exit, agreed: statements[index]?.agreed },
    real: real && wholeOutput(real, body),
    mask,
  }];
}

/** @param shown Default: the claim's own lines. */
export function compare(trial: Trial, shown: readonly string[] = trial.claim.lines): Comparison {
  const { block, notation, claim, match, statement } = trial;
  const asks = (line: string): boolean =>
    !!statement.prompts?.some((prompt) => (line + " ").startsWith(prompt)) && !claim.lines.includes(line);
  const sides = SIDES[notation]({
    ...trial,
    shown,
    isOutputBlock: !block.transcript,
    flags: claim.flags,
    isTaken: (line, isAtEdge) => isTaken(line, isAtEdge, block) || asks(line),
  });
  return new Comparison(shown, sides, match === "unordered");
}
