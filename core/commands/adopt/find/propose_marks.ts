/**
 * Reads a page's unmarked code blocks as a reader would, and proposes the marks that make them blocks: a file to write,
 * definitions to run, or a command whose output is in the next code block.
 */
import { basename } from "../../../base/files/posix_path.ts";
import type { CodeSurroundings } from "../../../model/format.ts";
import type { Page } from "../../../model/page.ts";
import type { CodePart } from "../../../model/page_parts.ts";
import type { Block } from "../../../model/block.ts";
import type { Params } from "../../../model/value.ts";
import { fileNamedBy, isDiffLanguage, omissionIn } from "../../../read/blocks/file_name_of_fence.ts";
import { isOutputFence } from "../../../read/blocks/classify_tutorial_step.ts";
import { languageOf } from "../../../read/header/language.ts";
import { firstCodeLine } from "../../../read/syntaxes/common/transcript_detection.ts";
import { mayDeclare } from "../../../read/syntaxes/result_comments/quick_detection.ts";
import { commandFactsOf, isPythonBlock, isPythonLanguage, isShellBlock } from "./analyze_commands.ts";
import { onlyDefines } from "./analyze_shell_command.ts";

/** A code block without a mark, with the prose between it and the element above. */
export interface UnmarkedCode extends CodeSurroundings {
  code: CodePart;
  prose: string;
}

export interface ProposedMark {
  role: "unmarked" | "file" | "definitions";
  params: Params;
}

const SHELL_LANGUAGE = /^(sh|bash|shell|zsh|shellscript)$/i;
const SESSION_LANGUAGE = /^(console|terminal)$|session$/i;
/** The file that a program reads unless it is told otherwise, by the language of its fence. */
const FILE_OF_LANGUAGE: Record<string, string> = {
  make: "Makefile",
  makefile: "Makefile",
  just: "justfile",
  justfile: "justfile",
};
const INTRODUCES_OUTPUT =
  /\b(outputs?|prints?|results?|returns?|gives?|produces?|yields?|shows?|displays?|emits?|(you|we)('ll| will| should)? (get|see))\b/i;
/** A code block is not taken for a command's output if more than this many characters of prose stand between them. */
const MAX_PROSE_BEFORE_OUTPUT = 160;

/** The last sentence of some prose. */
function lastSentenceOf(prose: string): string {
  const paragraph = prose.trim().split(/\n\s*\n/).at(-1)!;
  return paragraph.split(/(?<=[.!?])\s+(?=[A-Z])/).at(-1)!.replace(/\s+/g, " ");
}

/** The one file in the code block's language that the sentence above it names. */
function fileInSentence({ code: { fence }, prose }: UnmarkedCode): string | undefined {
  const sentence = lastSentenceOf(prose).replace(/\]\([^)]*\)|\w+:\/\/\S+/g, " ");
  const words = new Set(sentence.match(/[\w./~-]*\w/g)?.filter((word) => !/^(e\.g|i\.e|[\d.]+)$/.test(word)));
  const lang = languageOf(fence.info);
  const names = [...words].filter((word) => fileNamedBy(`${lang || "text"} title="${word}"`, []));
  // "Add this to a.yml" introduces a part of a file, and "This writes a.yml" introduces what a command has made.
  const isWholeFile = !/\b(add|append|insert|writes|generates|creates|becomes|output)\b/i.test(sentence);
  return names.length === 1 && isWholeFile ? names[0] : undefined;
}

/** The file that a code block shows, if it is whole and would be written inside the current folder. */
function fileOf(unmarked: UnmarkedCode, isOutput: boolean): string | undefined {
  const { info, body } = unmarked.code.fence;
  const lang = languageOf(info).toLowerCase();
  // "Now run `build.sh`" does not introduce the text of that file.
  const mayBeNamed = !isOutput && !SESSION_LANGUAGE.test(lang) &&
    (!SHELL_LANGUAGE.test(lang) || !!body[0]?.startsWith("#!") ||
      !/\b(run|execute|call)\b/i.test(unmarked.prose));
  const usual = Object.hasOwn(FILE_OF_LANGUAGE, lang) ? FILE_OF_LANGUAGE[lang] : undefined;
  const inSentence = mayBeNamed ? fileInSentence(unmarked) : undefined;
  // Two spellings of the usual name would make two files, and the program might read the wrong one.
  const name = fileNamedBy(info, body)?.name ??
    (inSentence?.toLowerCase() === usual?.toLowerCase() ? usual : inSentence ?? usual);
  const isWhole = body.length > 0 && !isDiffLanguage(lang) && omissionIn(body, lang) < 0;
  return name && isWhole && !/^[/~]|(^|\/)\.\.\/|\$/.test(name) ? name : undefined;
}

