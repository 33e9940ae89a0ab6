/** Tells the comments that state a result from prose. */
import { PYTHON, type StatedResult } from "../../../model/result_comment_program.ts";
import { leadingLiteral, restOfLine, type StatedLiteral } from "./parse_literal.ts";

const ARROW = { javascript: /^[ \t]*(?:=>|->|→|⇨)/, python: /^(?:[ \t]*=>|>(?!>))/ };
const WORD = /^[ \t]*(?:(returns?|result)|prints|logs|outputs?)(?:[ \t]*:|(?=\s|$))[ \t]*/i;
/** Without a colon, these are the start of an instruction, as in "Output the list". */
const NEEDS_COLON = /^\s*(?:return|result|output)\s+$/i;
const THROWS = /^[ \t]*(?:throws|raises)\b/i;
const CONDITION = /^:?\s*(?:an? \w+ |\w*(?:Error|Exception) )?(?:if|when|unless|on|for|in|only)\b/i;
/**
 * Matches a remark after a value that a word such as "returns" introduces. Other words there make the comment a
 * sentence, as in "returns true if it exists".
 */
const REMARK_BEHIND_WORD = /^[;.,]?\s*(?:$|\(|\/\/|#|[-–—] |(?:because|since|as)\b)|^[;,.] /;
const REMARK_BEHIND_BARE = /^;?\s*(?:\(.*\))?\s*$/;

export interface Spelling {
  spelling: StatedResult["spelling"];
  /** The offset in the comment's text at which the stated result begins. */
  offset: number;
  /** Whether it states a literal. */
  isLiteral: boolean;
}

/** The length of the arrow with which a comment's text begins, or 0. */
export function arrowLength(text: string, isPython: boolean): number {
  return ARROW[isPython ? "python" : "javascript"].exec(text)?.[0].length ?? 0;
}

function literalBefore(remark: RegExp, text: string, isPython: boolean): StatedLiteral | undefined {
  const literal = leadingLiteral(text, isPython);
  const isAlone = literal && literal.kind !== "ellipsis" && remark.test(restOfLine(text, literal.end));
  return isAlone ? literal : undefined;
}

/** The literal that a result comment states. Only behind an arrow may any remark follow it. */
export function literalOf(text: string, { spelling, language }: StatedResult): StatedLiteral | undefined {
  const isPython = language === PYTHON;
  return spelling === "arrow"
    ? leadingLiteral(text, isPython)
    : literalBefore(REMARK_BEHIND_WORD, text, isPython);
}

/**
 * How a comment states a result, if it does.
 *
 * @param text The comment without its `//` or `#`, followed by the comment lines below it.
 */
export function spellingOf(text: string, isPython: boolean): Spelling | undefined {
  const arrow = arrowLength(text, isPython);
  const offset = arrow + /^[ \t]*/.exec(text.slice(arrow))![0].length;
  const rest = text.slice(offset);
  const throws = THROWS.exec(rest)?.[0];
  if (throws) {
    const isConditional = CONDITION.test(rest.slice(throws.length));
    return { spelling: isConditional ? "may-throw" : "throws", offset, isLiteral: false };
  }
  if (arrow) return { spelling: "arrow", offset, isLiteral: !!leadingLiteral(rest, isPython) };
  const [word, isReturned] = WORD.exec(text) ?? [];
  if (word !== undefined) {
    const isLiteral = !!literalBefore(REMARK_BEHIND_WORD, text.slice(word.length), isPython);
    if (!isLiteral && NEEDS_COLON.test(word)) return undefined;
    return { spelling: isReturned ? "word" : "printed", offset: word.length, isLiteral };
  }
  if (isPython || !literalBefore(REMARK_BEHIND_BARE, text, false) || /^\s*\//.test(text)) return undefined;
  return { spelling: "bare", offset, isLiteral: true };
}
