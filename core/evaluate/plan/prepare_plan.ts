import { dirname, join, relative } from "../../base/files/posix_path.ts";
import { isInside, linkStatOf, realPath, statOf } from "../../base/files/fs.ts";
import { WriteBoundary } from "../../base/files/write_boundary.ts";
import { InputError, UsageError } from "../../base/problem.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import { CACHE_SUFFIX, DOCUTOOLS_SUFFIX } from "../../model/file_names.ts";
import type { Log } from "../../model/log.ts";
import type { Selection } from "../../model/options.ts";
import { hasCacheFile, type Page } from "../../model/page.ts";
import { mayRead, type Project, untrustedFlagOf } from "../../model/project.ts";
import { hasSamples } from "../../model/varying_values.ts";
import { inNavOrder } from "../../read/project/nav_order.ts";
import { InputHasher } from "../cache/input_hashes.ts";
import { type Hash, keysOf } from "../cache/keys.ts";
import { PageCache } from "../cache/page_cache.ts";
import type { Modes } from "../modes/load_mode.ts";
import { type Schedule, schedule, shardOf } from "./schedule_and_shard_pages.ts";
import { readSetup } from "./parameter_ownership.ts";
import { type PlannedBlock, Planner } from "./planner.ts";
import { sampleLinksOf } from "./blocks_linked_by_values.ts";
import { policiesOf } from "./eval_policy.ts";
import { splitSessionErrors } from "./sandboxed_blocks.ts";

/** Everything that is known before the first block runs. */
export interface Plan extends Pick<Schedule, "pages" | "waitsFor" | "groups"> {
  blocks: Map<Page, PlannedBlock[]>;
  caches: Map<Page, PageCache>;
  /** Pages with an error, on which nothing runs. */
  broken: Set<Page>;
  planner: Planner;
  inputs: InputHasher;
}

export interface PlanOptions extends Selection {
  modes: Modes;
  log: Log;
  /** Chooses the pages to plan. The others count only for `eval` patterns and for lanes. Default: all. */
  select?: (groups: Page[][]) => Set<Page>;
  /** Whether results will be cached. Default: false. */
  saves?: boolean;
  /** Treat `always` as `on_page_change`. Default: false. */
  reusesUnchangedPages?: boolean;
  /** Replay a session that spans pages whenever one of its blocks runs, under any policy. Default: false. */
  replaysSessions?: boolean;
}

/** Whether the page's cache file is a link to a file that lp must not read, as under `--no-exec`. */
function leadsOutside({ file }: Page, project: Project): boolean {
  return isInside(project.root, file) &&
    [CACHE_SUFFIX, DOCUTOOLS_SUFFIX].some((suffix) => !mayRead(project, file + suffix));
}

/** Whether, in an untrusted project, saving the cache would write through a link or into a hidden folder. */
function isDiverted({ file }: Page, { root, untrusted }: Project): boolean {
  const [cache, top] = [file + CACHE_SUFFIX, isInside(root, file) ? root : dirname(file)];
  return untrusted &&
    (!!linkStatOf(cache)?.isSymlink || realPath(cache) !== join(realPath(top), relative(top, cache)) ||
      !!new WriteBoundary(top).whyForbidden(cache, false));
}

/**
 * Orders pages, reads their caches, and gives each block its key and policy. Errors of pages go to the log.
 *
 * @throws {UsageError} When `--eval` matches nothing, or a line that was named has no block.
 */
