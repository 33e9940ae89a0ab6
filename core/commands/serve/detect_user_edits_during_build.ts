import type { Block } from "../../model/block.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";

/** A stamp of the `deps` and `src` files of each block that has them. The key is the block's {@link identityOf}. */
export type InputStamps = ReadonlyMap<string, string>;

/**
 * A block that rewrites the same inputs in this many builds in a row counts as their writer, whatever it did before.
 */
const REMEMBERED_BUILDS = 3;

/** Returns a key for a block that stays the same when the block only moves within its page. */
export function identityOf(page: Page, { mode, pageParams: written, body }: Block): string {
  return JSON.stringify([page.file, mode, written, body]);
}

/**
 * Finds the files that the user saved during a build. Those need another build, while files that blocks wrote must
 * not start one.
 *
 * The system does not say who wrote a file. So a change counts as the user's if every block that ran is known to
 * leave that file unchanged.
 */
export class EditDetector {
  /**
   * Maps each block to one set for each of the last builds in which it ran. The set holds the blocks whose inputs that
   * build left unchanged.
   */
  readonly #leftAlone = new Map<string, ReadonlySet<string>[]>();

  /** Records a build, and returns the blocks whose inputs the user saved while it ran. */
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
          // If this block changed the inputs of its page, the cached results would not be valid now.
          this.#leftAlone.set(blocks[i], [new Set(blocks)]);
        }
      });
    }
    return new Set(saved);
  }
}
