/** What the pages of a project with a `mkdocs.yml` have beyond CommonMark. */
import type { MarkdownIt } from "markdown-it";
import type { Params } from "../../../model/value.ts";
import { pythonBlocks } from "./python_markdown_blocks.ts";
import { magicLinks, pythonInlines } from "./python_markdown_inlines.ts";

/** @param extensions Those that the config lists. */
export function pythonMarkdown(md: MarkdownIt, extensions: Record<string, Params>): void {
  md.use(pythonBlocks).use(pythonInlines);
  if (extensions["pymdownx.magiclink"]) md.use(magicLinks);
}
