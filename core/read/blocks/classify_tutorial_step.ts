/**
 * Decides what a code block is as a step: a file, a diff, a request, a transcript or a shell script. It sees only the
 * info string and the lines, so it serves every format.
 *
 * In a tutorial, every code block may be a step. Elsewhere, only one with the parameter `step` or `file` is.
 */
import { InputError } from "../../base/problem.ts";
import { type Block, neverRuns } from "../../model/block.ts";
import { builtInMode, DEFAULT_MODE, STEP_MODES } from "../../model/built_in_modes.ts";
import type { Document } from "../../model/scanned_document.ts";
import { lenientParam, overlay } from "../../model/parameters.ts";
import type { Fence } from "../../model/page_parts.ts";
import type { Params } from "../../model/value.ts";
import { languageOf } from "../header/language.ts";
import { syntaxOf } from "../syntaxes/table.ts";
import { codeOf, sharingPage } from "./attach_expected.ts";
import { fileNamedBy, isDiffLanguage, omissionIn } from "./file_name_of_fence.ts";
import { firstLineOf, REQUEST_LINE, STATUS_LINE } from "../syntaxes/http/start_line_patterns.ts";

const SHELL_LANGUAGE = /^(sh|bash|shell)$/i;
/** The further languages that are shell once the author says that the code block is a step. */
const MARKED_SHELL_LANGUAGE = /^(|console|terminal|zsh|shellscript)$/i;
const OUTPUT_LANGUAGE = /^(|text|txt|plain(text)?|output|json|console)$/i;
/** The parameters that a step's header may have without asking for anything to run. */
const SKIPS = ["skip_this", "skip_below", "skip_above", "eval"];

const isHttp = (lang: string): boolean => /^http$/i.test(lang);

/** A code block's info string, with its caption as a title. */
export const infoOf = ({ info, caption }: Fence): string => caption ? `${info} title="${caption}"` : info;

export const isTutorial = (params: Params): boolean => lenientParam(params, "tutorial") === true;

/** The mode that the block's own header names. */
function ownModeOf({ part, headerParams }: Block): string | undefined {
  return part.markedBy === "nothing" ? undefined : part.mode ?? headerParams.mode as string | undefined;
}

/** Whether lp is to treat a block as a step. {@link asStep} may still find that it is none. */
export function mayBeStep(block: Block): boolean {
  const { part: { fence, markedBy }, params, headerParams, mode } = block;
  if (!fence || markedBy === "hiding" || markedBy === "format" || headerParams.src || params.body) {
    return false;
  }
  const ownMode = ownModeOf(block);
  // Any other mode shows a result of its own, and may have its own use for these parameters.
  if (ownMode && !builtInMode(ownMode)?.runsCode && !Object.values(STEP_MODES).includes(ownMode)) {
    return false;
  }
  const asked = lenientParam(params, "step");
  if (asked === false) return false;
  if (isTutorial(params)) return !!asked || !ownMode || !!markedBy;
  if (markedBy === "nothing") return false;
  return !!asked || (markedBy === "comment" && mode === DEFAULT_MODE && !!lenientParam(headerParams, "file"));
}

/** The block as a step that writes or patches the file which it names. Undefined for a fragment. */
function asFileStep(
  block: Block,
  name: string,
  lines: readonly string[],
  { warnings }: Pick<Document, "warnings">,
): Block | undefined {
  const isDiff = isDiffLanguage(block.lang) && !/\.(diff|patch)$/.test(name);
  const bodyLine = block.bodyLine + block.part.fence!.body.length - lines.length;
  const omission = isDiff ? -1 : omissionIn(lines, block.lang);
  if (omission >= 0 && !neverRuns(block)) {
    const message =
      `This code block is a fragment, since "${lines[omission].trim()}" leaves something out. ` +
      `So "${name}" is not written. Show the whole file or a diff, or mark the code block with skip_this`;
    return void warnings.push({ line: bodyLine + omission, message });
  }
  return {
    ...block,
    mode: isDiff ? STEP_MODES.diff : STEP_MODES.file,
    body: lines.map((line) => line + "\n").join(""),
    bodyLine,
    params: { ...block.params, file: name },
    pageParams: { ...block.pageParams, file: name },
  };
}

/** The mode that runs a code block which names no file. A transcript gets the mode of its syntax later. */
function modeOf(block: Block): string | undefined {
  const code = codeOf(block);
  const { lang, lines, isMarked } = code;
  if (isHttp(lang) && REQUEST_LINE.test(firstLineOf(lines))) return STEP_MODES.request;
  const isAsked = isMarked && ["step", "shown", "background"].some((key) => block.headerParams[key]);
  const isShell = SHELL_LANGUAGE.test(lang) || (isAsked && MARKED_SHELL_LANGUAGE.test(lang));
  return syntaxOf(code) || (isShell && block.body.trim()) ? DEFAULT_MODE : undefined;
}

