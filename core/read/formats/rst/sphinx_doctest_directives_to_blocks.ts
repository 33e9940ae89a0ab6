/**
 * Makes blocks of the directives of `sphinx.ext.doctest`.
 *
 * Each directive belongs to one or more groups, and runs once in each. A group has a namespace of its own. Its
 * `testsetup` runs before its first test, and its `testcleanup` after its last, wherever they stand on the page.
 */
import type { Block } from "../../../model/block.ts";
import type { Document, SourceLines } from "../../../model/scanned_document.ts";
import type { ScanOptions } from "../../../model/format.ts";
import type { BlockPart, CodePart, Span } from "../../../model/page_parts.ts";
import { locationOf, sharingPage } from "../../blocks/attach_expected.ts";
import { expectingSilence, withDoctestOptions } from "../../blocks/doctest_options.ts";
import type { Item } from "../../blocks/page_structure_types.ts";
import { errorOf } from "../../blocks/input_error_to_diagnostic.ts";
import { badPattern, rangeOfLines } from "../../syntaxes/common/split_examples.ts";
import { testcode } from "../../syntaxes/testcode/mod.ts";
import type { LiteralDirective, RstElement } from "./parse_elements.ts";
import { codeIn, indentOf, isBlank } from "./indented_text.ts";
import { addMarkedCode } from "./add_marked_python_blocks.ts";
import { doctestRuns, listingOf } from "./page_structure_for_block_finder.ts";

const TEST_DIRECTIVE = /^(?:doctest|test(?:setup|cleanup|code|output))$/;
const DEFINES_NAME = /^>>> +(?:(?:import|from|def|class|async|with|for)\b|@|[\w.,\[\] ]+=(?!=))/;
/** This group shares its namespace with the other Python blocks of the page. */
const DEFAULT_GROUP = "default";

/** One run of a directive's code. */
interface GroupTest {
  directive: LiteralDirective;
  group: string;
  /** The `testoutput` of a `testcode`. */
  output?: LiteralDirective;
}

const groupsOf = ({ argument }: LiteralDirective): string[] =>
  (argument || DEFAULT_GROUP).split(",").map((name) => name.trim());

/**
 * Sphinx also runs each plain `>>>` block in the default group. lp treats such a block as a directive if the group's
 * directives may depend on it, because they would fail without it.
 */
function withNeededBlocks(elements: readonly RstElement[]): RstElement[] {
  const lastTest = elements.findLastIndex((each) =>
    each.kind === "directive" && /^(?:doctest|testcode)$/.test(each.name) &&
    groupsOf(each).includes(DEFAULT_GROUP)
  );
  return elements.map((each, i) => {
    const isNeeded = i < lastTest && each.kind === "code" && each.isDoctestBlock &&
      each.fence.body.some((line) => DEFINES_NAME.test(line));
    if (!isNeeded) return each;
    const { start, end } = each;
    return { kind: "directive", name: "doctest", argument: "", options: {}, content: each, start, end };
  });
}

export class SphinxTests {
  /** The parts of each directive, from top to bottom. A `doctest` has several if prose stands between its examples. */
  readonly #parts = new Map<LiteralDirective, BlockPart[]>();

  constructor(readonly source: SourceLines, readonly options: ScanOptions) {}

  /** The items of a page, in which the code of these directives is marked. */
  itemsOf(elements: readonly RstElement[]): Item[] {
    const items: Item[] = [];
    for (const element of withNeededBlocks(elements)) {
      if (element.kind !== "directive") {
        items.push(element);
        continue;
      }
      const { name, start, end } = element;
      const parts = addMarkedCode(items, this.#codeOf(element), name);
      if (TEST_DIRECTIVE.test(name)) this.#parts.set(element, parts);
      if (!parts.length) items.push({ kind: "text", start, end });
    }
    return items;
  }

  #codeOf({ name, content, start }: LiteralDirective): CodePart[] {
    if (!content || !TEST_DIRECTIVE.test(name) || name === "testoutput") return [];
    if (content.isDoctestBlock) return [content];
    if (name !== "doctest") return [{ ...content, fence: { ...content.fence, info: "python" } }];
    const { lines } = this.source;
    const spans: { start: number; end: number }[] = [];
    for (const run of doctestRuns(lines, content.bodyStart!, content.end)) {
      const last = spans.at(-1);
      const continues = last && lines.slice(last.end, run.start).every(isBlank) &&
        indentOf(lines[last.start]) === indentOf(lines[run.start]);
      if (continues) last.end = run.end;
      else spans.push({ start: run.start, end: run.end });
    }
    return spans.map((span, i) => ({
      ...codeIn(lines, span, indentOf(lines[span.start]), "pycon"),
      start: i === 0 ? start : span.start,
    }));
  }

