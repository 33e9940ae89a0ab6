/** The facts from which `classify_example.ts` makes a finding. They are plain data. */
import type { ResultEvidence } from "../../../model/result_comment_program.ts";

/** How the real result of a command differs from the shown one. */
export interface Difference {
  /** From 0 for nothing in common to 1 for the same words. */
  closeness: number;
  /** Whether both sides are a single word. */
  isOneWord: boolean;
  /** Set if the two sides say the same in another form. `order`: they have the same lines or words. `collation`: they are sorted for different locales. */
  form?: "collation" | "layout" | "order" | "style";
}

/** The facts about one command that has failed, or whose result does not match the page. */
export interface Trouble {
  /** A phrase that says what the command needs and does not have. */
  lack?: string;
  /** The line of an earlier step that it needs, and that has failed. */
  failedStep?: number;
  /** The error that it ended with, if the page shows none. */
  error?: string;
  /** The option or the name that the page uses, and that the program rejects. */
  rejected?: string;
  /** A file of the project that adds the rejected method when it is loaded. */
  addingFile?: string;
  /** Undefined if the page states no result. */
  difference?: Difference;
  /** Whether it has listed a folder of the project, whose entries come in no fixed order. */
  hasListedFolder: boolean;
  /** Set for a result comment. */
  comment?: ResultEvidence;
  /** A name that lp has taken for an export, although there is a global of that name. */
  ambiguousName?: string;
  /** A variable that the command depends on, and that an earlier code block has changed. */
  changedVariable?: string;
  /** A variable that the command depends on, and that an earlier code block defines in several ways. */
  redefinedVariable?: string;
  /** The source of the result, if that is the clock, randomness or this machine. */
  varyingSource?: string;
  /** A phrase that says why the command seems to be only an illustration. */
  illustration?: string;
  /** Whether a second run, with another time zone, home folder and user, gave the same. Undefined if there was none. */
  isStable?: boolean;
}

export interface CommandEvidence {
  line: number;
  /** Whether lp has compared any result that the page states for the command. */
  isCompared: boolean;
  /** Undefined if the command ran without an error, and every result that the page states for it matches. */
  trouble?: Trouble;
}

export interface ExampleEvidence {
  /** Why the example has not run at all. */
  notRun?: string;
  /** Whether lp has guessed a part of the set-up, such as a file, the folder or the meaning of a name. */
  isGuessed: boolean;
  /** Whether lp has guessed that the next code block is its output. */
  isOutputGuessed: boolean;
  commands: CommandEvidence[];
}
