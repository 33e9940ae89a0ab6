/** `lp cache list` and `lp cache clean` */
import { visibleFilesBelow } from "../base/files/walk.ts";
import { removeFile } from "../base/files/safe_write.ts";
import { relative } from "../base/files/posix_path.ts";
import { statOf } from "../base/files/fs.ts";
import type { Problem } from "../base/problem.ts";
import { textOf } from "../base/text/decode.ts";
import { plan } from "../evaluate/plan/prepare_plan.ts";
import type { Decision } from "../evaluate/plan/planner.ts";
import { formatOf } from "../read/formats/table.ts";
import { CACHE_SUFFIX, DOCUTOOLS_SUFFIX } from "../model/file_names.ts";
import type { Options } from "../model/options.ts";
import { Engine } from "./engine/engine.ts";

interface ListedBlock extends Pick<Decision, "action" | "reason"> {
  page: string;
  line: number;
  mode: string;
}

export interface CacheListing {
  version: 1;
  blocks: ListedBlock[];
  errors: Problem[];
}

/** Says what a build with these options would do with each block, and why. Nothing runs. */
export async function listCache(options: Options): Promise<CacheListing> {
  await using engine = await Engine.open(options);
  const log = engine.newLog();
  const { pages } = await engine.load(log, await engine.findSources({ takesUnpublished: true }));
  const planned = await plan(pages, engine.project, {
    ...engine.settings.selection,
    modes: engine.runtime.modes,
    log,
  });
  const { blocks: plannedBlocks, broken, planner, groups } = planned;
  const lookup = await engine.tracing.recordLookup(planned);
  const groupDecisions = new Map(groups.flatMap((group) => {
    const pages = group.filter((page) => plannedBlocks.has(page));
    const groupDecision = lookup?.decide(
      pages,
      planned,
      engine.settings.selection.override === "--force" ? "--force" : undefined,
    );
    return pages.map((page) => [page, groupDecision]);
  }));
  const blocks = [...plannedBlocks.values()].flat().filter(({ page }) => !broken.has(page)).map((planned) => {
    const { page, block, policy, markupOnly } = planned;
    const groupDecision = groupDecisions.get(page);
    const place = { page: page.path, line: block.line, mode: block.mode };
    if (groupDecision?.name === "reuse" && policy.when !== "never") {
      return { ...place, action: "reuse" as const, reason: "nothing that its page uses has changed" };
    }
    const { action, reason } = planner.decide(planned);
    if (groupDecision && "reason" in groupDecision && policy.when === "always") {
      return { ...place, action, reason: groupDecision.reason };
    }
    // The reason "eval=always" says nothing about the cache, so the cache's state is added.
    const state = policy.when === "always" && !markupOnly &&
      (planner.staleness(planned) ?? "its cached result is valid");
    return {
      ...place,
      action,
      reason: state ? `${reason}; ${state}` : reason,
    };
  });
  return { version: 1, blocks, errors: log.errors };
}

const ACTION_WORDS = { run: "would run", reuse: "cached", skip: "skipped" };

export function listingText({ blocks }: CacheListing): string {
  const placeOf = ({ page, line }: ListedBlock): string => `${page}:${line}`;
  const width = blocks.reduce((widest, block) => Math.max(widest, placeOf(block).length), 0);
  const rowOf = (block: ListedBlock): string =>
    `${placeOf(block).padEnd(width)}  ${ACTION_WORDS[block.action].padEnd(9)}  ${block.reason}\n`;
  return blocks.map(rowOf).join("");
}

const pageOf = (cache: string): string => cache.slice(0, -CACHE_SUFFIX.length);

function isOrphan(file: string): boolean {
  return file.endsWith(CACHE_SUFFIX) && !!formatOf(pageOf(file)) &&
    !statOf(pageOf(file));
}

/** Whether a file is one of lp's caches. A damaged cache counts only if its page exists. */
function isCache(file: string): boolean {
  if (!statOf(file)?.isFile) return false;
  const text = textOf(Deno.readFileSync(file));
  if (/"version":\s*\d/.test(text) && text.includes('"blocks"')) return true;
  try {
    return JSON.stringify(JSON.parse(text)) === "{}";
  } catch {
    return !!statOf(pageOf(file)) && /^\s*(\{|<{7}|$)/.test(text);
  }
}

/** Removes the cache files of these pages, and those in these folders whose page is gone. Says what it did. */
export async function cleanCache(options: Options): Promise<string[]> {
  await using engine = await Engine.open(options);
  const { project } = engine;
  const { pages, given } = await engine.findSources({ takesUnpublished: true, takes: "all" });
  const folders = given.filter((path) => statOf(path)?.isDirectory);
  const orphans = new Set(folders.flatMap((folder) => [...visibleFilesBelow(folder).filter(isOrphan)]));
  const found = [...pages.map((page) => page + CACHE_SUFFIX).filter(statOf), ...orphans];
  const { true: caches = [], false: others = [] } = Object.groupBy(
    found,
    (file) => `${isCache(file)}` as const,
  );
  for (const file of caches) removeFile(file, { replaces: () => isCache(file) });

  const shown = (file: string): string => relative(project.cwd, file);
  const removed = caches.length
    ? caches.map((file) => `Removed ${shown(file)}`)
    : ["There are no cache files"];
  const kept = pages.map((page) => page + DOCUTOOLS_SUFFIX).filter(statOf)
    .map((file) => `Kept ${shown(file)}, which is docutools' own. Its results are still used`);
  return [...removed, ...kept, ...others.map((file) => `Kept ${shown(file)}, which is no cache`)];
}
