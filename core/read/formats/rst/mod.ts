import type { Format } from "../../../model/format.ts";

/** reStructuredText, with the doctest directives of Sphinx. Publishing it is left to Sphinx. */
export const rst: Format = {
  name: "reStructuredText",
  endings: [".rst"],
  enabledBy: ["examples"],
  scan: async (source, options) => (await import("./scan.ts")).scanRst(source, options),
  comment: (text) => `.. ${text}`,
};
