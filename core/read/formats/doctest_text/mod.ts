import type { Format } from "../../../model/format.ts";

/** A text file for `python -m doctest`. Most `.txt` files are something else, so lp never takes one from a folder. */
export const doctestText: Format = {
  name: "doctest text",
  endings: [".txt"],
  enabledBy: [],
  scan: async (source, options) => (await import("./scan.ts")).scanDoctestText(source, options),
  comment: (text) => `.. ${text}`,
};
