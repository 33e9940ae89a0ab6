/** `lp adopt --write`: marks the examples that are safe, and that hold without the others. */
import { Refusal, rewriteFile } from "../../base/files/safe_write.ts";
import { holdsBytes, linkStatOf } from "../../base/files/fs.ts";
import { decode } from "../../base/text/decode.ts";
import { encode } from "../../base/text/encode.ts";
import type { Options } from "../../model/options.ts";
import { type Mark, withMarks } from "./marking.ts";
import { dangerOf, type Finding, findingOn } from "./sorting.ts";
import { type Attempt, type TriedPage, tryPages } from "./trial.ts";

/** An unmarked transcript, and what has come of it. */
export interface Specimen {
  tried: TriedPage;
  attempt: Attempt;
  finding: Finding;
  needsTerminal: boolean;
  isMarked?: boolean;
  /** Why it is not marked, although it is true. */
  leftOut?: string;
}

function markFor(
  { tried: { written }, attempt: { block: { line, body } }, needsTerminal }: Specimen,
): Mark | undefined {
  const block = written.blocks.find((own) => own.line === line && own.body === body);
  return block && { block, needsTerminal };
}

function obstacleTo(specimen: Specimen, root: string): string | undefined {
  const { page, bytes } = specimen.tried;
  if (linkStatOf(page.file)?.isSymlink) return "its page is a link";
  if (!holdsBytes(page.file, encode(decode(bytes)))) {
    return "its page has been edited meanwhile, or mixes encodings";
  }
  return dangerOf(specimen.attempt, root) ??
    (markFor(specimen) ? undefined : "it comes from a snippet or a replacement");
}

/** Runs the pages as they would be with these marks, and says of each example that fails there why. */
async function weed(
  chosen: Map<TriedPage, Specimen[]>,
  texts: Map<string, string>,
  options: Options,
): Promise<void> {
  const { pages, root } = await tryPages({
    ...options,
    paths: [...texts.keys()],
    texts,
    params: { transcripts: false },
  });
  for (const [{ page }, specimens] of chosen) {
    const { attempts, page: marked } = pages.find((other) => other.page.file === page.file)!;
    const all = page.blocks.filter((block) =>
      block.part.markedBy !== "nothing" || specimens.some(({ attempt }) => attempt.block.line === block.line)
    );
    const isAligned = !marked.errors.length &&
      attempts.map(({ block }) => block.body).join() === all.map(({ body }) => body).join();
    for (const specimen of specimens) {
      const attempt = attempts[all.findIndex(({ line }) => line === specimen.attempt.block.line)];
      if (!isAligned) specimen.leftOut = "lp cannot place a mark on its page";
      else if (findingOn(attempt, marked).name !== "true") {
        specimen.leftOut = "it needs an example that is not marked";
      } else specimen.leftOut = dangerOf(attempt, root);
    }
  }
}

export async function markTrue(
  specimens: readonly Specimen[],
  root: string,
  options: Options,
): Promise<void> {
  let left = specimens.filter(({ finding }) => finding.name === "true");
  for (const specimen of left) specimen.leftOut = obstacleTo(specimen, root);
  while ((left = left.filter(({ leftOut }) => !leftOut)).length && !options.signal?.aborted) {
    const chosen = Map.groupBy(left, ({ tried }) => tried);
    const texts = new Map(
      Array.from(
        chosen,
        ([{ page, bytes }, own]) => [
          page.file,
          withMarks(decode(bytes).text, own.map((each) => markFor(each)!), page.file),
        ],
      ),
    );
    await weed(chosen, texts, options);
    if (left.some(({ leftOut }) => leftOut) || options.signal?.aborted) continue;
    for (const [{ page: { file }, bytes }, own] of chosen) {
      let refusal = holdsBytes(file, bytes) ? undefined : "its page has been edited meanwhile";
      try {
        if (!refusal) rewriteFile(file, encode({ ...decode(bytes), text: texts.get(file)! }));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refusal = `its page cannot be written: ${error.message}`;
      }
      for (const specimen of own) {
        Object.assign(
          specimen,
          refusal ? { leftOut: refusal } : { isMarked: true },
        );
      }
    }
    return;
  }
}
