/** Gives blocks what their page shows as their output. */
import { InputError } from "../../base/problem.ts";
import { type Block, diagnosticAt, namesBodyFile } from "../../model/block.ts";
import type { SourceLines } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Fence, Listing } from "../../model/part.ts";
import type { Example } from "../../model/transcript.ts";
import {
  type BodyPlace,
  type CommandReader,
  transcriptOf,
  withKnownMatch,
} from "../syntaxes/common/split_examples.ts";
import type { Code } from "../formats/markdown/structure.ts";
import { promptOf } from "../syntaxes/shell/prompts.ts";
import { readPythonCommand } from "../syntaxes/doctest/read.ts";
import { readShellCommand, readsStatus } from "../syntaxes/shell/read.ts";

/** Modes that run a body with this notation. */
const MODES: Record<string, string[]> = { shell: ["bash"], python: ["bash", "python"] };
const READERS: Record<string, CommandReader> = { shell: readShellCommand, python: readPythonCommand };

export const OWN_OUTPUT = "A transcript holds its own output, so it cannot have shown=next";

export function listingOf({ body, prefix, marker }: Fence, start: number): Listing {
  return { start, body, prefix, marker };
}

/** Lets a block use its page's shell, unless it names a session or asks for shells of its own. */
export function share(block: Block): void {
  if (block.headerParams.isolate) return;
  block.sharesPage = !block.session;
  const { isolate: _, ...params } = block.params;
  block.params = params;
}

/**
 * Makes a block a transcript, if its body is one, and tells whether it is. The lines of one from a file are that file's.
 *
 * @throws {InputError} When its header says that it is one, and it is not.
 */
export function readTranscript(block: Block, source: SourceLines, presets: BodyPlace["presets"]): boolean {
  const { bodyFile } = block;
  if (!bodyFile && namesBodyFile(block)) return false;
  const lines = block.body.split("\n");
  const reading = promptOf(lines, block.params);
  const [mode, ...piped] = block.mode.split("|");
  if (!reading || !MODES[reading.notation].includes(mode)) {
    if (!lenientParam(block.headerParams, "transcript") || !MODES.python.includes(mode)) return false;
    throw new InputError(
      `The block is no transcript: its first line has no prompt. Name its own with prompt='…'`,
    );
  }
  if (piped.length) throw new InputError("A transcript cannot be piped into another mode");
  withKnownMatch(block.params);
  const { fence, start, bodyStart = start + 1 } = block.part;
  const isInPage = fence && !block.params.body && !bodyFile;
  const lineOf = (i: number): number => {
    if (bodyFile) return bodyFile.line + i;
    return isInPage ? source.lineOf(bodyStart + i) : Math.max(block.line, block.bodyLine + i);
  };
  const transcript = transcriptOf(lines, reading, READERS[reading.notation], { lineOf, presets });
  Object.assign(block, {
    transcript,
    listing: isInPage ? listingOf(fence, bodyStart) : undefined,
    mode: reading.notation === "python" ? "python" : mode,
    body: transcript.examples.map(({ cmd }) => cmd).join("\n"),
  });
  return true;
}

/**
 * As {@link readTranscript}, for a block that has been given the text of a file.
 *
 * @throws {InputError} For a transcript that cannot run.
 */
export function readIncluded(block: Block, source: SourceLines, presets: BodyPlace["presets"]): boolean {
  const text = block.body;
  if (!readTranscript(block, source, presets)) return false;
  block.bodyFile &&= { ...block.bodyFile, text };
  if (block.shown) throw new InputError(OWN_OUTPUT);
  share(block);
  const { transcript, params, line, bodyFile } = block;
  if (!transcript?.fault) return true;
  transcript.fault = diagnosticAt(transcript.fault.message, transcript.fault.line, line, bodyFile);
  if (params.skip_this || params.eval === "never") return true;
  throw new InputError(transcript.fault.message);
}

/** Makes a code block the output of a block with `shown=next`. */
export function showIn({ start, fence }: Code, block: Block): void {
  withKnownMatch(block.params);
  block.listing = listingOf(fence, fence.marker ? start + 1 : start);
  block.shown = {
    line: block.part.fence ? Math.max(block.line, block.bodyLine) : block.line,
    start: 0,
    lines: fence.body,
    indent: "",
  };
}

/** Notes the commands whose exit code the next command of their shell reads. */
export function markReadStatuses(blocks: readonly Block[]): void {
  const last = new Map<string, Example>();
  for (const { session, sharesPage, transcript, mode, params } of blocks) {
    if (mode !== "bash" || params.isolate || !(session || sharesPage || transcript)) continue;
    // Blocks that never run may be judged by their cached results, but read nothing of those that do run.
    const shell = JSON.stringify([session, !!params.skip_this || params.eval === "never"]);
    if (!transcript) last.delete(shell);
    for (const example of transcript?.examples.filter(({ isIdle }) => !isIdle) ?? []) {
      const previous = last.get(shell);
      if (previous && readsStatus(example.cmd)) previous.isStatusRead = true;
      last.set(shell, example);
    }
  }
}
