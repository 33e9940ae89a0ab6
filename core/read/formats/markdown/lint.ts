/** Finds what was plainly meant to run, and does not. */
import type { Diagnostic } from "../../../base/problem.ts";
import type { Block } from "../../../model/block.ts";
import type { Document, SourceLines } from "../../../model/page.ts";
import { type Fence, opensRegion, type Part } from "../../../model/part.ts";
import { splitMargin } from "./fences.ts";
import { endsInComment, isHeader, isShortForm } from "./split_parts.ts";

const OPENER = /^(`{3,}|~{3,})\s*(\S.*)$/;
/** What gives a block without a body something to do. */
const ACTIONS = ["pre", "post", "new_session", "kill_session", "show", "with_paths", "skip_this"];

/** Whether a fence holds a block because its own end is missing, so that it runs on to that of another. */
function swallowsBlock({ marker, body, closed }: Fence): boolean {
  const isBlock = (line: string): boolean => {
    const { rest } = splitMargin(line);
    return isShortForm(rest.trimEnd()) || isHeader(OPENER.exec(rest)?.[2] ?? "");
  };
  // Whoever shows a fence on purpose puts a longer one around it, or indents it.
  const rival = body.findLastIndex((line) => OPENER.exec(line)?.[1].startsWith(marker));
  const hasLostEnd = !closed || (rival >= 0 && rival < body.length - 1);
  return hasLostEnd && body.some(isBlock);
}

function isIdle({ mode, body, headerParams: own, session, src, transcript }: Block): boolean {
  const movesSession = session && ["cwd", "cols", "rows"].some((key) => key in own);
  return /^(bash|python|ts|js)$/.test(mode) && !body.trim() && !src && !transcript && !movesSession &&
    !ACTIONS.some((key) => own[key]);
}

function* slipsInProse(
  lines: readonly string[],
  { start, end }: Part,
): Generator<[index: number, message: string]> {
  for (let i = start, inComment = false; i < end; inComment = endsInComment(lines[i++], inComment)) {
    if (inComment || !lines[i].includes("lp:")) continue;
    const { lead, prefix, rest } = splitMargin(lines[i].trimEnd());
    const mayBeCode = /^( {4}|\t)/.test(lead) && lines.slice(start, i).some((line) => /^\S/.test(line));
    if (mayBeCode) continue;
    if (opensRegion(rest)) yield [i, "This region has no block above it, so nothing checks it"];
    // A list of bare mode names, as a manual has them, is text.
    else if (lead !== prefix && isShortForm(rest) && rest.includes("=")) {
      yield [i, "This block does not run: a short form needs a line of its own, below the list item's first"];
    }
  }
}

export function slipsOf({ lines, lineOf }: SourceLines, { parts, blocks }: Document): Diagnostic[] {
  const slips: Diagnostic[] = [];
  for (const part of parts) {
    if (part.kind === "prose") {
      for (const [index, message] of slipsInProse(lines, part)) slips.push({ line: lineOf(index), message });
    } else if ("fence" in part && part.fence?.marker && swallowsBlock(part.fence)) {
      slips.push({
        line: lineOf(part.start),
        message: "This fence is never closed, so the blocks below it are text",
      });
    }
  }
  for (const { line } of blocks.filter(isIdle)) {
    slips.push({ line, message: "This block has no body, so it does nothing" });
  }
  return slips;
}
