/** Blocks whose code is in a file. That may be a transcript, which must be known before the page runs. */
import { dirname, resolve } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";
import { type Block, runsSrc } from "../../model/block.ts";
import type { Draft } from "../../model/page.ts";
import { mayRead, presetsOf, type Project } from "../../model/project.ts";
import { includedBody } from "../snippets/snippets.ts";
import { readIncluded } from "../blocks/attach_expected.ts";
import { bodyIn } from "./read_body_file.ts";

/**
 * Gives a block its snippet or its transcript. Other code in `src` is read at the block's turn, and so is a path with a
 * variable, since only then are the block's variables known.
 *
 * @throws {InputError} When a snippet cannot be had, or a transcript cannot run.
 */
export function takeBodyFile(block: Block, draft: Draft, project: Project): void {
  const presets = presetsOf(project);
  if (!runsSrc(block)) {
    Object.assign(block, includedBody(block, draft, project));
    return void readIncluded(block, draft, presets);
  }
  const src = block.headerParams.src as string;
  const file = resolve(dirname(draft.file), src);
  const mayBeTranscript = /^(bash|python)\b/.test(block.mode) && !/^~|\$/.test(src);
  const isThere = mayBeTranscript && mayRead(project, file) && statOf(file)?.isFile;
  const filled = isThere && { ...block, ...bodyIn(file, project) };
  if (filled && readIncluded(filled, draft, presets)) {
    Object.assign(block, filled);
    draft.includes.push(file);
  } else Object.assign(block, { src, essence: { runsSrc: true } });
}
