/** Chooses the file names of one page's pictures. */
import { dirname, join, parse } from "../../base/files/posix_path.ts";
import { InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";

const slugOf = (text: string): string =>
  (text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).slice(0, 4).join("-").slice(0, 40).toWellFormed();

/**
 * Returns the block's `fn` if that names its picture. For a mode that makes or shows a file, `fn` names that file
 * instead.
 */
export const givenName = ({ params: { fn }, mode }: Block): string | undefined =>
  fn === undefined || fn === "" || /_file\b/.test(mode) ? undefined : String(fn);

export class PictureNames {
  /** @param owners The page and line of the block that writes each file. All pages of a run share this map. */
  constructor(readonly page: Page, private readonly owners: Map<string, string>) {}

  #fileOf = (name: string): string => join(dirname(this.page.file), name);

  /**
   * Reserves a file name for a block.
   *
   * @throws {InputError} If the name leads out of the site, or another block has reserved it.
   */
  claim(key: string, name: string, { line }: Block): string {
    const path = join(dirname(this.page.docsPath), name);
    if (name.startsWith("/") || /(^|\/)\.|[\0-\x1f\\]/.test(path)) {
      throw new InputError(
        `Cannot use ${key}=${
          JSON.stringify(name)
        }: it starts at the page's folder, must stay among the pages, and must not be hidden`,
      );
    }
    const owner = this.owners.get(this.#fileOf(name));
    if (owner) throw new InputError(`Cannot write "${name}": the block at ${owner} does so too`);
    this.owners.set(this.#fileOf(name), `${this.page.path}:${line}`);
    return name;
  }

  /**
   * Reserves the name of a block's image: its `fn`, else its `id`, else a name made from its page and its first
   * command.
   *
   * @throws {InputError} See {@link claim}.
   */
  image(block: Block, command: string): string {
    if (block.params.fn === true) throw new InputError('"fn" needs a value: the name of the picture');
    const given = givenName(block);
    if (given) return this.claim("fn", /\.svg$/i.test(given) ? given : `${given}.svg`, block);
    const stem = String(block.headerParams.id ?? "").replace(/[^\p{L}\p{N}_-]+/gu, "-") ||
      `${slugOf(parse(this.page.docsPath).name)}-${slugOf(command) || "terminal"}`;
    let name = `${stem}.svg`;
    for (let n = 2; this.owners.has(this.#fileOf(name)); n++) name = `${stem}-${n}.svg`;
    return this.claim("id", name, block);
  }
}
