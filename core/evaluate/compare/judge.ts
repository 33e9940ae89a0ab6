/** Holds a block's result against what its page shows. It runs nothing, so a cached result is judged alike. */
import { InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import { newer } from "../../model/parameters.ts";
import { type RawResult, type Statement, statementsOf } from "../../model/result.ts";
import type { Claim, Example, Mending, Notation, Verdict } from "../../model/transcript.ts";
import type { Value } from "../../model/value.ts";
import { guardFor } from "../../shell/output/patterns.ts";
import { Comparison, type Mended, type Sides } from "./comparison.ts";
import { cramSides } from "./cram.ts";
import { pythonSides, showsException } from "./doctest.ts";
import { type Case, shellSides } from "./notations.ts";
import { REGEX_SIGN } from "./patterns.ts";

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
  mending?: Mending;
}

/** One claim, with the statement that it is about. */
interface Trial {
  claim: Claim | Example;
  index: number;
  statement: Statement;
  real?: string;
}

const SIDES: Record<Notation, (each: Case) => Sides> = {
  shell: shellSides,
  python: pythonSides,
  cram: cramSides,
};
const DIFFERS = "the output differs from the page";
const NOT_STARTED: Record<number, string> = { 126: "it is not executable", 127: "a command was not found" };
const SNIPPET = /^[ \t>]*;*-+8<-+/;

/** FNV-1a. It only tells one text of the page from another. */
function fingerprintOf(lines: readonly string[]): string {
  let hash = 0x811c9dc5;
  for (const char of lines.join("\n").trimEnd()) hash = Math.imul(hash ^ char.codePointAt(0)!, 0x01000193);
  return (hash >>> 0).toString(16);
}

const accepts = (codes: Value, exit: number): boolean =>
  codes === "any" || (codes as number[]).includes(exit);

function trialsOf({ transcript, shown, body }: Block, { result, real, isCut }: Evidence): Trial[] {
  if (transcript) {
    const statements = (result.statements ?? []).slice(0, isCut ? -1 : undefined);
    return statements.slice(0, transcript.examples.length).map((statement, index) => (
      { claim: transcript.examples[index], index, statement, real: real?.statements?.[index].output }
    ));
  }
  if (isCut || !shown) return [];
  const statements = statementsOf(result, body);
  const textOf = (of: RawResult): string =>
    statementsOf(of, body).filter(({ params }) => !params?.silent).map(({ output, blanks = 0 }) =>
      output && output + "\n".repeat(blanks)
    ).filter(Boolean).join("\n");
  const index = Math.max(0, statements.findLastIndex(({ kind }) => kind !== "comment"));
  const exits = statements.map(({ exit }) => exit).filter(Boolean);
  const exit = exits.find((exit) => exit! in NOT_STARTED) ?? exits[0] ?? 0;
  const statement = { cmd: body, output: textOf(result), exit, agreed: statements[index]?.agreed };
  return [{ claim: shown, index, statement, real: real && textOf(real) }];
}

class Judge {
  readonly #notation: Notation;

  constructor(readonly block: Block, readonly evidence: Evidence) {
    this.#notation = block.transcript?.notation ?? "shell";
  }

