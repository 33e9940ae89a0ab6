/** Reads the code of blocks that name a file. lp must know before the page runs whether that code is a transcript. */
import { statOf } from "../../base/files/fs.ts";
import { dirname, resolve } from "../../base/files/posix_path.ts";
import { InputError } from "../../base/problem.ts";
import { type Block, diagnosticAt, neverRuns, runsSrc } from "../../model/block.ts";
import type { Draft } from "../../model/page.ts";
import { mayRead, presetsOf, type Project } from "../../model/project.ts";
import { HAS_OWN_OUTPUT, withTranscript } from "../blocks/attach_expected.ts";
import { includedBody } from "../snippets/snippets.ts";
import { SYNTAXES } from "../syntaxes/table.ts";
import { bodyIn } from "./read_body_file.ts";

/**
 * Attaches a transcript to the block, if the body that was read from a file is one.
 *
 * @throws {InputError} For a transcript that cannot run.
 */
async function withIncludedTranscript(filled: Block, draft: Draft, project: Project): Promise<Block> {
  const block = await withTranscript(filled, undefined, draft, {
    presets: presetsOf(project),
    env: project.env,
  });
  const { transcript, line } = block;
  if (!transcript) return block;
  if (block.shown) throw new InputError(HAS_OWN_OUTPUT);
  const bodyFile = block.bodyFile && { ...block.bodyFile, text: filled.body };
  const error = transcript.error &&
    diagnosticAt(transcript.error.message, transcript.error.line, line, bodyFile);
  if (error && !neverRuns(block)) throw new InputError(error.message);
  return { ...block, bodyFile, transcript: { ...transcript, error } };
}

/**
 * The block with its snippet, or with the transcript that its `src` names. Any other `src` is read when the block runs,
 * and so is a path with a variable, because the block's variables are known only then.
 *
 * @throws {InputError} When a snippet cannot be read, or a transcript cannot run.
 */
export async function withBodyFile(block: Block, draft: Draft, project: Project): Promise<Block> {
  if (!runsSrc(block)) {
    return await withIncludedTranscript({ ...block, ...includedBody(block, draft, project) }, draft, project);
  }
  const src = block.headerParams.src as string;
  const file = resolve(dirname(draft.file), src);
  const mayBeTranscript = SYNTAXES.some(({ mode }) => mode === block.mode.split("|")[0]) &&
    !/^~|\$/.test(src);
  const filled = mayBeTranscript && mayRead(project, file) && statOf(file)?.isFile &&
    await withIncludedTranscript({ ...block, ...bodyIn(file, project) }, draft, project);
  if (!filled || !filled.transcript) return { ...block, src, cacheKeyExtras: { runsSrc: true } };
  draft.includes.push(file);
  return filled;
}
