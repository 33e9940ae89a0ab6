import { InputError, messageOf } from "../../base/problem.ts";
import type { RenderedPage } from "./page.ts";

/**
 * Runs a page's post-page hooks, in order.
 *
 * @throws {InputError} With the block's place, when one fails.
 */
export async function applyHooks(html: string, hooks: RenderedPage["hooks"], page: string): Promise<string> {
  for (const { line, hook } of hooks) {
    try {
      const changed = await hook(html);
      if (changed && typeof changed !== "string") throw new TypeError("it returned no string");
      html = changed || html;
    } catch (error) {
      throw new InputError(`The block's post-page hook failed: ${messageOf(error)}`, line, page);
    }
  }
  return html;
}
