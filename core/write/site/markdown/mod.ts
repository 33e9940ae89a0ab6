import type { MarkdownIt, Token } from "markdown-it";
// The browser build is one ES module, and loads in a quarter of the time.
import markdownIt from "markdown-it/browser";
import { ICON_CODE, iconSvg } from "../../../base/install/icon_sets.ts";
import type { Diagnostic } from "../../../base/problem.ts";
import type { Params } from "../../../model/value.ts";
import type { Highlighter } from "./highlight.ts";
import { code, languagesIn } from "./code_blocks.ts";
import { containers } from "./admonitions_and_tabs.ts";
import { EXTENSIONS, useExtension } from "./lazy_extensions.ts";
import { anchorHeadings, fillInContents, type Heading } from "./headings.ts";
import { icons, inserted, keys } from "./keys_and_icons.ts";
import { type ParserInput, placeholders } from "./block_placeholders.ts";
import { tables } from "./tables.ts";
import type { ParserEnv } from "./parser_env.ts";
import { OWN_HTML } from "./parser_helpers.ts";

/** A parsed page. Its tokens may be changed before `html` is called. */
export interface ParsedMarkdown {
  tokens: Token[];
  headings: Heading[];
  warnings: Diagnostic[];
  hasMath: boolean;
  html(): string;
}

const ICON_CODES = new RegExp(ICON_CODE, "g");

/** Returns all the text that the parser will read as markdown, plus the opening lines of the fences. */
function markdownIn({ text, placeholders }: ParserInput): string {
  const pieces = placeholders.map((placeholder) =>
    "markdown" in placeholder
      ? placeholder.markdown.replace(/<div class="lp-terminal".*/g, "")
      : "```" + placeholder.info
  );
  return [text, ...pieces].join("\n");
}

/** Parses and renders markdown, with the extensions that authors for MkDocs Material use. */
export class Markdown {
  readonly #md: MarkdownIt;
  readonly #unused = new Set(EXTENSIONS);
  readonly #icons = new Map<string, string | undefined>();
  #dialect?: Promise<void>;

  /** @param listed The extensions that `mkdocs.yml` lists. Undefined if the project is not written for MkDocs. */
  constructor(readonly highlighter: Highlighter, readonly listed?: Record<string, Params>) {
    this.#md = markdownIt({ html: true, linkify: true }).use(containers).use(placeholders).use(
      code,
      highlighter,
    )
      .use(tables).use(keys, listed?.["pymdownx.keys"]).use(inserted).use(icons, this.#icons);
    // A bare "setup.py" must not become a link.
    this.#md.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
    this.#md.renderer.rules[OWN_HTML] = (tokens, i) => tokens[i].content;
  }

  /** Loads the extensions and icons that a text needs. */
  async #prepare(markdown: string): Promise<void> {
    const { listed } = this;
    if (listed) {
      await (this.#dialect ??= import("./python_markdown.ts").then(({ pythonMarkdown }) =>
        pythonMarkdown(this.#md, listed)
      ));
    }
    for (const extension of this.#unused) {
      if (!extension.trigger.test(markdown)) continue;
      this.#unused.delete(extension);
      await useExtension(this.#md, extension);
    }
    for (const [, name] of markdown.matchAll(ICON_CODES)) {
      if (!this.#icons.has(name)) this.#icons.set(name, await iconSvg(name));
    }
  }

  async parse(input: ParserInput): Promise<ParsedMarkdown> {
    await this.#prepare(markdownIn(input));
    const md = this.#md;
    const warnings: Diagnostic[] = [];
    const env = {
      placeholders: input.placeholders,
      hasMath: false,
      warn: ({ map }, message) => void warnings.push({ line: input.lines[map?.[0] ?? 0], message }),
    } satisfies ParserEnv;
    const tokens = md.parse(input.text, env);
    const { Token } = new md.core.State("", md, env);
    const newToken = (content: string): Token => Object.assign(new Token(OWN_HTML, "", 0), { content });
    const headings = anchorHeadings(tokens, newToken);
    if (input.text.includes("[TOC]")) fillInContents(tokens, headings, newToken);
    await this.highlighter.load(languagesIn(tokens));
    const html = (): string => md.renderer.render(tokens, md.options, env);
    return { tokens, headings, warnings, hasMath: env.hasMath, html };
  }
}