/** The programs that read a file of this name without being told to. */
export const defaultReadersOf = (file: string): string[] =>
  Object.keys(FILE_OF_LANGUAGE).filter((lang) =>
    FILE_OF_LANGUAGE[lang].toLowerCase() === basename(file).toLowerCase()
  );

function hasAnglePrompts({ fence: { info, body } }: CodePart): boolean {
  const lang = languageOf(info);
  return (SHELL_LANGUAGE.test(lang) || SESSION_LANGUAGE.test(lang)) &&
    /^\s*> [\w.~/]/.test(firstCodeLine(body));
}

/** Whether a code block seems to show the output of the commands right above it. */
function showsOutputOf(above: CodePart, { code, proseStart, prose }: UnmarkedCode): boolean {
  const lang = languageOf(code.fence.info);
  if (proseStart !== above.end || SHELL_LANGUAGE.test(lang) || hasAnglePrompts(code)) return false;
  if (!code.fence.body.some((line) => line.trim()) || fileNamedBy(code.fence.info, code.fence.body)) {
    return false;
  }
  if (!prose.trim()) return isOutputFence(code.fence);
  return prose.trim().length <= MAX_PROSE_BEFORE_OUTPUT && INTRODUCES_OUTPUT.test(lastSentenceOf(prose));
}

const isSilent = (block: Block): boolean =>
  isShellBlock(block) && !block.transcript?.error &&
  !commandFactsOf(block).some(({ statesResult }) => statesResult);

/**
 * @param page The page as it is read under the parameter `examples`.
 * @returns The marks, by the index of their code block's first line.
 */
export function proposeMarks(page: Page, all: readonly UnmarkedCode[]): Map<number, ProposedMark> {
  const blocks = new Map(page.blocks.map((block) => [block.part.start, block]));
  const hasPythonPrompts = page.blocks.some((block) => isPythonBlock(block) && !block.transcript!.program);
  const marks = new Map<number, ProposedMark>();
  const markOf = (unmarked: UnmarkedCode, next?: UnmarkedCode): ProposedMark | undefined => {
    const { code, code: { fence: { info, body } } } = unmarked;
    const [block, lang] = [blocks.get(code.start), languageOf(info)];
    const hasOutput = !!next && !blocks.has(next.code.start) && showsOutputOf(code, next) &&
      !fileOf(next, INTRODUCES_OUTPUT.test(lastSentenceOf(next.prose)));
    const withOutput: ProposedMark = { role: "unmarked", params: { step: true, shown: "next" } };
    if (block && !block.transcript?.program) return hasOutput && isSilent(block) ? withOutput : undefined;
    if (block?.transcript?.program?.statesResult) return undefined;
    if (hasAnglePrompts(code)) return { role: "unmarked", params: { transcript: true, prompt: ">" } };
    const file = block ? undefined : fileOf(unmarked, false);
    if (file) return { role: "file", params: { file } };
    if (SHELL_LANGUAGE.test(lang) && onlyDefines(body.join("\n"))) {
      return { role: "definitions", params: { step: true } };
    }
    if (SHELL_LANGUAGE.test(lang) && hasOutput && firstCodeLine(body)) return withOutput;
    const definesNames = !block && hasPythonPrompts && isPythonLanguage(lang) &&
      mayDeclare(body.join("\n"), "python");
    return definesNames ? { role: "definitions", params: {} } : undefined;
  };
  for (let i = 0; i < all.length; i++) {
    const mark = markOf(all[i], all[i + 1]);
    if (mark) marks.set(all[i].code.start, mark);
    if (mark?.params.shown) i++;
  }
  return marks;
}