export async function plan(
  all: readonly Page[],
  project: Project,
  { modes, log, select, reusesUnchangedPages, replaysSessions, saves, override, shard, lines }: PlanOptions,
): Promise<Plan> {
  const { policies, mismatches } = policiesOf(all, override, reusesUnchangedPages);
  const fromOutside = mismatches.find(({ block }) => block.pageParams.eval === undefined);
  if (fromOutside) throw new UsageError(fromOutside.message);

  const order = schedule(inNavOrder(all, project.config.nav), (file) => statOf(file) !== undefined);
  const splitSessions = splitSessionErrors(all);
  const chosen = select?.(order.groups) ?? (shard && shardOf(order.groups, shard));
  const pages = order.pages.filter((page) => chosen?.has(page) ?? true);
  // Keys are needed for caches, and for the ids that plugins get. A run with neither just numbers its blocks.
  const needsKeys = (page: Page): boolean =>
    page.blocks.some(({ mode }) => !builtInMode(mode)?.isShell) ||
    [CACHE_SUFFIX, DOCUTOOLS_SUFFIX].some((suffix) => statOf(page.file + suffix));
  // The links between blocks that share samples are hashes too, and `--changed` compares them.
  const hasKeys = saves || pages.some((page) => needsKeys(page) || page.blocks.some(hasSamples));
  const hash: Hash = hasKeys ? (await import("../../base/xxhash.ts")).hash : () => "";
  const [plannedBlocks, caches, broken] = [
    new Map<Page, PlannedBlock[]>(),
    new Map<Page, PageCache>(),
    new Set<Page>(),
  ];
  for (const page of pages) {
    const fail = ({ line, message }: { line: number; message: string }): void => {
      broken.add(page);
      log.error({ page: page.path, line, message });
    };
    for (const warning of page.warnings) log.warn({ page: page.path, ...warning });
    for (const note of page.notes) log.note({ page: page.path, ...note });
    page.errors.forEach(fail);
    if (order.errors.has(page)) fail(order.errors.get(page)!);
    if (splitSessions.has(page)) fail(splitSessions.get(page)!);
    const mismatch = mismatches.find((mismatch) => mismatch.page === page);
    if (mismatch) fail({ line: mismatch.block.line, message: mismatch.message });

    const keys = hasKeys ? keysOf(page.blocks, hash) : page.blocks.map((_, i) => String(i));
    const cache = new PageCache(page, keys, leadsOutside(page, project) || isDiverted(page, project));
    caches.set(page, cache);
    try {
      if (leadsOutside(page, project)) {
        log.warn({
          page: page.path,
          line: 0,
          message: `${untrustedFlagOf(project)} leaves out its cache, a link out of the project`,
        });
      } else if (hasKeys && hasCacheFile(page) && !broken.has(page)) await cache.load();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fail({ line: 0, message: error.message });
    }
    const links = sampleLinksOf(page.blocks, keys, hash);
    // A parameter that all blocks inherit is reported only once for the page.
    const reported = new Set<string>();
    plannedBlocks.set(
      page,
      page.blocks.map((block, i) => {
        const [key, markupOnly] = [keys[i], modes.isMarkupOnly(block, page)];
        const { setup, notes, error } = readSetup(block, modes.isBuiltIn({ block, page }));
        for (const note of notes) {
          if (reported.size < reported.add(note.message).size) log.note({ page: page.path, ...note });
        }
        if (error && reported.size < reported.add(error.message).size) fail(error);
        const [lane, policy] = [order.lanes.get(page)!.path, policies.get(block)!];
        // Under --cached and --no-exec a markup block still renders, but no command may run for its `if` or its
        // set-up.
        const runsNoCommand = markupOnly && override !== undefined && override !== "--force";
        return {
          page,
          block,
          key,
          samples: links.get(block),
          setup: runsNoCommand ? {} : setup,
          lane,
          policy,
          markupOnly,
          entry: cache.get(key),
        };
      }),
    );
    if (lines?.has(page.file)) {
      const { assertBlockAt, neededFor } = await import("./blocks_at_lines.ts");
      for (const line of lines.get(page.file)!) assertBlockAt(page, line);
      plannedBlocks.set(page, neededFor(lines.get(page.file)!, plannedBlocks.get(page)!));
    }
  }

  const inputs = new InputHasher(project, hash);
  const inOrder = [...plannedBlocks.values()].flat();
  await inputs.prepare(inOrder.filter(({ policy }) => policy.when !== "never").map(({ block }) => block));
  const planner = new Planner(inOrder, {
    hash,
    changedInput: (planned, entry) => inputs.changed(planned, entry, modes.sourcesOf(planned)),
    baselineOf: (page) => caches.get(page)!.baseline,
  }, replaysSessions);
  return {
    pages,
    waitsFor: order.waitsFor,
    groups: order.groups,
    blocks: plannedBlocks,
    caches,
    broken,
    planner,
    inputs,
  };
}
