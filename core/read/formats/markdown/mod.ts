import type { Format } from "../../../model/format.ts";
import { scanMarkdown } from "./scan.ts";

/** CommonMark, with the admonitions and tabs of MkDocs Material. */
export const markdown: Format = {
  name: "markdown",
  endings: [".md", ".markdown"],
  publishedBy: "site",
  scan: (source, options) => scanMarkdown(source, options, { hasJsx: false }),
  comment: (text) => `<!-- ${text} -->`,
};
