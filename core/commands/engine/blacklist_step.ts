/** The step that keeps the words of the config's `blacklist` out of results, caches and the site. */
import type { Plan } from "../../evaluate/plan/prepare_plan.ts";
import type { RunOptions } from "../../evaluate/run/run_options.ts";
import type { Log } from "../../model/log.ts";
import type { Project } from "../../model/project.ts";
import { Blacklist } from "../../write/target/blacklist.ts";

/**
 * Searches the planned pages and their caches for blacklisted words. If any page has one, no page runs.
 *
 * @returns The check for each new result, or undefined if the project has no blacklist.
 */
export function applyBlacklist(plan: Plan, project: Project, log: Log): RunOptions["rejectResult"] {
  const blacklist = Blacklist.of(project);
  if (!blacklist) return undefined;
  const hits = plan.pages.flatMap((page) => blacklist.search(page));
  for (const hit of hits) log.error(hit);
  for (const page of hits.length ? plan.pages : []) plan.broken.add(page);
  return blacklist.rejectResult;
}
