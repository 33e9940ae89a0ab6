import { InputError, messageOf } from "../../base/problem.ts";
import { indent } from "../../base/text/escape.ts";
import type { OutputFormat } from "../../model/options.ts";
import type { Draft } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { isDict } from "../../model/value.ts";
import { optionOf } from "../project/mdreplace_config.ts";
import { admonitionLine, builtInEntries } from "./built_in_replacements.ts";
import {
  alignment,
  type DraftLine,
  linesIn,
  linesOf,
  partsOf,
  withLines,
} from "../formats/markdown/edit_draft_lines.ts";
import { SourceLinks } from "./link_to_source_code.ts";
import type { ReplaceContext, ReplacementEntries } from "./replacement_table_types.ts";

interface Rule {
  /** The text to replace. */
  key: string;
  value: unknown;
  /** Whether the rule also applies inside fenced blocks. */
  everywhere: boolean;
}

type Side = "head" | "foot";

/** The state of one page while its replacements are applied. */
interface PageEdit {
  draft: Draft;
  context: Omit<ReplaceContext, "line">;
  /** The texts that rules add above and below the page. The same text is added only once. */
  added: Record<Side, Set<string>>;
}

function textOfValue(value: unknown): string {
  if (Array.isArray(value)) return value.map(textOfValue).join("\n");
  if (isDict(value)) throw new TypeError('expected text, a list of lines, or a dict with "line"');
  return String(value ?? "").replace(/\r\n?/g, "\n");
}

/** Replaces every `key` in a text. The further lines of a value start at the key's column. */
function substitute(text: string, key: string, value: string): string {
  const [first, ...more] = value.split("\n");
  if (!more.length) return text.split(key).join(value);
  return text.split(key).reduce((before, after) =>
    `${before}${first}\n${indent(more.join("\n"), alignment(before))}${after}`
  );
}

/** Splits texts into lines, with an empty line before and after each text. */
function asParagraphs(texts: readonly string[], number: number): DraftLine[] {
  return texts.filter(Boolean).flatMap((text) => ["", ...text.split("\n"), ""]).map((text) => ({
    text,
    number,
  }));
}

/** Applies a table of replacements to pages, before their blocks are found. */
export class Replacer {
  readonly #rules: Rule[] = [];
  /** The values of `:head:` and `:foot:`. */
  readonly #sides: Partial<Record<Side, unknown>> = {};
  readonly #links: SourceLinks;

  /** @param entries The table. It is undefined for a project without one, where only `srcref` is replaced. */
  constructor(
    readonly project: Project,
    entries: ReplacementEntries | undefined,
    readonly format: OutputFormat,
  ) {
    const separator = optionOf(project, "separator") ?? ":";
    this.#links = new SourceLinks(project, separator, format);
    for (
      const [written, value] of new Map(entries && [...builtInEntries(project.config, format), ...entries])
    ) {
      const [, bare, name, all] = /^(!?)(.*?)(:all:)?$/s.exec(String(written))!;
      if (written === ":head:" || written === ":foot:") {
        this.#sides[written === ":head:" ? "head" : "foot"] = value;
      } else if (name) {
        this.#rules.push({ key: bare ? name : separator + name + separator, value, everywhere: !!all });
      }
    }
  }

  async #applyRule(
    { key, value }: Pick<Rule, "key" | "value">,
    line: string,
    edit: PageEdit,
  ): Promise<string> {
    let result = typeof value === "function" ? await value({ ...edit.context, line }) : value;
    if (isDict(result) && isDict(result.admonition)) {
      result = await admonitionLine(result.admonition, key, line, this.format);
    }
    if (!isDict(result) || !("line" in result)) return substitute(line, key, textOfValue(result));
    if (result.markdown_header) edit.added.head.add(textOfValue(result.markdown_header));
    if (result.markdown_footer) edit.added.foot.add(textOfValue(result.markdown_footer));
    return textOfValue(result.line);
  }

  /** Applies either the rules that have `everywhere` set, or the other rules and `srcref`. */
  async #replaceIn(lines: readonly DraftLine[], everywhere: boolean, edit: PageEdit): Promise<DraftLine[]> {
    const { warnings, includes } = edit.draft;
    const rules = this.#rules.filter((rule) => rule.everywhere === everywhere);
    const replaced: DraftLine[] = [];
    for (let { text, number } of lines) {
      for (const rule of rules) {
        if (!text.includes(rule.key)) continue;
        text = await this.#applyRule(rule, text, edit).catch((error) => {
          throw new InputError(`Cannot replace "${rule.key}": ${messageOf(error)}`, number);
        });
      }
      if (!everywhere && text.includes("srcref")) {
        const warn = (message: string): void => void warnings.push({ line: number, message });
        text = this.#links.resolve(text, warn, (file) => includes.push(file));
      }
      for (const line of text.split("\n")) replaced.push({ text: line, number });
    }
    return replaced;
  }

  /** Applies all rules. If the text cannot be split into prose and blocks, only the rules with `everywhere` apply. */
  async #replaceAll(written: readonly DraftLine[], edit: PageEdit): Promise<DraftLine[]> {
    const lines = await this.#replaceIn(written, true, edit);
    const parts = partsOf(lines);
    if (!parts) return lines;
    const pieces: DraftLine[][] = [];
    for (const part of parts) {
      const own = linesIn(part, lines);
      pieces.push(part.kind === "prose" ? await this.#replaceIn(own, false, edit) : own);
    }
    return pieces.flat();
  }

  /** The lines of `:head:` or `:foot:`. Messages report them at line `number` of the author's file. */
  async #linesAt(side: Side, number: number, edit: PageEdit): Promise<DraftLine[]> {
    const key = `:${side}:`;
    const text = await this.#applyRule({ key, value: this.#sides[side] }, key, edit).catch((error) => {
      throw new InputError(`Cannot add "${key}": ${messageOf(error)}`, number);
    });
    return this.#replaceAll(asParagraphs([text], number), edit);
  }

  async apply(draft: Draft): Promise<Draft> {
    const { file, path, docsPath } = draft;
    const edit: PageEdit = {
      draft,
      context: {
        page: { file, path, docsPath },
        config: this.project.config,
        markdown: draft.lines.join("\n"),
      },
      added: { head: new Set(), foot: new Set() },
    };
    const lines = await this.#replaceAll(linesOf(draft), edit);
    const parts = partsOf(lines);
    if (!parts) return withLines(draft, lines);
    const start = parts[0]?.kind === "front-matter" ? parts[0].end : 0;
    const last = lines.at(-1)?.number ?? 1;
    const head = await this.#linesAt("head", 1, edit);
    const foot = await this.#linesAt("foot", last, edit);
    return withLines(draft, [
      ...lines.slice(0, start),
      ...head,
      ...asParagraphs([...edit.added.head], 1),
      ...lines.slice(start),
      ...foot,
      ...asParagraphs([...edit.added.foot], last),
    ]);
  }
}
