import type { Block } from "../../model/block.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";

/** For each block that has `deps` or `src`, by its {@link identityOf}: a stamp of those files. */
export type InputStamps = ReadonlyMap<string, string>;

/** A block that rewrites the same inputs in so many builds in a row is their author, whatever it did before. */
const REMEMBERED_BUILDS = 3;

/** Stays the same while a block only moves. */
export function identityOf(page: Page, { mode, pageParams: written, body }: Block): string {
  return JSON.stringify([page.file, mode, written, body]);
}

/**
 * Tells the author's saves during a build from what its blocks write, which must not start another. The system does
 * not say who wrote a file. So a change is the author's if every block that ran is known to leave that file alone.
 */
export class EditDetector {
  /** For each block, and each of its last builds: the blocks whose inputs that build left alone. */
  readonly #leftAlone = new Map<string, ReadonlySet<string>[]>();

  /** Learns from a build, and gives the blocks whose inputs the author saved while it ran. */
  during(pages: readonly EvaluatedPage[], before: InputStamps, after: InputStamps): Set<string> {
    const readers = [...before.keys()];
    const unchanged = new Set(readers.filter((reader) => before.get(reader) === after.get(reader)));
    let saved = readers.filter((reader) => !unchanged.has(reader));
    for (const { page, outcomes } of readers.length ? pages : []) {
      const blocks = page.blocks.map((block) => identityOf(page, block));
      outcomes.forEach(({ status }, i) => {
        const history = this.#leftAlone.get(blocks[i]) ?? [];
        if (status === "ran" || status === "failed") {
          saved = saved.filter((reader) => history.some((build) => build.has(reader)));
          this.#leftAlone.set(blocks[i], [...history, unchanged].slice(-REMEMBERED_BUILDS));
        } else if (status === "cached" && !history.length) {
          // Had it changed its page's inputs, the results that were stored then would not be valid now.
          this.#leftAlone.set(blocks[i], [new Set(blocks)]);
        }
      });
    }
    return new Set(saved);
  }
}
