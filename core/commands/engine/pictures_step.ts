/** The step that makes pictures from results, for `fmt=svg`, `fmt=replay` and `cast`. */
import type { Log } from "../../model/log.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import { mentionsPicture } from "../../model/picture.ts";

/** Adds a picture to each outcome that asks for one. A run without pictures never loads the code that draws them. */
export async function drawPictures(pages: readonly EvaluatedPage[], log: Log): Promise<void> {
  const withPictures = pages.filter(({ page }) => page.blocks.some(mentionsPicture));
  if (!withPictures.length) return;
  const { addPictures } = await import("../../write/picture/add_pictures.ts");
  addPictures(withPictures, log);
}
