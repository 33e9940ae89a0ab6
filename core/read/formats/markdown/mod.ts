import type { Format } from "../../../model/format.ts";
import { scanMarkdown } from "./scan.ts";

/** CommonMark, with the admonitions and tabs of MkDocs Material. */
export const markdown: Format = {
  name: "markdown",
  endings: [".md", ".markdown"],
  publishedBy: "site",
  isMarkdown: true,
  scan: (source, options) => scanMarkdown(source, options, { hasJsx: false }),
  comment: (text) => `<!-- ${text} -->`,
};

/** Markdown files with a rarer ending. A build copies them into the site unchanged, and does not render them. */
export const otherMarkdown: Format = {
  ...markdown,
  endings: [".mkd", ".mkdn", ".mdown", ".ronn"],
  enabledBy: ["examples"],
  publishedBy: undefined,
};
