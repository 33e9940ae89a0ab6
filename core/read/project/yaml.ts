import {
  constructFromEvents,
  type Event,
  EVENT_ID,
  getScalarValue,
  parseEvents,
  YAMLException,
} from "js-yaml";
import { InputError } from "../../base/problem.ts";
import type { Part } from "../../model/page_parts.ts";
import { isDict, type Params, type Value } from "../../model/value.ts";
import { schemaWith } from "./yaml_tags.ts";

interface Parsed {
  /** The text that was parsed, to which the offsets in the events refer. Its line numbers are those of the original. */
  source: string;
  events: Event[];
}

/** The tab widths to try, the likeliest first. At a width of 2, a key one tab below `- key:` would be its sibling. */
const TAB_WIDTHS = [4, 2, 8];

function withPlainSpaces(text: string, tabWidth: number): string {
  return text.replace(
    /^[ \t\u00a0]+|(?<=[:-])\u00a0/gm,
    (space) => space.replaceAll("\t", " ".repeat(tabWidth)).replaceAll("\u00a0", " "),
  );
}

/**
 * Parses YAML as leniently as PyYAML, which accepts any indent inside brackets and quotes. An example is a closing `]`
 * in the same column as its key.
 */
function parseWithAnyIndent(text: string): Parsed {
  const lines = text.split("\n");
  const deepest = lines.reduce((depth, line) => Math.max(depth, /^[ -]*/.exec(line)![0].length), 0);
  for (let mended = -1;;) {
    const source = lines.join("\n");
    try {
      return { source, events: parseEvents(source, {}) };
    } catch (error) {
      const line = error instanceof YAMLException && error.reason === "deficient indentation"
        ? error.mark?.line
        : undefined;
      if (line === undefined || line <= mended) throw error;
      lines[line] = " ".repeat(deepest + 1) + lines[line];
      mended = line;
    }
  }
}

function tryParse(text: string): Parsed | undefined {
  try {
    return parseWithAnyIndent(text);
  } catch { /* The error of the text as it was given is the one nearest to the mistake. */ }
}

/** YAML forbids tabs and no-break spaces in an indent. lp accepts them where they have only one possible meaning. */
function parseWithAnySpaces(text: string): Parsed | undefined {
  const readings = TAB_WIDTHS.flatMap((width) => tryParse(withPlainSpaces(text, width)) ?? []);
  const shapes = new Set(readings.map(({ events }) => events.map(({ type }) => type).join()));
  if (shapes.size <= 1 || !/^[ \u00a0]+[^\s#]/m.test(text)) return readings[0];
  throw new InputError(
    "Cannot read the YAML: what is nested in what depends on the width of a tab. Indent with spaces",
    text.split("\n").findIndex((line) => /^ *\t/.test(line)) + 1,
  );
}

function parse(text: string): Parsed {
  try {
    return { source: text, events: parseEvents(text, {}) };
  } catch (error) {
    const mended = tryParse(text) ?? parseWithAnySpaces(text);
    if (mended) return mended;
    throw error;
  }
}

/**
 * Reads YAML as MkDocs does. An empty text is null.
 *
 * @throws {InputError} With the line of the mistake.
 */
export function parseYaml(text: string, env: Record<string, string> = {}): Value {
  try {
    const { source, events } = parse(text);
    // As in PyYAML, the last of two equal keys wins.
    return constructFromEvents(events, { source, schema: schemaWith(env), json: true })[0] as Value ?? null;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    throw new InputError(`Cannot read the YAML: ${error.reason}`, (error.mark?.line ?? 0) + 1);
  }
}

/** Returns the line of the nested key at `path` in valid YAML. The items of a list on the way are searched too. */
export function lineOfKey(text: string, path: readonly string[]): number | undefined {
  const { source, events } = parse(text);
  const open: { isMapping: boolean; children: number; key?: string }[] = [];
  let offset: number | undefined;
  for (const event of events) {
    const parent = open.at(-1);
    if (event.type === EVENT_ID.POP) open.pop();
    else if (parent?.isMapping && parent.children++ % 2 === 0 && event.type === EVENT_ID.SCALAR) {
      parent.key = getScalarValue(source, event);
      if (open.flatMap(({ key }) => key ?? []).join("\n") === path.join("\n")) offset = event.valueStart;
    } else if (event.type !== EVENT_ID.SCALAR && event.type !== EVENT_ID.ALIAS) {
      open.push({ isMapping: event.type === EVENT_ID.MAPPING, children: 0 });
    }
  }
  return offset === undefined ? undefined : source.slice(0, offset).split("\n").length;
}

/**
 * Parses a page's front matter, if it has any.
 *
 * @throws {InputError} Its line counts from the line below the opening dashes.
 */
export function frontMatterOf(first: Part | undefined, lines: readonly string[]): Params {
  const content = first?.kind === "front-matter" ? parseYaml(lines.slice(1, first.end - 1).join("\n")) : {};
  return isDict(content) ? content : {};
}
