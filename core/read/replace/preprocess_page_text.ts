import { isInside } from "../../base/files/fs.ts";
import type { OutputFormat } from "../../model/options.ts";
import type { Draft } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { extensionsOf, pluginsOf } from "../../model/read_mkdocs_plugin_options.ts";
import type { Scanner } from "../formats/markdown/edit_draft_lines.ts";
import type { Replacer } from "./replace.ts";
import type { ReplacementTable } from "./replacement_table_types.ts";

/** The output that the pages are prepared for. */
export interface PreprocessTarget {
  format: OutputFormat;
  /** Whether MkDocs processes the output. If so, it applies macros and `auto_append` itself. */
  feedsMkdocs: boolean;
}

/**
 * Changes the text of pages before their blocks are found. It applies macros, includes and snippets in the same order
 * as MkDocs, and then replacements. The code for each is loaded only when a page needs it.
 */
export class Preprocessor implements AsyncDisposable {
  #replacer?: Replacer;
  /** Maps each note about the config to the one page on which it is reported. */
  readonly #noted = new Map<string, string>();

  constructor(
    readonly project: Project,
    readonly table: ReplacementTable | undefined,
    readonly target: PreprocessTarget,
  ) {}

  readonly apply = async (draft: Draft, scan: Scanner): Promise<Draft> => {
    const { project, target: { format, feedsMkdocs } } = this;
    const has = (text: string): boolean => draft.lines.some((line) => line.includes(text));
    // MkDocs never sees a README beside the docs folder.
    const config = isInside(project.docs ?? project.root, draft.file) ? project.config : {};
    const { macros } = pluginsOf(config);
    const { markdown_include: includes, "pymdownx.snippets": snippets } = extensionsOf(config);
    if (macros && !feedsMkdocs) {
      draft = await (await import("./mkdocs_macros.ts")).withMacros(draft, project, macros, scan);
    }
    if (includes && has("{!")) {
      draft = await (await import("./markdown_include.ts")).withIncludes(draft, project, includes, scan);
    }
    if (has("-8<-")) draft = (await import("../snippets/snippets.ts")).withSnippets(draft, project);
    if (snippets?.auto_append && !feedsMkdocs) {
      draft = (await import("../snippets/snippets.ts")).withAppended(
        draft,
        project,
        snippets,
        (text) => this.#noteOnce(draft, text),
      );
    }
    if (!this.table && !has("srcref")) return draft;
    this.#replacer ??= new (await import("./replace.ts")).Replacer(project, this.table?.entries, format);
    return this.#replacer.apply(draft);
  };

  #noteOnce({ file, notes }: Draft, message: string): void {
    if (!this.#noted.has(message)) this.#noted.set(message, file);
    if (this.#noted.get(message) === file) notes.push({ line: 0, message });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.table?.[Symbol.asyncDispose]?.();
  }
}
