/** Reads a page, and lists the blocks that `lp adopt` may run on it. */
import { type Block, neverRuns } from "../../../model/block.ts";
import type { ScanOptions } from "../../../model/format.ts";
import type { Page } from "../../../model/page.ts";
import type { CodePart } from "../../../model/page_parts.ts";
import type { Params } from "../../../model/value.ts";
import { type CommandFacts, commandFactsOf, isShellBlock } from "./analyze_commands.ts";
import { headerTextOf } from "./format_header_parameters.ts";
import { refusalOf } from "./commands_never_run.ts";
import { type ProposedMark, proposeMarks, type UnmarkedCode } from "./propose_marks.ts";

/** A block that `lp adopt` may run. */
export interface Candidate {
  block: Block;
  /** Only an `unmarked` example gets a finding. A `marked` block is one that the author has marked already. */
  role: ProposedMark["role"] | "marked";
  /** The parameters that made it a block. It was read as if its page had them. */
  mark: Params;
  /** The code block that a mark would go on. Undefined where lp cannot write one, as in a source file. */
  code?: CodePart;
  /** Blocks below the same heading, or in the same doc comment, have the same section. */
  section: number | string;
  /** The end of the prose above it. */
  introduction: string;
  commands: CommandFacts[];
  /** Why it must not run. */
  refusal?: string;
}

export interface CandidatePage {
  /** The page, read with the proposed marks, and with every unmarked example as a block. */
  page: Page;
  /** The candidates from the top of the page down to its last example. */
  candidates: Candidate[];
  /** Whether the author has marked any block, or has said anything about the sandbox. */
  hasOwnMarks: boolean;
}

/** The end of the prose above a block that counts as its introduction: 200 characters, from the start of their paragraph. */
function introductionIn(prose: string): string {
  return prose.slice(Math.max(0, prose.lastIndexOf("\n\n", prose.length - 200)));
}

export type PageLoader = (markOf: ScanOptions["markOf"]) => Promise<Page>;

export const inPageOrder = (candidates: Iterable<Candidate>): Candidate[] =>
  [...candidates].sort((a, b) => a.block.part.start - b.block.part.start);

export const statesResult = ({ commands }: Candidate): boolean => commands.some((each) => each.statesResult);

/** Whether the page itself says that a block is not to run. */
function isSkipped(block: Block): boolean {
  const { examples = [] } = block.transcript ?? {};
  return neverRuns(block) || (examples.length > 0 && examples.every(({ isIdle }) => isIdle));
}

/** Reads the page with these marks. A mark that causes an error is taken back. */
async function withMarks(plain: Page, marks: Map<number, ProposedMark>, load: PageLoader): Promise<Page> {
  while (marks.size) {
    const page = await load(({ start }) =>
      marks.has(start) ? headerTextOf(marks.get(start)!.params) : undefined
    );
    // Python code that does not parse would run in bash.
    const misread = page.blocks.filter((block) => {
      const mark = marks.get(block.part.start);
      return mark && !Object.keys(mark.params).length && isShellBlock(block);
    });
    const lines = [...page.errors, ...misread].map(({ line }) => line);
    if (!lines.length) return page;
    const starts = [...marks.keys()];
    const causes = lines.map((line) => starts.findLast((start) => plain.lineOf(start) <= line));
    for (const start of causes.includes(undefined) ? starts : causes) marks.delete(start!);
  }
  return plain;
}

export async function readCandidates(load: PageLoader): Promise<CandidatePage> {
  const found = new Map<number, Omit<UnmarkedCode, "prose">>();
  const plain = await load((code, surroundings) => void found.set(code.start, { code, ...surroundings }));
  if (plain.errors.length) return { page: plain, candidates: [], hasOwnMarks: false };
  const unmarked = new Map(Array.from(found, ([start, each]) => {
    return [start, { ...each, prose: plain.lines.slice(each.proseStart, start).join("\n") }];
  }));
  const canMark = !!plain.format.comment;
  const marks = canMark ? proposeMarks(plain, [...unmarked.values()]) : new Map<number, ProposedMark>();
  const page = await withMarks(plain, marks, load);

  let section = -1;
  const candidates = page.blocks.filter((block) => !isSkipped(block)).map((block): Candidate => {
    const { start, markedBy } = block.part;
    const [place, mark, commands] = [unmarked.get(start), marks.get(start), commandFactsOf(block)];
    section = place?.section ?? section;
    return {
      block,
      role: mark?.role ?? (markedBy === "nothing" || markedBy === "format" ? "unmarked" : "marked"),
      mark: mark?.params ?? {},
      code: canMark ? place?.code : undefined,
      section: block.docScope?.id ?? section,
      introduction: introductionIn(place?.prose.trim() ?? ""),
      commands,
      refusal: commands.map(refusalOf).find(Boolean),
    };
  });
  return {
    page,
    candidates: candidates.slice(0, candidates.findLastIndex(({ role }) => role === "unmarked") + 1),
    hasOwnMarks: plain.blocks.some(({ part, pageParams }) =>
      part.markedBy !== "nothing" || "sandbox" in pageParams
    ),
  };
}
