import {
  BlockFailure,
  checkParams,
  type Context,
  holdsText,
  isDict,
  listOf,
  type Params,
  parseStructured,
  together,
  type Value,
} from "../../core/contract/mod.ts";
import { cutShell } from "./split_statements.ts";
import { type Cut, isLoose, linePiece, type Step, stepOf, type StepOptions, warnAbout } from "./steps.ts";

/** Hands out the steps of a body. How the next one is cut depends on who has the terminal by then. */
export interface Body {
  next(): Promise<Step | undefined>;
  /** Takes the last step back. It was a line for a program. */
  again(): void;
}

type Reader = () => Promise<"shell" | "program">;
type Lp = Context["lp"];

/** The line that stands for the body as a whole. */
const firstLineOf = ({ page }: Lp): number => page.bodyFile?.line ?? page.line;

function textBody(text: string, lp: Lp, options: StepOptions, reader: Reader): Body {
  const lineOf = (index: number): number => Math.max(firstLineOf(lp), lp.page.bodyLine + index);
  const lines = text.split("\n");
  let at = 0;
  /** Where the last line for a program was. */
  let from = 0;
  let cut: Cut | undefined;
  let steps: Step[] = [];
  let taken = 0;

  const mayStartProgram = (step: Step): boolean =>
    step.kind === "keys" || "expect" in { ...lp.params, ...step.params };
  const nextStep = async (): Promise<Step | undefined> => {
    if (at >= lines.length) return undefined;
    if (await reader() === "program") {
      cut = undefined;
      const piece = linePiece(lines[from = at], at++);
      // Below an indented line, such a comment stands for the empty line that ends the construct.
      while (/^\S/.test(piece.text) && at < lines.length && isLoose(linePiece(lines[at], at))) {
        piece.annotations.push(...linePiece(lines[at], at++).annotations);
      }
      return stepOf(piece, lineOf(from), options);
    }
    if (!cut) {
      cut = await cutShell(lines, at, lp.compat);
      steps = cut.pieces.map((piece) => stepOf(piece, lineOf(piece.start), options));
      taken = 0;
    }
    // What follows the start of a REPL need not be shell, so only then can a syntax error wait its turn.
    const isInteractive = lp.session !== undefined || lp.params.tty;
    if (
      cut.error && (taken === steps.length || (!taken && !(isInteractive && steps.some(mayStartProgram))))
    ) {
      throw new BlockFailure(`The body does not parse as shell: ${cut.error.message}`, {
        line: lineOf(cut.error.index),
      });
    }
    at = cut.pieces[taken]?.end ?? lines.length;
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
  const { pieces, error } = await cutShell(cmd.split("\n"), 0, lp.compat);
  const params = together(Object.entries(rest).map(([key, value]) => checkParams({ [key]: value })));
  if (error && !lp.session && !lp.params.tty) {
    throw new BlockFailure(`${JSON.stringify(cmd)} does not parse as shell: ${error.message}`);
  }
  const whole = error ? linePiece(cmd, 0) : {
    ...linePiece("", 0),
    text: pieces.map(({ text }) => text).join("\n"),
    annotations: pieces.flatMap(({ annotations }) => annotations),
  };
  const step = stepOf(whole, firstLineOf(lp), options);
  warnAbout(step.params = together([step.params, params]), step.line, options);
  return step;
}

/** Reads a body as a list of statements if it is a JSON or Python literal, else as text. */
export async function openBody(text: string, lp: Lp, reader: Reader): Promise<Body> {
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
  let at = 0;
  return { next: async () => (await reader(), steps[at++]), again: () => void at-- };
}
