/** `{{ name }}`, for projects with MkDocs' macros plugin. Values are filled in, and no template is run. */
import { InputError } from "../../base/problem.ts";
import { escapeRegExp } from "../../base/text/escape.ts";
import type { Document } from "../../model/scanned_document.ts";
import type { Draft } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { isDict, type Params } from "../../model/value.ts";
import { matcherOf } from "../project/exclude_docs.ts";
import { switchOf } from "../../model/read_mkdocs_plugin_options.ts";
import { frontMatterOf } from "../project/yaml.ts";
import { textOfExpression } from "./jinja_expression.ts";
import {
  blockLinesOf,
  type DraftLine,
  linesOf,
  type Scanner,
  withLines,
} from "../formats/markdown/edit_draft_lines.ts";

const DELIMITERS = { variable: ["{{", "}}"], block: ["{%", "%}"], comment: ["{#", "#}"] };

/**
 * A pattern for Jinja tags, with a named group for each kind. The group `open` matches the start of a tag that
 * continues on a later line.
 */
function tagPattern(options: Params): RegExp {
  const marks = Object.entries(DELIMITERS).map(([kind, usual]) => [
    kind,
    ...["start", "end"].map((side, i) =>
      escapeRegExp(String(options[`j2_${kind}_${side}_string`] || usual[i]))
    ),
  ]);
  const tags = marks.map(([kind, start, end]) =>
    kind === "variable"
      ? String.raw`${start}(?<variable>\s*(?:"[^"]*"|'[^']*')\s*|(?:(?!${start}).)*?)${end}`
      : `${start}(?<${kind}>(?:(?!${start}).)*?)${end}`
  );
  return new RegExp(
    String.raw`${tags.join("|")}|(?<open>(?:${marks.map(([, start]) => start).join("|")})(?=[\s-]|$))`,
    "g",
  );
}

function metaOf({ parts: [first] }: Document, { lines }: Draft): Params {
  try {
    return frontMatterOf(first, lines);
  } catch (error) {
    // Building the site already warns of invalid front matter.
    if (error instanceof InputError) return {};
    throw error;
  }
}

function isRendered({ docsPath }: Draft, meta: Params, options: Params): boolean {
  return switchOf(meta.render_macros) ?? (!switchOf(meta.ignore_macros) &&
    (switchOf(options.render_by_default) !== false ||
      matcherOf(String(options.force_render_paths ?? ""))(docsPath, false)));
}

function variablesOf({ config }: Project, meta: Params): Params {
  const extra = isDict(config.extra) ? config.extra : {};
  // MkDocs ends this address with a slash.
  const address: Params = config.site_url ? { site_url: config.site_url.replace(/\/?$/, "/") } : {};
  return {
    ...extra,
    extra,
    config: { ...config, ...address },
    page: { meta, title: meta.title ?? null },
    ...meta,
  };
}

/** Expands the tags of one page, from top to bottom. */
class MacroExpander {
  /** The tags that lp cannot expand, and leaves as they are. */
  readonly unexpanded: DraftLine[] = [];
  #isRaw = false;

  constructor(readonly tags: RegExp, readonly variables: Params) {}

  #textOf(inside: string): string | undefined {
    return textOfExpression(inside.replace(/^[-+]|[-+]$/g, "").trim(), this.variables);
  }

  #replace({ variable, block, comment }: Record<string, string | undefined>): string | undefined {
    if (variable !== undefined) return this.#textOf(variable);
    if (comment !== undefined) return "";
    // Once the page assigns a variable with `set` or `for`, the config's value for it no longer applies.
    const [, names = ""] = /^[-+]?\s*(?:set|for)\s+(\w+(?:\s*,\s*\w+)*)/.exec(block ?? "") ?? [];
    for (const name of names.split(",")) delete this.variables[name.trim()];
  }

  fill({ text, number }: DraftLine): DraftLine[] {
    const filled = text.replace(this.tags, (tag: string, ...rest) => {
      const groups = rest.at(-1);
      if (groups.block?.replace(/[-+\s]/g, "") === (this.#isRaw ? "endraw" : "raw")) {
        this.#isRaw = !this.#isRaw;
        return "";
      }
      const value = this.#isRaw ? tag : this.#replace(groups);
      if (value === undefined) this.unexpanded.push({ text: tag, number });
      return value ?? tag;
    });
    return filled.split("\n").map((text) => ({ text, number }));
  }

  /** The first tag on a line that stands for a value. */
  valueTagIn(text: string): string | undefined {
    if (this.#isRaw) return undefined;
    return text.matchAll(this.tags).find(({ groups }) => this.#textOf(groups!.variable ?? "") !== undefined)
      ?.[0];
  }
}

/**
 * Fills values into a page's prose and shown code. Blocks and their output stay as they are.
 *
 * @param options The options of the macros plugin in the config.
 */
export async function withMacros(
  draft: Draft,
  project: Project,
  options: Params,
  scan: Scanner,
): Promise<Draft> {
  const tags = tagPattern(options);
  if (!draft.lines.some((line) => line.search(tags) >= 0)) return draft;
  const found = await scan(draft);
  const meta = metaOf(found, draft);
  if (!found.parts.length || !isRendered(draft, meta, options)) return draft;
  const isBlock = blockLinesOf(found, draft.lines.length);
  const start = found.parts[0].kind === "front-matter" ? found.parts[0].end : 0;
  const commands = new Map(found.blocks.map(({ part, body }) => [part.start, String(body)]));
  const expander = new MacroExpander(tags, variablesOf(project, meta));
  const lines = linesOf(draft).flatMap((line, i) => {
    const tag = commands.has(i) && expander.valueTagIn(commands.get(i)!);
    if (tag) {
      draft.notes.push({ line: line.number, message: `"${tag}" is not filled in, since it is in a block` });
    }
    return i < start || isBlock[i] ? [line] : expander.fill(line);
  });
  const [first, ...more] = expander.unexpanded;
  if (first) {
    draft.notes.push({
      line: first.number,
      message:
        `The Jinja "${first.text}" stays as it is${more.length ? `, and ${more.length} more below` : ""}. ` +
        "lp fills in only values from the config, extra and the front matter. With its MkDocs adapter, all of it works",
    });
  }
  return withLines(draft, lines);
}
