/** Divides a history into releases, by its version tags. */
import { BlockFailure } from "../../core/contract/mod.ts";
import type { Commit } from "./history.ts";

export type VersionScheme = "semver" | "calver";

export interface Release {
  /** Undefined for the commits that are not released yet. */
  tag?: string;
  date?: string;
  commits: Commit[];
}

const VERSION_TAG: Record<VersionScheme, RegExp> = {
  semver: /^v?\d+\.\d+(?:\.\d+)?(?:[-+.]?[a-z][\w.+-]*|[-+][\w.+-]+)?$/i,
  calver: /^v?(?:(?:\d{4}|\d\d)[.-]\d{1,2}|\d{8})(?:[-+.a-z][\w.+-]*)?$/i,
};

/** What `versioning=auto` stands for: calendar versions when the last one starts above 2000. */
export function guessScheme(commits: Commit[]): VersionScheme {
  const last = commits.flatMap(({ tags }) => tags).find((tag) => /^v?\d/i.test(tag));
  if (!last) throw new BlockFailure('Cannot use versioning="auto": the repository has no version tag');
  return parseInt(last.replace(/^v/i, "")) > 2000 ? "calver" : "semver";
}

/** Newest first. A commit belongs to the first release that contains it, however late its branch was merged. */
export function releasesOf(commits: Commit[], scheme: VersionScheme): Release[] {
  const byHash = new Map(commits.map((commit) => [commit.hash, commit]));
  const owners = new Map<string, Release>();
  const releases: Release[] = [];
  for (const { hash, tags, date } of commits.toReversed()) {
    // Of 1.0.0-rc.1 and 1.0.0 on one commit, the final one names the release.
    const [tag] = tags.filter((tag) => VERSION_TAG[scheme].test(tag)).sort((a, b) => a.length - b.length);
    if (!tag) continue;
    const release: Release = { tag, date, commits: [] };
    releases.unshift(release);
    // The loop appends to this list while it iterates over it.
    const ancestors = [hash];
    for (const ancestor of ancestors) {
      if (owners.has(ancestor)) continue;
      owners.set(ancestor, release);
      ancestors.push(...byHash.get(ancestor)?.parents ?? []);
    }
  }
  const unreleased: Release = { commits: [] };
  for (const commit of commits) (owners.get(commit.hash) ?? unreleased).commits.push(commit);
  return unreleased.commits.length ? [unreleased, ...releases] : releases;
}
