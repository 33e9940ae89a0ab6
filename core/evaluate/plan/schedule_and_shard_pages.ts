/**
 * Orders pages by their sessions and by `after`, and divides them into shards. A lane is a list of pages that must
 * run in order because they share a session.
 */
import { dirname, resolve } from "../../base/files/posix_path.ts";
import type { Problem } from "../../base/problem.ts";
import type { Page } from "../../model/page.ts";

/** The order in which pages may run. */
export interface Schedule {
  /** Each page comes after those that it waits for. Otherwise the given order is kept. */
  pages: Page[];
  /** For each page, the pages that must pass first: the previous one of its lane, and those that `after` names. */
  waitsFor: Map<Page, Page[]>;
  /** Pages joined by sessions or by `after`, each group in the order of `pages`. */
  groups: Page[][];
  /** The first page of each page's lane. */
  lanes: Map<Page, Page>;
  /** The errors in `after` parameters. A page that has one must not run. */
  errors: Map<Page, Problem>;
}

/** Disjoint sets of items. */
class UnionFind<T> {
  readonly #parents = new Map<T, T>();

  find(item: T): T {
    let root = item;
    while (this.#parents.has(root)) root = this.#parents.get(root)!;
    if (root !== item) this.#parents.set(item, root);
    return root;
  }

  join(a: T, b: T): void {
    if (this.find(a) !== this.find(b)) this.#parents.set(this.find(b), this.find(a));
  }
}

/**
 * @param pages In navigation order.
 * @param exists Whether a page that is not part of this run exists.
 */
export function schedule(pages: readonly Page[], exists: (file: string) => boolean): Schedule {
  const byFile = new Map(pages.map((page) => [page.file, page]));
  const errors = new Map<Page, Problem>();
  const waitsFor = new Map<Page, Page[]>();
  const ordered: Page[] = [];
  const trail: Page[] = [];
  const visit = (page: Page): void => {
    if (waitsFor.has(page)) return;
    const earlier: Page[] = [];
    waitsFor.set(page, earlier);
    trail.push(page);
    for (const { line, path } of page.after) {
      const file = resolve(dirname(page.file), path);
      const other = byFile.get(file);
      if (other && trail.includes(other)) {
        const cycle = [...trail.slice(trail.indexOf(other)), other].map(({ path }) => path).join(" -> ");
        errors.set(page, { page: page.path, line, message: `"after" makes a cycle: ${cycle}` });
      } else if (other) {
        visit(other);
        earlier.push(other);
      } else if (!exists(file)) {
        errors.set(page, { page: page.path, line, message: `Cannot run after "${path}": no such page` });
      }
    }
    ordered.push(trail.pop()!);
  };
  pages.forEach(visit);

  const lanes = new UnionFind<Page | string>();
  for (const page of ordered) for (const { session } of page.blocks) if (session) lanes.join(page, session);
  const lastInLane = new Map<Page | string, Page>();
  const groups = new UnionFind<Page>();
  const firstInLane = new Map<Page, Page>();
  for (const page of ordered) {
    const previous = lastInLane.get(lanes.find(page));
    if (previous) waitsFor.get(page)!.push(previous);
    lastInLane.set(lanes.find(page), page);
    firstInLane.set(page, previous ? firstInLane.get(previous)! : page);
    for (const other of waitsFor.get(page)!) groups.join(other, page);
  }
  return {
    pages: ordered,
    waitsFor,
    lanes: firstInLane,
    groups: [...Map.groupBy(ordered, (page) => groups.find(page)).values()],
    errors,
  };
}

/**
 * The pages of shard `index` (from 1) of `count`. Groups are assigned largest first, each to the shard with the least
 * work so far.
 */
export function shardOf(
  groups: readonly Page[][],
  { index, count }: { index: number; count: number },
): Set<Page> {
  const weightOf = (group: Page[]): number =>
    group.reduce((sum, page) => sum + page.blocks.length * 1000 + 1, 0);
  const loads = new Array<number>(Math.min(count, groups.length)).fill(0);
  const mine = new Set<Page>();
  for (const group of groups.toSorted((a, b) => weightOf(b) - weightOf(a))) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] += weightOf(group);
    if (lightest === index - 1) group.forEach((page) => mine.add(page));
  }
  return mine;
}
