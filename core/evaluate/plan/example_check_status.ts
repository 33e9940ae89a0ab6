/** Tells for each example of a page how far lp checks it. `lp list`, `--require-all` and the language server use it. */
import type { Block } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import type { Page } from "../../model/page.ts";
import { CHECKS, lenientParam } from "../../model/parameters.ts";
import type { InertCode } from "../../model/scanned_document.ts";
import type { Example, Transcript } from "../../model/transcript.ts";
import type { Params } from "../../model/value.ts";
import { firstCodeLine } from "../../read/syntaxes/common/transcript_detection.ts";
import { syntaxOf } from "../../read/syntaxes/table.ts";
import { skipsOf } from "./eval_policy.ts";

/**
 * - `checked`: it runs, and something is compared or asserted.
 * - `runs`: it runs, and only has to succeed.
 * - `skipped`: the author has left it out.
 * - `unchecked`: it does not run, and is a transcript, a shell script, or code that states a result.
 * - `other`: data, output, or code that states no result.
 */
export type ExampleState = "checked" | "runs" | "skipped" | "unchecked" | "other";

/** A block, or a code block that does not run. */
export interface ListedExample {
  /** Relative to the project root. */
  page: string;
  /** Its first line, counted from 1. */
  line: number;
  state: ExampleState;
  /** Why it has that state. For a skipped example, it is the author's reason if there is one. */
  reason: string;
  /** The first line of its code. */
  command: string;
}

type StateWithReason = [ExampleState, string];

const SHELL_LANGUAGE = /^((ba|z|k|da|fi)?sh|shell(script)?)$/i;
/** A check in the `# lp:` comment of a script's statement, or in the structured form of its body. */
const STATEMENT_CHECK = /(?:# ?lp:.*|[{,]\s*["']?)\b(?:asserts?|expect)["']?\s*[=:]|# ?lp:.*\bexit=(?!any)/;
const ASSERT_CALL = /^\s*assert\w*[.( ]/m;

const checkIn = (params: Params): string | undefined =>
  CHECKS.find((key) => params[key] && !(key === "exit" && params[key] === "any"));

const skipReasonOf = ({ skip_this: reason }: Params): string | undefined =>
  typeof reason === "string" ? reason : reason ? "skip_this" : undefined;

function isCompared(example: Example, { traits, program }: Transcript, params: Params): boolean {
  if (example.isIdle || example.isSetup || example.creates) return false;
  const asserts = program ? example.stated?.spelling === "assert" : ASSERT_CALL.test(example.cmd);
  if (asserts || checkIn(example.params)) return true;
  const match = lenientParam({ ...params, ...example.params }, "match");
  if (match === "any") return false;
  if (program) return (example.stated?.spelling ?? "none") !== "none";
  const showsOutput = example.lines.some((line) => !/^\s*(#|(\.\.\.)?\s*$)/.test(line));
  return showsOutput || match === "exact" || !!traits.expectsSilence;
}

/** Returns a phrase that says what is compared or asserted when the block runs, or undefined if nothing is. */
function checkOf({ transcript, shown, params, part, body }: Block): string | undefined {
  if (transcript?.examples.some((example) => isCompared(example, transcript, params))) {
    return `its ${transcript.program ? "stated results are" : "output is"} compared`;
  }
  if (shown && lenientParam(params, "match") !== "any") {
    return "its output is compared with the code block below";
  }
  if (checkIn(params)) return `it has the parameter "${checkIn(params)}"`;
  if (!transcript && (STATEMENT_CHECK.test(body) || ASSERT_CALL.test(body))) return "it asserts something";
  if (part.regionEnd > part.end) return "its output is compared with its region";
}

/** @param skip The parameter that skips the block, if one does. */
function stateOfBlock(block: Block, skip: string | undefined): StateWithReason {
  const { params, mode, lang, transcript } = block;
  const isMarkup = mode.split("|").every((name) => builtInMode(name.split(":")[0])?.markupOnly?.(lang));
  if (isMarkup) return ["other", "it only turns its body into markup"];
  if (skip) return ["skipped", skipReasonOf(params) ?? skip];
  if (params.eval === "never") return ["skipped", "eval=never"];
  if (lenientParam(params, "if") === false) return ["skipped", "if=false"];
  if (transcript?.error) return ["unchecked", `it cannot run: ${transcript.error.message}`];
  const check = checkOf(block);
  return check ? ["checked", check] : ["runs", "it only has to succeed"];
}

/** Says what makes code an example that could be checked. Undefined if nothing does. */
function kindOfExample({ lines, lang, params, statesResult }: InertCode): string | undefined {
  // Under `examples`, the syntaxes with prompts accept more code blocks, and the syntax of result comments accepts
  // any code at all.
  const syntaxUnder = (examples: boolean) =>
    syntaxOf({ lines, lang, params: { ...params, examples }, isMarked: false });
  const syntax = syntaxUnder(true);
  if (syntax && !syntax.needsExamples) return "a transcript";
  if (statesResult ?? syntaxUnder(false)) return "code that states a result";
  if (SHELL_LANGUAGE.test(lang) && firstCodeLine(lines)) return "a shell script";
}

function stateOfInertCode(code: InertCode): StateWithReason {
  if (code.outputOf) return ["other", `it is the output of the block at line ${code.outputOf}`];
  const kind = kindOfExample(code);
  if (!kind) return ["other", "it states no result"];
  const skip = skipReasonOf(code.params) ?? (code.params.eval === "never" ? "eval=never" : undefined);
  return skip ? ["skipped", skip] : ["unchecked", `it is ${kind}, and does not run`];
}

function commandOf(lines: readonly string[]): string {
  return (firstCodeLine(lines) || lines.find((line) => line.trim()) || "").trim();
}

/** The examples of a page, from top to bottom. It reads no file and runs nothing. */
export function examplesOf({ path: page, blocks, inertCode }: Page): ListedExample[] {
  const listed = (line: number, [state, reason]: StateWithReason, command: string): ListedExample => (
    { page, line, state, reason, command }
  );
  const skips = skipsOf(blocks);
  // A directive of Sphinx gives one block for each of its groups.
  const byPart = new Map(blocks.map((block, i) => {
    const { line, body, part, transcript } = block;
    const command = commandOf(transcript?.program ? transcript.preamble : body.split("\n")) || part.header;
    return [part, listed(line, stateOfBlock(block, skips[i]), command)];
  }));
  const inert = inertCode.map((code) => listed(code.line, stateOfInertCode(code), commandOf(code.lines)));
  return [...byPart.values(), ...inert].sort((a, b) => a.line - b.line);
}
