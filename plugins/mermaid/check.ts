/** Fails the block if Mermaid cannot parse its diagram, and gives a note if the diagram cannot be checked. */
import { BlockFailure, type Context, messageOf, plainText, readOutput } from "../../core/contract/mod.ts";
import { readSrc } from "../_diagram/source.ts";
import { type MermaidError, parseErrorOf } from "./parser.ts";

/**
 * Diagram types that lp's Mermaid build lacks, but that the full Mermaid (as on GitHub) or its official extension has.
 */
const UNSUPPORTED_TYPES = /^\s*(mindmap|architecture|zenuml)/;
const UNKNOWN_TYPE = /^No diagram type detected[^:]*: /;
/** Errors of the JavaScript engine, as for a missing DOM. They do not mean that the diagram is wrong. */
const CRASHES = ["TypeError", "ReferenceError", "RangeError"];

/** If the error does not prove the diagram wrong, returns the reason why it could not be checked. */
function reasonToSkip({ name, message }: MermaidError): string | undefined {
  if (CRASHES.includes(name)) return `Mermaid's parser broke off: ${message}`;
  const type = UNKNOWN_TYPE.test(message) && UNSUPPORTED_TYPES.exec(message.replace(UNKNOWN_TYPE, ""))?.[1];
  return type ? `the Mermaid that lp puts into a site has no type "${type}"` : undefined;
}

/** Mermaid's message without its line number, which matches neither the page nor the diagram's text. */
function messageWithoutLine({ message }: MermaidError): string {
  if (UNKNOWN_TYPE.test(message)) return message.replace(/: \s*(.*)[^]*/, ": $1");
  return message.replace(/on line \d+, column/g, "at column").replace(/ on line \d+/g, "");
}

/** The index of the line with the error. If the diagram type is unknown, that is the line which the message quotes. */
function indexOf({ message, line }: MermaidError, lines: string[]): number {
  if (!UNKNOWN_TYPE.test(message)) return line - 1;
  const first = message.replace(UNKNOWN_TYPE, "").trim().split("\n")[0];
  return Math.max(0, lines.findIndex((text) => text.trim() === first.trim()));
}

async function failureOf(
  parseError: MermaidError,
  source: string,
  body: string,
  kw: Context,
): Promise<BlockFailure> {
  const { lp, src } = kw;
  const isFromFile = !body.trim();
  const lines = source.split("\n");
  const index = indexOf(parseError, lines);
  const emptyLines = /^\s*/.exec(isFromFile ? await readSrc(kw) : body)![0].split("\n").length - 1;
  const line = lp.page.bodyLine + emptyLines + index;
  // A body may come from another mode.
  const isOnPage = !isFromFile &&
    lp.source.split("\n")[line - lp.page.line]?.trimEnd().endsWith(lines[index].trim());
  const where = isOnPage
    ? ""
    : ` at line ${emptyLines + index + 1} of ${isFromFile ? `"${src}"` : "its text"}`;
  return new BlockFailure(
    `Cannot parse the diagram${where}: ${messageWithoutLine(parseError)}`,
    isOnPage ? { line } : {},
  );
}

/**
 * @param source The diagram's text.
 * @param body The block's body: the same text with any empty lines around it, or empty if the text comes from `src`.
 * @throws {BlockFailure} When the text does not parse.
 */
export async function check(source: string, body: string, kw: Context): Promise<void> {
  const { lp } = kw;
  const parse = (text: string): Promise<MermaidError | undefined> =>
    parseErrorOf(text, Number(kw.timeout ?? 0), lp.signal);
  const leaveUnchecked = (why: string): void => lp.note(`The diagram was not checked: ${why}`);
  let parseError: MermaidError | undefined;
  try {
    parseError = await parse(source);
    // The browser gets the text after `rpl` has been applied, and that text may be valid.
    if (parseError && kw.rpl && !await parse(plainText(await readOutput(source, lp.params)))) return;
  } catch (error) {
    lp.signal.throwIfAborted();
    return leaveUnchecked(`Mermaid's parser gave no answer: ${messageOf(error).split("\n")[0]}`);
  }
  if (!parseError) return;
  const doubt = reasonToSkip(parseError);
  if (doubt) leaveUnchecked(doubt);
  else throw await failureOf(parseError, source, body, kw);
}