/**
 * The block with the mode that its code block asks for. Undefined if the code block is no step, and is left alone.
 *
 * @param document Receives the diagnostics for code blocks that look like steps and are none.
 */
export function asStep(block: Block, document: Pick<Document, "warnings" | "notes">): Block | undefined {
  const { part: { fence, markedBy }, headerParams, params, lang } = block;
  const step = sharingPage({ ...block, step: { isInTutorial: isTutorial(params) } });
  if (ownModeOf(block)) return step;
  const given = lenientParam(headerParams, "file") as string | false | undefined;
  // A header of lp's own has no title of the site generator's, but may have the parameter.
  const info = markedBy ? infoOf(fence!) : `${lang} title="${headerParams.title ?? ""}"`;
  const file = given === false ? undefined : fileNamedBy(info, fence!.body, given);
  if (file) return asFileStep(step, file.name, file.lines, document);
  const mode = modeOf(block);
  if (mode) return { ...step, mode };
  if (markedBy === "nothing" && /^\s*\$ \S/.test(fence!.body[0] ?? "")) {
    const message = `This code block is not checked, since "${lang}" is no language of transcripts. ` +
      `Mark it with a comment that says "lp: step", or "lp: skip_this"`;
    document.notes.push({ line: block.line, message });
  }
}

/** Whether a block is a step that runs or sends something, and shows no output of its own. */
export function mayHaveOutputFence({ step, mode, transcript }: Block): boolean {
  if (!step) return false;
  if (!transcript) return mode === STEP_MODES.request || !!builtInMode(mode)?.runsCode;
  return (mode === DEFAULT_MODE || (mode === STEP_MODES.request && transcript.examples.length === 1)) &&
    !transcript.error &&
    transcript.examples.every(({ lines }) => lines.every((line) => /^\s*(#|$)/.test(line)));
}

/** Whether a code block that is no step looks like the output of one. */
export function isOutputFence(fence: Fence): boolean {
  const [{ body }, info, lang] = [fence, infoOf(fence), languageOf(fence.info)];
  const fits = isHttp(lang) ? STATUS_LINE.test(firstLineOf(body)) : OUTPUT_LANGUAGE.test(lang);
  return fits && !fileNamedBy(info, body);
}

/**
 * Prepares a step for the code block below it as its expected output. A transcript becomes a script of its commands.
 *
 * @param own The parameters in a comment above that code block.
 */
export function beforeOutput(block: Block, { info }: Fence, own: Params = {}): Block {
  if (!block.step) return block;
  const isJson = block.step.isInTutorial && languageOf(info).toLowerCase() === "json";
  const prepared: Block = {
    ...block,
    step: { ...block.step, isOutputGuessed: !lenientParam(block.headerParams, "shown") },
    params: overlay({ ...isJson && { match: "json" }, ...block.params }, own),
    pageParams: overlay(block.pageParams, own),
    headerParams: overlay(block.headerParams, own),
  };
  if (!block.transcript || block.mode !== DEFAULT_MODE) return { ...prepared, transcript: undefined };
  // Each command keeps its line, and its `# lp:` comment.
  const lines = [...block.part.fence!.body];
  let at = block.transcript.preamble.length;
  for (const example of block.transcript.examples) {
    example.typed.forEach(({ prompt }, i) => lines[at + i] = lines[at + i].slice(prompt.length));
    at = example.start + example.lines.length;
  }
  return { ...prepared, transcript: undefined, body: lines.join("\n") };
}

/** @throws {InputError} When the author has marked a code block that is no step, and that lp would not check. */
export function assertNothingAsked({ part, headerParams, lang }: Block): void {
  const isSkipped = SKIPS.some((key) => key in headerParams) || headerParams.file === false;
  if (part.markedBy === "nothing" || isSkipped) return;
  if (fileNamedBy(infoOf(part.fence!), part.fence!.body, headerParams.file as string)) return;
  const advice = isDiffLanguage(lang)
    ? "Name the file to change with file="
    : "Name its file with file=, or the mode that runs it with mode=";
  throw new InputError(`This code block is no step: it is no shell code, transcript or request. ${advice}`);
}

/** A note for a marked request or diff that is no step, and so runs in bash. */
export function adviceOnStep({ step, transcript, mode, lang, part, params }: Block): string | undefined {
  if (step || transcript || mode !== DEFAULT_MODE || part.mode || params.mode) return undefined;
  if (isHttp(lang)) return 'This block runs in bash. To send the request, add the parameter "step"';
  if (isDiffLanguage(lang)) return 'This block runs in bash. To apply the diff, add the parameter "step"';
}

/** The blocks of a page, with each step told whether another one follows it. */
export function withLaterSteps(blocks: readonly Block[]): Block[] {
  const last = blocks.findLastIndex((block) => block.step && !neverRuns(block));
  return blocks.map((block, i) =>
    block.step && i < last ? { ...block, step: { ...block.step, hasLaterStep: true } } : block
  );
}