  /** The tests of each group, with `testoutput` joined to its code. */
  #groups({ blocks, notes }: Document): GroupTest[][] {
    const directives = [...this.#parts.keys()];
    const names = new Set(directives.flatMap(groupsOf));
    // The page's other Python blocks are in the default group, and may need what is set up for all groups.
    const hasOthers = blocks.some(({ mode, part }) => mode === testcode.mode && part.markedBy !== "format");
    if (names.delete("*") && (hasOthers || !names.size)) names.add(DEFAULT_GROUP);
    const groups = new Map([...names].map((name): [string, GroupTest[]] => [name, []]));
    for (const directive of directives) {
      const own = groupsOf(directive);
      for (const group of own.includes("*") ? names : new Set(own)) {
        const tests = groups.get(group)!;
        const last = tests.findLast(({ directive: { name } }) => name === "doctest" || name === "testcode");
        if (directive.name !== "testoutput") tests.push({ directive, group });
        else if (last?.directive.name !== "testcode") {
          const message =
            `This testoutput is not checked: no testcode of the group "${group}" comes before it`;
          notes.push({ line: this.source.lineOf(directive.start), message });
        } else if (last.output?.options.skipif) tests.push({ ...last, output: directive });
        else last.output = directive;
      }
    }
    return [...groups.values()];
  }

  /** A script as a transcript of one example. */
  #withScript(block: Block, { directive, output }: GroupTest): Block {
    const { source } = this;
    const code = directive.content!;
    const listing = output?.content && listingOf(output.content.fence, output.content.bodyStart!);
    const lines = listing?.body ?? [];
    const location = listing && locationOf(listing, source, this.options.presets);
    const example = {
      cmd: code.fence.body.join("\n"),
      typed: code.fence.body.map((text) => ({ prompt: "", text })),
      params: {},
      isScript: true,
      isSetup: directive.name !== "testcode",
      line: source.lineOf(code.bodyStart!),
      start: 0,
      lines,
      indent: "",
      range: location && rangeOfLines(lines, 0, lines.length, location),
    };
    const { name: notation, traits } = testcode;
    const error = location && badPattern(lines, location.lineOf);
    const transcript = {
      notation,
      traits,
      prompt: "",
      preamble: [],
      examples: error ? [] : [example],
      error,
    };
    return { ...block, body: example.cmd, listing, transcript };
  }

  /** @throws {InputError} For an option that cannot be read. */
  #blockOf(block: Block, test: GroupTest): Block {
    const { directive: { name, options }, group, output } = test;
    const conditions = [options.skipif, output?.options.skipif].filter(Boolean);
    const skipif = conditions.map((condition) => `(${condition}\n)`).join(" or ");
    const made = name === "doctest"
      ? expectingSilence(withDoctestOptions(block, options))
      : withDoctestOptions(this.#withScript(block, test), { options: output?.options.options ?? "", skipif });
    const params = name === "testcleanup" ? { ...made.params, cleanup: true } : made.params;
    if (group === DEFAULT_GROUP) return sharingPage({ ...made, params });
    const cacheKeyExtras = { ...made.cacheKeyExtras, group };
    return sharingPage({ ...made, params, cacheKeyExtras, docScope: { file: this.options.file, id: group } });
  }

  /** Adds notes about code that a reader of these directives may expect to run, but that does not run. */
  #noteIdleCode({ notes, unmarked }: Document): void {
    const { lines, lineOf } = this.source;
    for (const { name, content, start } of this.#parts.keys()) {
      if (content || name === "testoutput") continue;
      const message = `This ${name} has no content, so nothing runs. Its code must follow an empty line`;
      notes.push({ line: lineOf(start), message });
    }
    const line = unmarked.find((line) => lines[line - 1].trimStart().startsWith(">>>"));
    const message =
      'This example has no directive, so it does not run. ".. lp:page examples" runs such examples too';
    if (line) notes.push({ line, message });
  }

  /** The document with the blocks of these directives in their final form, and in the order in which they run. */
  complete(document: Document): Document {
    if (!this.#parts.size) return document;
    this.#noteIdleCode(document);
    const found = new Map(document.blocks.map((block) => [block.part, block]));
    const ownParts = new Set([...this.#parts.values()].flat());
    const others = document.blocks.filter(({ part }) => !ownParts.has(part));
    const placed = others.map((block) => ({ block, position: block.part.start }));
    for (const tests of this.#groups(document)) {
      const spans: Span[] = tests.map(({ directive }) => directive);
      if (tests[0]?.group === DEFAULT_GROUP) {
        for (const { mode, part } of others) if (mode === testcode.mode) spans.push(part);
      }
      const moved: Record<string, number> = {
        testsetup: spans.reduce((least, { start }) => Math.min(least, start), Infinity) - 0.5,
        testcleanup: spans.reduce((most, { end }) => Math.max(most, end), 0) - 0.75,
      };
      for (const test of tests) {
        const { name, start } = test.directive;
        for (const part of this.#parts.get(test.directive)!.filter((part) => found.has(part))) {
          try {
            const position = moved[name] ?? Math.max(start, part.start);
            placed.push({ block: this.#blockOf(found.get(part)!, test), position });
          } catch (error) {
            document.errors.push(errorOf(error, this.source, (test.output ?? test.directive).start));
          }
        }
      }
    }
    return { ...document, blocks: placed.sort((a, b) => a.position - b.position).map(({ block }) => block) };
  }
}
