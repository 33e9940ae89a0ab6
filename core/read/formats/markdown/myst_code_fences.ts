/** Reads the fences of MyST that hold code, such as `{code-block} python`. */
import type { Document, SourceLines } from "../../../model/scanned_document.ts";
import type { Fence } from "../../../model/page_parts.ts";
import { type DirectiveOptions, withDoctestOptions } from "../../blocks/doctest_options.ts";
import type { Item } from "../../blocks/page_structure_types.ts";
import { errorOf } from "../../blocks/input_error_to_diagnostic.ts";

const DIRECTIVE = /^\{(code-block|code|sourcecode|doctest)\}\s*(\S*)/;

/** Options are lines such as `:caption: Sum`, or YAML between two lines of dashes. Empty lines may follow them. */
function splitOptions(body: readonly string[]): { options: DirectiveOptions; count: number } {
  const isDashes = (line = ""): boolean => /^-{3,}\s*$/.test(line);
  const firstWhere = (test: (line: string, index: number) => boolean): number =>
    body.some(test) ? body.findIndex(test) : body.length;
  const end = isDashes(body[0])
    ? body.findIndex((line, i) => i > 0 && isDashes(line)) + 1
    : firstWhere((line) => !/^\s*:[\w-]+:(?:\s|$)/.test(line));
  const pairs = body.slice(0, end).map((line) => /^\s*:?([\w-]+):\s*(["']?)(.*)\2\s*$/.exec(line));
  return {
    options: Object.fromEntries(pairs.flatMap((pair) => pair ? [[pair[1], pair[3]]] : [])),
    count: end && firstWhere((line, i) => i >= end && line.trim() !== ""),
  };
}

export class MystFences {
  /** The options of each `{doctest}`. */
  readonly #doctestOptions = new Map<Fence | undefined, DirectiveOptions>();

  /** The item as a code block in the directive's language and without its options, if it is such a fence. */
  asCode(item: Item): Item {
    if (item.kind !== "code") return item;
    const [, name, argument] = DIRECTIVE.exec(item.fence.info) ?? [];
    if (!name) return item;
    const { options, count } = splitOptions(item.fence.body);
    // Without options, `{doctest}` is a fence in the language doctest, and --transcripts takes it.
    if (name === "doctest" && !count) {
      this.#doctestOptions.set(item.fence, options);
      return item;
    }
    const info = name === "doctest" ? "pycon" : argument;
    const caption = (options as { caption?: string }).caption?.replace(/^`+|`+$/g, "");
    const fence = { ...item.fence, info, caption, body: item.fence.body.slice(count), skippedLines: count };
    if (name === "doctest") this.#doctestOptions.set(fence, options);
    return { ...item, fence, bodyStart: item.start + 1 + count, needsExamples: true };
  }

  /** The document with the options of each `{doctest}` applied to its block. */
  complete(document: Document, source: SourceLines): Document {
    const blocks = document.blocks.map((block) => {
      const options = this.#doctestOptions.get(block.part.fence);
      try {
        return options ? withDoctestOptions(block, options) : block;
      } catch (error) {
        document.errors.push(errorOf(error, source, block.part.start));
        return block;
      }
    });
    return { ...document, blocks };
  }
}
