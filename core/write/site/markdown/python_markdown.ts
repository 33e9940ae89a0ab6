/** Enables the Python-Markdown behaviour that differs from CommonMark, for projects with a `mkdocs.yml`. */
import type { MarkdownIt } from "markdown-it";
import type { Params } from "../../../model/value.ts";
import { pythonBlocks } from "./python_markdown_blocks.ts";
import { magicLinks, pythonInlines } from "./python_markdown_links_and_bold.ts";

/** @param extensions The extensions that the config lists. */
export function pythonMarkdown(md: MarkdownIt, extensions: Record<string, Params>): void {
  md.use(pythonBlocks).use(pythonInlines);
  if (extensions["pymdownx.magiclink"]) md.use(magicLinks);
}