  #matchOf({ claim }: Trial): Value | undefined {
    return newer({ ...this.block.params, ..."params" in claim && claim.params }, "match");
  }

  #compare(trial: Trial, shown: readonly string[], more: Partial<Case> = {}): Comparison {
    const { transcript, part } = this.block;
    const match = this.#matchOf(trial);
    const isTaken = (line: string): boolean =>
      !!transcript?.prompt.test(line) || (part.markedBy === "hiding" && /-->|\*\/\}/.test(line)) ||
      (this.#notation !== "cram" && SNIPPET.test(line));
    const flags = "flags" in trial.claim ? trial.claim.flags : undefined;
    const each: Case = { ...trial, shown, match, mask: this.evidence.mask, flags, isTaken, ...more };
    return new Comparison(shown, SIDES[this.#notation](each), match === "unordered");
  }

  /** Whether the claim holds in a way that only the output from before masking can show. */
  #holdsUnmasked(trial: Trial): boolean {
    const { claim, statement, real } = trial;
    if (real === undefined) return statement.agreed === fingerprintOf(claim.lines);
    return real !== statement.output &&
      !!this.#compare(trial, claim.lines, { statement: { ...statement, output: real }, mask: String }).places;
  }

  /** Whether a page that shows no output thereby says that there is none. */
  #takesSilenceAtItsWord(trial: Trial): boolean {
    return this.#matchOf(trial) === "exact" || this.#notation === "cram" || !this.block.transcript;
  }

  /** What is wrong with the exit code, or worth a note. */
  #exitVerdict(trial: Trial, comparison: Comparison, isMended: boolean): Pick<Verdict, "error" | "note"> {
    const { claim, statement: { exit, output } } = trial;
    const own = "params" in claim ? claim.params.exit : undefined;
    const named = own ?? this.block.params.exit;
    if (exit === null || (named !== undefined && !this.block.transcript)) return {};
    if (named !== undefined) {
      // The block's `exit` is for the command that fails. The others may succeed.
      const isFine = accepts(named, exit) || (exit === 0 && own === undefined);
      return isFine ? {} : { error: `exit code ${exit}, expected ${(named as number[]).join(" or ")}` };
    }
    if (!exit || this.#notation === "cram" || (claim as Example).isStatusRead) return {};
    const isAny = this.#matchOf(trial) === "any";
    if (this.#notation === "python") {
      return isMended || (showsException(claim.lines) && !isAny)
        ? {}
        : { error: "it raised an exception that the page does not show" };
    }
    const code = `exit code ${exit}${exit in NOT_STARTED ? `: ${NOT_STARTED[exit]}` : ""}`;
    const advice = exit in NOT_STARTED
      ? ""
      : `. If that is intended, show its output or add "# lp: exit=${exit}"`;
    if (isAny) return { error: `${code}, and match=any needs success` };
    if (comparison.endsInGap) {
      return { error: `${code}, which the wildcard at the end of its output would hide${advice}` };
    }
    if (comparison.count > 0 || isMended) return {};
    return output.trim()
      ? { error: code + advice }
      : { note: `The command fails in silence, with exit code ${exit}` };
  }

  /** The least change that makes the claim hold. */
  #mended(trial: Trial, comparison: Comparison): Mended | undefined {
    const { claim: { lines }, statement: { exit } } = trial;
    const holds = (mended: Mended): boolean => {
      const again = this.#compare(trial, mended.map((line) => typeof line === "number" ? lines[line] : line));
      return !!again.places && !(exit && again.endsInGap && !comparison.endsInGap);
    };
    // The frames of an exception that is gone are no wildcard.
    const isRecovered = this.#notation === "python" && !exit && showsException(lines);
    const least = isRecovered ? undefined : comparison.mended();
    return least && holds(least) ? least : [comparison.rewritten()].find(holds);
  }

  /** Why `lp update` leaves a wrong claim alone, if it does. Empty where the error says it all. */
  #refusal(trial: Trial, comparison: Comparison, { fill, interactive }: Mending): string | undefined {
    if (trial.statement.exit! in NOT_STARTED || !this.block.listing) return "";
    // The lines that would go may be the answers, to a question that has changed.
    if (trial.statement.asked && comparison.steps.some(({ kind }) => kind === "drop")) return "";
    if (this.block.transcript || fill || interactive || comparison.count <= 1) return undefined;
    const { patterns, lines } = comparison.sides;
    const texts = new Set(lines.map(({ text }) => text));
    const isRelated = patterns.some(({ text }) => text.trim() && texts.has(text)) ||
      comparison.steps.some((step) =>
        step.kind === "keep" && patterns[step.pattern].kind === "line" && patterns[step.pattern].text
      );
    return isRelated
      ? undefined
      : ". The code block below shares no line with it, and may be another example. --fill or --interactive replaces it";
  }

  verdictOn(trial: Trial): Verdict {
    const { claim, index, statement } = trial;
    const { mask, mending } = this.evidence;
    const comparison = this.#compare(trial, claim.lines);
    const isAny = this.#matchOf(trial) === "any";
    const isSame = !!comparison.places || this.#holdsUnmasked(trial);
    const isUnshown = comparison.count === 0 && !this.#takesSilenceAtItsWord(trial);
    const holds = isSame || isAny || isUnshown;

    const isWanted = mending && !isSame && !isAny && (!isUnshown || mending.fill);
    const refusal = isWanted ? this.#refusal(trial, comparison, mending) : "";
    const mended = refusal === undefined ? this.#mended(trial, comparison) : undefined;
    const { error: badExit, note } = this.#exitVerdict(trial, comparison, !!mended);
    const cause = statement.exit! in NOT_STARTED && this.#notation !== "python"
      ? ` (exit code ${statement.exit}: ${NOT_STARTED[statement.exit!]})`
      : "";
    const eof = statement.asked
      ? `. No line goes on from the prompt ${JSON.stringify(statement.asked)}, so it got an end of file`
      : "";
    const error = holds || mended
      ? badExit
      : this.#notation === "python" && badExit || DIFFERS + cause + eof + (refusal ?? "");
    return {
      claim,
      statement: index,
      expected: mask(claim.lines.slice(0, comparison.count).join("\n")),
      matches: holds && !badExit && !(mended && statement.exit),
      error,
      diff: holds ? undefined : mask(comparison.diff()),
      note,
      mended: error ? undefined : mended,
      styled: comparison.styled().map(mask),
    };
  }

  /** Notes with the result that a claim holds, where its masked output alone would not show that. */
  remember(trial: Trial): void {
    const { claim, statement, real, index } = trial;
    const stored = this.evidence.result.statements?.[index];
    if (!stored || real === undefined || real === statement.output) return;
    if (!this.#compare(trial, claim.lines, { real: undefined, mask: String }).places) {
      stored.agreed = fingerprintOf(claim.lines);
    }
  }
}

/**
 * Gives a verdict on each claim whose command has run.
 *
 * @throws {InputError} When a pattern takes too long.
 */
export async function judge(block: Block, evidence: Evidence): Promise<Verdict[]> {
  const judge = new Judge(block, evidence);
  const trials = trialsOf(block, evidence).filter(({ claim }) => !(claim as Example).flags?.SKIP);
  const verdicts: Verdict[] = [];
  for (const trial of trials) {
    const pattern = trial.claim.lines.find((line) => line.includes(REGEX_SIGN));
    const guard = pattern === undefined ? undefined : await guardFor(pattern.split(REGEX_SIGN)[0]);
    const decide = (): Verdict => {
      const verdict = judge.verdictOn(trial);
      if (verdict.matches) judge.remember(trial);
      return verdict;
    };
    try {
      verdicts.push(guard ? guard(decide) : decide());
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, trial.claim.line) : error;
    }
  }
  const { exit } = block.params;
  const isMet = ({ claim, statement }: Trial): boolean =>
    !("params" in claim && "exit" in claim.params) && accepts(exit, statement.exit ?? 0);
  const last = verdicts.at(-1);
  if (
    block.transcript && exit !== undefined && !accepts(exit, 0) && !evidence.isCut && last && !last.error &&
    !trials.some(isMet)
  ) {
    Object.assign(last, {
      matches: false,
      mended: undefined,
      error: `no command ended with exit code ${(exit as number[]).join(" or ")}`,
    });
  }
  return verdicts;
}
