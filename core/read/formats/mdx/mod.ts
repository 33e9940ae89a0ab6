import type { Format } from "../../../model/format.ts";
import { scanMarkdown } from "../markdown/scan.ts";
import type { JsxDialect } from "./html_to_jsx.ts";

/** Markdown with JSX. lp's own site cannot show it, but Astro and Docusaurus can. */
export const mdx: Format = {
  name: "MDX",
  endings: [".mdx"],
  publishedBy: "hosts",
  isMarkdown: true,
  scan: (source, options) => scanMarkdown(source, options, { hasJsx: true }),
  comment: (text) => `{/* ${text} */}`,
  async converter(dialect = "portable") {
    const { asMdx } = await import("./from_markdown.ts");
    return (markdown) => asMdx(markdown, dialect as JsxDialect);
  },
};
