import { lazy } from "../../base/lazy.ts";
import type { Format } from "../../model/options.ts";
import type { Draft } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import type { Replacer } from "./replace.ts";
import type { Table } from "./table.ts";

const loadSnippets = lazy<typeof import("../snippets/snippets.ts")>("../snippets/snippets.ts", import.meta);
const loadReplace = lazy<typeof import("./replace.ts")>("./replace.ts", import.meta);

/** Changes pages before their blocks are found: snippets first, then replacements. Each loads only when needed. */
export class Preprocessor implements AsyncDisposable {
  #replacer?: Replacer;

  /** @param format What the pages are to become. */
  constructor(readonly project: Project, readonly table: Table | undefined, readonly format: Format) {}

  readonly apply = async (draft: Draft): Promise<Draft> => {
    const has = (text: string): boolean => draft.lines.some((line) => line.includes(text));
    if (has("-8<-")) draft = (await loadSnippets()).withSnippets(draft, this.project);
    if (!this.table && !has("srcref")) return draft;
    this.#replacer ??= new (await loadReplace()).Replacer(this.project, this.table?.entries, this.format);
    return this.#replacer.apply(draft);
  };

  async [Symbol.asyncDispose](): Promise<void> {
    await this.table?.[Symbol.asyncDispose]?.();
  }
}
