/** Finds the doc comments of a file with Babel's parser, since only a parser can tell them from strings and patterns. */
import { parse, type ParserOptions, type ParserPlugin } from "npm:@babel/parser@7.29.21";
import { InputError, messageOf } from "../../../base/problem.ts";

/** One line of a doc comment. */
export interface CommentLine {
  /** Its index in the file. */
  index: number;
  /** The text of the file's line before `text`, such as an indent and a star. */
  margin: string;
  text: string;
}

const OPTIONS: ParserOptions = {
  allowAwaitOutsideFunction: true,
  allowImportExportEverywhere: true,
  allowReturnOutsideFunction: true,
  allowUndeclaredExports: true,
  attachComment: false,
  errorRecovery: true,
};

export const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/i.test(file);

/** The dialects that a file of this name may be written in, the likeliest first. */
function dialectsOf(file: string): ParserOptions[] {
  const jsx: ParserPlugin[] = /\.[cm]?ts$/i.test(file) ? [] : ["jsx"];
  const types: ParserPlugin[][] = isTypeScript(file)
    ? [[["typescript", { dts: /\.d\.[cm]?ts$/i.test(file) }]]]
    : [[], ["flow"]];
  const common: ParserPlugin[] = [...jsx, "decoratorAutoAccessors", "deprecatedImportAssert"];
  return types.flatMap((plugins): ParserOptions[] => [
    { sourceType: "module", plugins: [...plugins, ...common, "decorators"] },
    { sourceType: "script", plugins: [...plugins, ...common, "decorators-legacy"] },
    { sourceType: "module", plugins: [...plugins, ...common, "decorators-legacy"] },
  ]);
}

/** Babel also reports some of what only a type checker can judge, such as declarations that TypeScript merges. */
const isSyntaxError = (
  { reasonCode, syntaxPlugin }: { reasonCode: string; syntaxPlugin?: string },
): boolean =>
  !syntaxPlugin &&
  !/^(VarRedeclaration|Duplicate(Default)?Export|DeclarationMissingInitializer)$/.test(reasonCode);

/** @throws {InputError} When the text parses in no dialect. It is the error of the one that gets furthest. */
function commentsIn(text: string, file: string): { start: number; value: string }[] {
  const failures: { pos?: number }[] = [];
  for (const dialect of dialectsOf(file)) {
    try {
      const { comments, errors } = parse(text, { ...OPTIONS, ...dialect });
      const error = errors?.find(isSyntaxError);
      if (error) throw error;
      return comments!.filter(({ type, value }) => type === "CommentBlock" && value.startsWith("*"))
        .map(({ start, value }) => ({ start: start!, value }));
    } catch (error) {
      failures.push(error as { pos?: number });
    }
  }
  const [furthest] = failures.sort((a, b) => (b.pos ?? 0) - (a.pos ?? 0));
  const reason = messageOf(furthest).replace(/\.? \(\d+:\d+\)$/, "");
  throw new InputError(
    `Cannot parse the file: ${reason}`,
    text.slice(0, furthest.pos ?? 0).split("\n").length,
  );
}

/** A comment's text without the further stars and the spaces before its closing delimiter. */
function withoutEnd(text: string): string {
  let end = text.length;
  while (text[end - 1] === "*") end--;
  while (text[end - 1] === " " || text[end - 1] === "\t") end--;
  return text.slice(0, end);
}

/**
 * The lines of each doc comment, without its delimiters and the star at the start of each line.
 *
 * @throws {InputError} When the file does not parse.
 */
export function docCommentsOf(lines: readonly string[], file: string): CommentLine[][] {
  let [first, offset] = [0, 0];
  return commentsIn(lines.join("\n"), file).map(({ start, value }) => {
    while (offset + lines[first].length < start) offset += lines[first++].length + 1;
    const [head, ...rest] = withoutEnd(value).split("\n");
    const [stars] = /^\**[ \t]*/.exec(head)!;
    // In a comment without a column of stars, a star at the start of a line is text.
    const hasStars = rest.filter((line) =>
          /^\s*\*/.test(line)
        ).length * 2 >= rest.filter((line) => line.trim()).length;
    return [
      {
        index: first,
        margin: lines[first].slice(0, start - offset + 2) + stars,
        text: head.slice(stars.length),
      },
      ...rest.map((line, i) => {
        const margin = hasStars ? /^\s*\*[ \t]?|/.exec(line)![0] : "";
        return { index: first + 1 + i, margin, text: line.slice(margin.length) };
      }),
    ];
  });
}
