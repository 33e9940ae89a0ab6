/** Runs the examples of some pages once, in a new sandbox. */
import { relative } from "../../base/files/posix_path.ts";
import { readIfExists } from "../../base/files/fs.ts";
import { textOf } from "../../base/text/decode.ts";
import type { Block } from "../../model/block.ts";
import type { Log } from "../../model/log.ts";
import type { Options, ProgramOptions } from "../../model/options.ts";
import type { Outcome } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import { docsPathOf } from "../../model/source_files.ts";
import { Engine } from "../engine/engine.ts";

/** The timeout of a command in seconds, unless the config or `LP_TIMEOUT` sets another. */
const DEFAULT_TIMEOUT = 5;

/** The outcome of a block in such a run. */
export interface Attempt extends Outcome {
  /** A server that it tried to reach, where lp could trace that. */
  networkAddress?: string;
}

export interface TriedPage {
  page: Page;
  /** Its path from the current folder. */
  name: string;
  /** Its file's bytes, from before the run. */
  bytes: Uint8Array;
  /** The page without snippets and replacements. */
  written: Page;
  attempts: Attempt[];
}

export interface TrialOptions extends Options {
  /** Texts that stand in for the pages' own, by file. */
  texts?: ReadonlyMap<string, string>;
  /** Whether a block is to have a terminal, although it does not ask for one. Default: none is. */
  getsTerminal?(page: Page, block: Block): boolean;
}

export async function tryPages(
  { texts, getsTerminal, ...given }: TrialOptions,
): Promise<{ pages: TriedPage[]; log: Log }> {
  // One page at a time, so that each attempt to reach a server belongs to one block.
  const options: Options & ProgramOptions = {
    ...given,
    sandbox: true,
    force: true,
    jobs: 1,
    tracesNetwork: true,
    listsWrites: false,
  };
  await using engine = await Engine.open(options, { timeout: DEFAULT_TIMEOUT });
  const log = engine.newLog();
  const sources = await engine.findSources();
  for (const warning of sources.warnings) log.warn(warning);
  const loaded = new Map<Page, Omit<TriedPage, "attempts">>();
  for (const file of sources.pages) {
    const bytes = readIfExists(file) ?? new Uint8Array();
    const page = await engine.loadPage(file, log, {
      docsPath: docsPathOf(sources, file),
      text: texts?.get(file),
      virtual: true,
    });
    page.blocks = page.blocks.map((block) =>
      getsTerminal?.(page, block) ? { ...block, params: { ...block.params, tty: true } } : block
    );
    const written = page.errors.length
      ? page
      : await engine.asWritten(page, texts?.get(file) ?? textOf(bytes));
    loaded.set(page, { page, name: relative(engine.project.cwd, file), bytes, written });
  }
  const addresses = new Map<Block, string | undefined>();
  await engine.sandbox.current!.takeNetworkAddress();
  const afterBlock = async (block: Block): Promise<void> =>
    void addresses.set(block, await engine.sandbox.current!.takeNetworkAddress());
  const evaluation = await engine.evaluate([...loaded.keys()], {
    save: "none",
    log,
    continuesAfterFailure: true,
    afterBlock,
    select: (groups) => new Set(groups.flat()),
  });
  const pages = evaluation.pages.map(({ page, outcomes }) => ({
    ...loaded.get(page)!,
    attempts: outcomes.map((outcome) => ({ ...outcome, networkAddress: addresses.get(outcome.block) })),
  }));
  return { pages, log };
}
