/** Scans a reStructuredText page. */
import type { Diagnostic } from "../../../base/problem.ts";
import type { Document, SourceLines } from "../../../model/scanned_document.ts";
import type { ScanOptions } from "../../../model/format.ts";
import { findBlocks } from "../../blocks/find_blocks.ts";
import { elementsOf, type RstElement } from "./parse_elements.ts";
import { SphinxTests } from "./sphinx_doctest_directives_to_blocks.ts";
import { structureOf } from "./page_structure_for_block_finder.ts";

/** A warning for a mark that the rules of reStructuredText turn into something else. */
function adviceOn(element: RstElement): string | undefined {
  if (element.kind === "directive" && /^lp\b/.test(element.name)) {
    return `This is a directive, which lp does not read. Write a comment, with one colon: ".. lp:"`;
  }
  if (
    element.kind === "comment" && element.text[0].startsWith("lp:") &&
    !/^lp:(?!page\b)\w/.test(element.text[0])
  ) {
    if (element.text.slice(1).some((line) => !line.trim())) {
      return 'The indented lines below are part of this comment, so they do not run. Put "::" and an empty line above them';
    }
  }
}

export async function scanRst(source: SourceLines, options: ScanOptions): Promise<Document> {
  const elements = elementsOf(source.lines);
  const warnings = elements.flatMap((element): Diagnostic[] => {
    const message = adviceOn(element);
    return message ? [{ line: source.lineOf(element.start), message }] : [];
  });
  const tests = new SphinxTests(source, options);
  const document = await findBlocks(structureOf(tests.itemsOf(elements)), source, options);
  return tests.complete({ ...document, warnings: [...warnings, ...document.warnings] });
}
