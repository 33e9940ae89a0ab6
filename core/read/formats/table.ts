/** The page formats. To add one, write a folder that exports a `Format`, and list it here. */
import type { Format } from "../../model/format.ts";
import { cram } from "./cram/mod.ts";
import { doctestText } from "./doctest_text/mod.ts";
import { docstrings } from "./docstrings/mod.ts";
import { jsdoc } from "./jsdoc/mod.ts";
import { markdown, otherMarkdown } from "./markdown/mod.ts";
import { mdx } from "./mdx/mod.ts";
import { rst } from "./rst/mod.ts";

export const FORMATS: Format[] = [markdown, otherMarkdown, mdx, cram, rst, doctestText, docstrings, jsdoc];

/** The format of a text that is given without a file, or whose file has an unknown ending. */
export const DEFAULT_FORMAT: Format = markdown;

/** The format that a file's ending names, if any does. */
export function formatOf(file: string): Format | undefined {
  const name = file.toLowerCase();
  return FORMATS.find(({ endings }) => endings.some((ending) => name.endsWith(ending)));
}

/** Whether a file is a page that a site generator can publish. */
export const isPublishable = (file: string): boolean => formatOf(file)?.publishedBy !== undefined;
