import {
  BlockFailure,
  checkParams,
  type Context,
  hintOnPlaceholder,
  holdsText,
  isDict,
  joinParams,
  listOf,
  type Params,
  parseStructured,
  type Value,
} from "../../core/contract/mod.ts";
import { splitStatements } from "./split_statements.ts";
import {
  isLoneAnnotation,
  lineAsStatement,
  markLast,
  type SplitBody,
  type Step,
  stepOf,
  type StepOptions,
  warnAbout,
} from "./steps.ts";

/**
 * Yields the steps of a body. How the next one is split depends on whether a shell or a program has the terminal
 * by then.
 */
export interface StepSource {
  next(): Promise<Step | undefined>;
  /** Puts the last step back, because the program that it was meant for did not read it. */
  again(): void;
}

type GetReader = () => Promise<"shell" | "program">;
type Lp = Context["lp"];

/** The line at which errors about the whole body are reported. */
const firstLineOf = ({ page }: Lp): number => page.bodyFile?.line ?? page.line;

function textBody(text: string, lp: Lp, options: StepOptions, reader: GetReader): StepSource {
  const lineOf = (index: number): number => Math.max(firstLineOf(lp), lp.page.bodyLine + index);
  const lines = text.split("\n");
  let at = 0;
  /** Where the last line for a program was. */
  let from = 0;
  let split: SplitBody | undefined;
  let steps: Step[] = [];
  let taken = 0;

  const mayStartProgram = (step: Step): boolean =>
    step.kind === "keys" || "expect" in { ...lp.params, ...step.params };
  const nextStep = async (): Promise<Step | undefined> => {
    if (at >= lines.length) return undefined;
    if (await reader() === "program") {
      split = undefined;
      const piece = lineAsStatement(lines[from = at], at++);
      // Below an indented line, such a comment counts as the empty line that ends the block, so it is not
      // attached.
      while (
        /^\S/.test(piece.text) && at < lines.length && isLoneAnnotation(lineAsStatement(lines[at], at))
      ) {
        piece.annotations.push(...lineAsStatement(lines[at], at++).annotations);
      }
      return stepOf(piece, lineOf(from), options);
    }
    if (!split) {
      split = await splitStatements(lines, at, lp.compat);
      steps = split.pieces.map((piece) => stepOf(piece, lineOf(piece.start), options));
      markLast(steps, lp.shown?.lines);
      taken = 0;
    }
    // Lines after the start of a REPL need not be shell. Only then is a syntax error put off until its line is
    // reached.
    const isInteractive = lp.session !== undefined || lp.params.tty;
    if (
      split.error && (taken === steps.length || (!taken && !(isInteractive && steps.some(mayStartProgram))))
    ) {
      throw new BlockFailure(
        `The body does not parse as shell: ${split.error.message}${
          hintOnPlaceholder(lines.slice(at).join("\n"))
        }`,
        {
          line: lineOf(split.error.index),
        },
      );
    }
    at = split.pieces[taken]?.end ?? lines.length;
    return steps[taken++];
  };
  return {
    again: () => void (at = from),
    async next() {
      const step = await nextStep();
      if (step) warnAbout(step.params, step.line, options);
      return step;
    },
  };
}

/** An item of a structured body is one statement, with the item's parameters. */
async function itemStep(item: Value, lp: Lp, options: StepOptions): Promise<Step> {
  const { cmd, ...rest } = isDict(item) ? item : { cmd: item } as Params;
  if (typeof cmd !== "string") {
    throw new BlockFailure(`Cannot run ${JSON.stringify(item)}: expected a command, or a dict with "cmd"`);
  }
  const { pieces, error } = await splitStatements(cmd.split("\n"), 0, lp.compat);
  const params = joinParams(Object.entries(rest).map(([key, value]) => checkParams({ [key]: value })));
  if (error && !lp.session && !lp.params.tty) {
    throw new BlockFailure(`${JSON.stringify(cmd)} does not parse as shell: ${error.message}`);
  }
  const whole = error ? lineAsStatement(cmd, 0) : {
    ...lineAsStatement("", 0),
    text: pieces.map(({ text }) => text).join("\n"),
    annotations: pieces.flatMap(({ annotations }) => annotations),
  };
  const step = stepOf(whole, firstLineOf(lp), options);
  warnAbout(step.params = joinParams([step.params, params]), step.line, options);
  return step;
}

/** Reads a body as a list of statements if it is a JSON or Python literal, else as text. */
export async function openBody(text: string, lp: Lp, reader: GetReader): Promise<StepSource> {
  const options = {
    names: { dir_repo: lp.project.repo, dir_project: lp.project.root },
    warn: lp.warn,
    note: lp.note,
  };
  // `[ "$x" ]` and `[ 1 ]` are both a list and a test. No list of commands is written with those spaces alone.
  const isTest = /^\s*\[ ("\$[^"]*"|\d+|""|'') \]\s*$/.test(text);
  const structured = isTest ? undefined : parseStructured(text, { names: options.names, holdsText });
  // To a REPL, a list is just a value, unless it names a command.
  const namesCommand = listOf<Value>(structured).some((item) => isDict(item) && "cmd" in item);
  if (!structured || (!namesCommand && await reader() === "program")) {
    return textBody(text, lp, options, reader);
  }
  const steps: Step[] = [];
  for (const item of listOf<Value>(structured)) steps.push(await itemStep(item, lp, options));
  markLast(steps, lp.shown?.lines);
  let at = 0;
  return { next: async () => (await reader(), steps[at++]), again: () => void at-- };
}
