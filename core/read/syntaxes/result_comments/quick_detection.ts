/** Quick tests on the text of a code block. They decide whether it is worth loading a parser for it. */
import { type ExampleProgram, PYTHON } from "../../../model/result_comment_program.ts";

/** The mode that runs such code. */
export const MODE = "example";

export type ExampleLanguage = ExampleProgram["language"];

export function exampleLanguageOf(lang: string): ExampleLanguage | undefined {
  if (/^([cm]?js|javascript|node)$/i.test(lang)) return "javascript";
  if (/^([cm]?ts|typescript)$/i.test(lang)) return "typescript";
  return /^py(thon)?3?$/i.test(lang) ? "python" : undefined;
}

const JAVASCRIPT_ARROW = /\/[/*][ \t]{0,80}(?:=>|->|→|⇨)/;
const PYTHON_ARROW = /#(?:[ \t]{0,80}=>|>(?!>))/;

/** Whether the text seems to have an arrow comment. */
export function hasArrow(text: string, language: ExampleLanguage): boolean {
  return (language === PYTHON ? PYTHON_ARROW : JAVASCRIPT_ARROW).test(text);
}

const LITERAL_START = String.raw`(?:[-\d'"[{]|(?:true|false|null|undefined|none)\b)`;
const WORD_OR_ASSERT = new RegExp(
  String.raw`(?:\/\/|#) ?(?:(?:returns|prints|logs|output|result):? ${LITERAL_START}|(?:throws|raises)\b)` +
    String.raw`|^[ \t]{0,80}assert\w*[.( ]`,
  "im",
);
const BARE_LITERAL = /[;)] {1,80}\/\/ (?:-?[\d.]+|true|false|null|undefined|'.*'|".*"|\[.*\]|\{.*\})$/;

/** Whether the text seems to state a result. Only a parser can tell for certain. */
export function seemsToStateResult(lines: readonly string[], language: ExampleLanguage): boolean {
  return lines.some((line) =>
    hasArrow(line, language) || WORD_OR_ASSERT.test(line) ||
    (language !== PYTHON && line.length < 500 && BARE_LITERAL.test(line))
  );
}

/** Whether the text has anything that could be a comment or an assert call. */
export function mayStateResult(text: string, language: ExampleLanguage): boolean {
  return (language === PYTHON ? /#|assert/ : /\/[/*]|assert/).test(text);
}

/** Whether the text has anything that could be an import or a declaration. */
export function mayDeclare(text: string, language: ExampleLanguage): boolean {
  return language === PYTHON
    ? /\b(?:import|def|class)\b|\s=/.test(text)
    : /\b(?:import|const|let|var|function|class|enum|interface|type|using)\b/.test(text);
}

/** The lines that bash would not take for the content of a here-document. */
function outsideHereDocuments(lines: readonly string[]): string[] {
  const lastLineOf = new Map(lines.map((line, index) => [line.trim(), index]));
  const code: string[] = [];
  for (let i = 0; i < lines.length; i++) {
    code.push(lines[i]);
    const delimiter = /<<-? ?["'\\]?([\w-]+)/.exec(lines[i])?.[1];
    if (delimiter === undefined || (lastLineOf.get(delimiter) ?? 0) <= i) continue;
    while (lines[++i].trim() !== delimiter);
  }
  return code;
}

/** Whether a body is a shell script that writes code with a here-document. Such a script may parse as that code. */
export function writesHereDocument(lines: readonly string[]): boolean {
  return outsideHereDocuments(lines).length < lines.length && !hasUnquotedArrow(lines);
}

/** Whether bash would read the `>` of an arrow comment as a redirect, because no quote or here-document protects it. */
export function hasUnquotedArrow(lines: readonly string[]): boolean {
  const unquoted = outsideHereDocuments(lines).join("\n").replace(
    /\\[^]|'[^']*'|"(?:[^"\\]|\\[^])*"|(?<!\S)#.*/g,
    "_",
  );
  return JAVASCRIPT_ARROW.test(unquoted);
}
