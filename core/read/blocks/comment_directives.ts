/** Reads the comments that mark a block, set the page's parameters, or hold a hidden block. */
import { InputError } from "../../base/problem.ts";
import { escapeRegExp } from "../../base/text/escape.ts";
import { nearest } from "../../base/text/did_you_mean.ts";
import { isParameter, LENIENT_PARAMETERS, PARAMETERS } from "../../model/parameters.ts";
import { parseHeader } from "../header/parse_header.ts";

/** What a comment tells lp. */
export type Directive =
  /** The comment is the header of the code block below it. */
  | { kind: "marker"; parameters: string }
  /** The comment is `lp:page`, or a hidden block. `bodyOffset` counts its lines above the body. */
  | { kind: "block"; header: string; mode: string; parameters: string; body: string[]; bodyOffset: number }
  /** The comment stays text, although its author probably meant it for lp. */
  | { kind: "near-miss"; message: string };

const HEADER = /^lp(?::([^\s,]*),?(.*))?$/s;
/** The comments that lp itself writes. */
const GENERATED = /^lp:(output|end|runner)$/;
const PARAMETER_NAMES = [...Object.keys(PARAMETERS), ...Object.keys(LENIENT_PARAMETERS)];
/** The names that a misspelt mode is compared with. */
const COMMON_NAMES = "bash python page".split(" ");

const nearMiss = (advice: string): Directive => ({
  kind: "near-miss",
  message: `This comment stays text: ${advice}`,
});

/** The words of a header that have no value and are no parameter. It gives undefined if the header cannot be read. */
function unknownWords(parameters: string): string[] | undefined {
  try {
    return Object.entries(parseHeader(parameters)).filter(([key, value]) =>
      value === true && !isParameter(key) && !new RegExp(`${escapeRegExp(key)}\\s*=`).test(parameters)
    ).map(([key]) => key);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** Whether a text is a list of parameters, and not prose. */
export const hasOnlyParameters = (text: string): boolean => unknownWords(text)?.length === 0;

const namesParameter = (text: string): boolean =>
  [...text.matchAll(/(?<![\w-])(\w+)=|\b(skip_\w+)/g)].some(([, key, skip]) => isParameter(key ?? skip));

/** Returns advice on a comment that looks like a header but has unknown words. Returns undefined for plain prose. */
function nearMissOf(
  parameters: string,
  words: string[] | undefined,
  namesMode: boolean,
): Directive | undefined {
  const meant = words?.length === 1 && words[0].length > 3 && nearest(words[0], PARAMETER_NAMES, 2);
  if (meant) return nearMiss(`"${words[0]}" is no parameter. Did you mean "${meant}"?`);
  if (!namesMode && !namesParameter(parameters)) return undefined;
  return nearMiss(
    words ? `"${words[0]}" is no parameter. Quote a value that has spaces` : "its parameters cannot be read",
  );
}

/** Reads the lines of a comment. It gives undefined if the comment has nothing to do with lp. */
export function directiveOf(
  text: readonly string[],
  hasMode: (name: string) => boolean,
): Directive | undefined {
  const blanks = Math.max(0, text.findIndex((line) => line.trim()));
  const [first = "", ...body] = text.slice(blanks);
  const header = first.trim();
  const [isHeader, mode = "", rest = ""] = HEADER.exec(header) ?? [];
  if (GENERATED.test(header)) return undefined;
  if (!isHeader) {
    if (/^lp\s/.test(header) && namesParameter(header)) return nearMiss('put a colon right after "lp"');
    return HEADER.test(header.toLowerCase()) ? nearMiss('write "lp" in lower case') : undefined;
  }
  const hasBody = mode !== "" && mode !== "page";
  if (hasBody && !mode.split("|").every(hasMode)) {
    if (isParameter(mode.split("=")[0])) return nearMiss('put a space after "lp:"');
    const meant = nearest(mode, COMMON_NAMES, 1);
    return meant || namesParameter(rest)
      ? nearMiss(`there is no mode "${mode}"${meant ? `. Did you mean "${meant}"?` : ""}`)
      : undefined;
  }
  const parameters = hasBody ? rest : [rest, ...body].join(" ").trim();
  const words = unknownWords(parameters);
  if (words?.length !== 0) return nearMissOf(parameters, words, mode !== "");
  if (!mode) return { kind: "marker", parameters };
  const block = { kind: "block", mode, parameters, bodyOffset: blanks + 1 } as const;
  return hasBody ? { ...block, header, body } : { ...block, header: `lp:page ${parameters}`, body: [] };
}
