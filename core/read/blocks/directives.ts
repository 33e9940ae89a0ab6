/** Comments that mark a block, set the page's defaults, or are a block themselves. */
import { InputError } from "../../base/problem.ts";
import { escapeRegExp } from "../../base/text/escape.ts";
import { nearest } from "../../base/text/did_you_mean.ts";
import { isParameter, LENIENT_PARAMETERS, PARAMETERS } from "../../model/parameters.ts";
import type { BlockPart } from "../../model/part.ts";
import { parseHeader } from "../header/parse_header.ts";
import type { Comment } from "../formats/markdown/structure.ts";

/** What a comment says to lp. */
export type Mark =
  /** It is the header of the code block below it. */
  | { kind: "marker"; parameters: string }
  /** It is `lp:page`, or a hidden block. */
  | { kind: "block"; part: BlockPart }
  /** It stays text, though it may not have been meant to. */
  | { kind: "near-miss"; message: string };

const HEADER = /^lp(?::([^\s,]*),?(.*))?$/s;
const OWN_COMMENTS = /^lp:(output|end|runner)$/;

const nearMiss = (advice: string): Mark => ({
  kind: "near-miss",
  message: `This comment stays text: ${advice}`,
});
const NAMES = [...Object.keys(PARAMETERS), ...Object.keys(LENIENT_PARAMETERS)];

/** The words of a header that have no value and are no parameter. Undefined when it cannot be read. */
function strangeWords(parameters: string): string[] | undefined {
  try {
    return Object.entries(parseHeader(parameters)).filter(([key, value]) =>
      value === true && !isParameter(key) && !new RegExp(`${escapeRegExp(key)}\\s*=`).test(parameters)
    ).map(([key]) => key);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

const namesParameter = (text: string): boolean =>
  [...text.matchAll(/(?<![\w-])(\w+)=|\b(skip_\w+)/g)].some(([, key, skip]) => isParameter(key ?? skip));

/** Advice on a header with words that are no parameters, unless it is plainly prose. */
function nearMissOf(parameters: string, words: string[] | undefined, isSure: boolean): Mark | undefined {
  const meant = words?.length === 1 && words[0].length > 3 && nearest(words[0], NAMES, 2);
  if (meant) return nearMiss(`"${words[0]}" is no parameter. Did you mean "${meant}"?`);
  if (!isSure && !namesParameter(parameters)) return undefined;
  return nearMiss(
    words ? `"${words[0]}" is no parameter. Quote a value that has spaces` : "its parameters cannot be read",
  );
}

function hiddenPart(
  { start, end, lead, prefix }: Comment,
  header: string,
  body: string[],
  skipped: number,
): BlockPart {
  const [, mode, parameters] = HEADER.exec(header)!;
  const fence = { lead, prefix, marker: "", info: header, body, end, closed: true, nested: false };
  const bodyStart = start + skipped + 1;
  return {
    kind: "block",
    start,
    end,
    regionEnd: end,
    lead,
    prefix,
    fence,
    header,
    lang: "",
    mode,
    parameters,
    bodyStart,
    markedBy: "hiding",
  };
}

/** Undefined for a comment that has nothing to do with lp. */
export function markOf(comment: Comment, hasMode: (name: string) => boolean): Mark | undefined {
  const skipped = Math.max(0, comment.text.findIndex((line) => line.trim()));
  const [first = "", ...body] = comment.text.slice(skipped);
  const header = first.trim();
  const [isHeader, mode = "", rest = ""] = HEADER.exec(header) ?? [];
  if (OWN_COMMENTS.test(header)) return undefined;
  if (!isHeader) {
    if (/^lp\s/.test(header) && namesParameter(header)) return nearMiss('put a colon right after "lp"');
    return HEADER.test(header.toLowerCase()) ? nearMiss('write "lp" in lower case') : undefined;
  }
  const hasBody = mode !== "" && mode !== "page";
  if (hasBody && !mode.split("|").every(hasMode)) {
    if (isParameter(mode.split("=")[0])) return nearMiss('put a space after "lp:"');
    const meant = nearest(mode, ["bash", "python", "page"], 1);
    return meant || namesParameter(rest)
      ? nearMiss(`there is no mode "${mode}"${meant ? `. Did you mean "${meant}"?` : ""}`)
      : undefined;
  }
  const parameters = hasBody ? rest : [rest, ...body].join(" ").trim();
  const words = strangeWords(parameters);
  if (words?.length !== 0) return nearMissOf(parameters, words, mode !== "");
  if (!mode) return { kind: "marker", parameters };
  return {
    kind: "block",
    part: hiddenPart(comment, hasBody ? header : `lp:page ${parameters}`, hasBody ? body : [], skipped),
  };
}
