/**
 * Classifies an example, as `true` or `wrong` for instance, from the evidence about it. This is a pure function, and
 * it contains all of the rules and thresholds.
 */
import type { Finding } from "../../../model/report.ts";
import type { CommandEvidence, Difference, ExampleEvidence, Trouble } from "./evidence_types.ts";

export interface Conclusion {
  finding: Finding;
  reason: string;
}

export interface ExampleConclusion extends Conclusion {
  /** One for each command. */
  commands: Conclusion[];
  /** The line of the command that has decided the finding. */
  line?: number;
}

/** If the page and the output are at least this similar, their difference counts as a mistake of the page. */
const CLOSE = 0.5;
/**
 * The threshold that applies if lp has guessed the setup. It is higher, because the guess may have caused the
 * difference.
 */
const CLOSE_AFTER_GUESS = 0.75;

/** The finding of an example is the first of these that one of its commands has. */
const PRECEDENCE: readonly Finding[] = ["wrong", "cannot run", "unsure", "true", "runs"];

const FORMS: Record<NonNullable<Difference["form"]>, string> = {
  collation: "the order of the output depends on the locale",
  layout: "the output differs only in layout",
  order: "the output differs only in the order of files",
  style: "the output differs only in style",
};

const unsure = (reason: string): Conclusion => ({ finding: "unsure", reason });
const wrong = (reason: string): Conclusion => ({ finding: "wrong", reason });

/** A reason why the page may be right, whatever the difference is. */
function excuseOf({ varyingSource, illustration, isStable }: Trouble): string | undefined {
  if (varyingSource) return `its result depends on ${varyingSource}`;
  if (isStable === false) return "its result changes from one run or user to the next";
  return illustration;
}

function onResultComment(trouble: Trouble): Conclusion {
  const { comment, changedVariable, redefinedVariable, difference, ambiguousName } = trouble;
  if (difference!.form === "style") return unsure(FORMS.style);
  if (ambiguousName) return unsure(`"${ambiguousName}" may mean an export or a global`);
  if (comment!.onlyOmitsKeys) return unsure("the page only leaves out keys");
  if (changedVariable) return unsure("it rests on a variable that an earlier code block has changed");
  if (redefinedVariable) {
    return unsure(`it rests on "${redefinedVariable}", which an earlier code block defines in several ways`);
  }
  if (comment!.isUndefined) return unsure("the statement has no value");
  if (comment!.isOpaque) return unsure("the result is an object that lp cannot look into");
  return wrong("the result differs from the page");
}

export function isClose({ closeness, isOneWord }: Difference, isGuessed: boolean): boolean {
  return isGuessed ? closeness >= CLOSE_AFTER_GUESS : closeness >= CLOSE || isOneWord;
}

function onDifference(difference: Difference, { hasListedFolder }: Trouble, isGuessed: boolean): Conclusion {
  const { form } = difference;
  if (form && (form !== "order" || hasListedFolder)) return unsure(FORMS[form]);
  return isClose(difference, isGuessed)
    ? wrong("the output differs from the page")
    : unsure("the output is far from what the page shows");
}

function onTrouble(trouble: Trouble, { isGuessed, isOutputGuessed }: ExampleEvidence): Conclusion {
  const { lack, failedStep, error, rejected, difference, comment } = trouble;
  if (lack) return { finding: "cannot run", reason: lack };
  if (failedStep) {
    return { finding: "cannot run", reason: `it needs the step at line ${failedStep}, which has failed` };
  }
  const excuse = excuseOf(trouble);
  if (excuse) return unsure(excuse);
  if (trouble.addingFile) {
    return unsure(`it may have to load ${trouble.addingFile}, which adds "${rejected}"`);
  }
  if (rejected) return wrong(`the page uses "${rejected}", which is rejected`);
  if (!difference || (comment && error)) return unsure(error ? `it fails with ${error}` : "it fails");
  if (comment?.isLiteral) return onResultComment(trouble);
  const conclusion = onDifference(difference, trouble, isGuessed || isOutputGuessed);
  if (conclusion.finding !== "wrong") return error ? unsure(`it fails with ${error}`) : conclusion;
  return comment ? onResultComment(trouble) : conclusion;
}

function onCommand({ trouble, isCompared }: CommandEvidence, example: ExampleEvidence): Conclusion {
  if (trouble) return onTrouble(trouble, example);
  return isCompared
    ? { finding: "true", reason: "it is true" }
    : { finding: "runs", reason: "it runs, and the page states nothing to compare" };
}

/**
 * Classifies an example. If there was no second run, `wrong` is provisional: it stands only if that run gives the
 * same result.
 */
export function decide(evidence: ExampleEvidence): ExampleConclusion {
  if (evidence.notRun) return { finding: "cannot run", reason: evidence.notRun, commands: [] };
  const commands = evidence.commands.map((command) => onCommand(command, evidence));
  const index = PRECEDENCE.map((finding) => commands.findIndex((each) => each.finding === finding))
    .find((index) => index >= 0);
  if (index === undefined) return { ...onCommand({ line: 0, isCompared: false }, evidence), commands };
  return { ...commands[index], commands, line: evidence.commands[index].line };
}
