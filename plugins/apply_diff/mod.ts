/** Applies the body, which is a diff, to the file that a step names. */
import { BlockFailure, type Context, type Result } from "../../core/contract/mod.ts";
import { locateStepFile, readStepFile, writeStepFile } from "../_files/step_files.ts";
import { applyDiff } from "./apply_diff.ts";

export const req_kw = ["file"];
export const appliesChecks = [];

/** An error shows at most this many lines of the file. */
const MAX_SHOWN_LINES = 200;

function listingOf(text: string): string {
  const lines = text.replace(/\r?\n$/, "").split(/\r?\n/);
  const more = lines.length - MAX_SHOWN_LINES;
  return [...lines.slice(0, MAX_SHOWN_LINES), ...more > 0 ? [`… and ${more} more lines`] : []].join("\n");
}

export async function run(diff: string, { lp }: Context): Promise<Result> {
  const file = await locateStepFile(String(lp.params.file), lp);
  const refusal = (reason: string, index?: number): BlockFailure =>
    new BlockFailure(`Cannot apply the diff to "${file.name}": ${reason}`, {
      line: index === undefined ? undefined : lp.page.bodyLine + index,
    });
  const bytes = readStepFile(file);
  let text: string;
  try {
    text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw refusal("the file is not UTF-8");
  }
  const outcome = applyDiff(text, diff);
  if ("reason" in outcome) {
    if (!bytes) throw refusal("no such file");
    throw refusal(
      `${outcome.reason}. The file is${text ? `:\n${listingOf(text)}` : " empty"}`,
      outcome.index,
    );
  }
  writeStepFile(file, new TextEncoder().encode(outcome.text), lp);
  return { res: [] };
}
