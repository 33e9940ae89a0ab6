import type { Options } from "../../mod.ts";
import type { Project } from "./project.ts";

/** Tests one page for each text in a single run, and returns the result of each. */
export async function tryPages(p: Project, pages: string[], options: Options = {}) {
  const nameOf = (i: number) => `docs/${1000 + i}.md`;
  p.write(Object.fromEntries(pages.map((page, i) => [nameOf(i), page])));
  const report = await p.test({ paths: pages.map((_, i) => nameOf(i)), ...options });
  return pages.map((_, i) => {
    const of = <T extends { page: string }>(items: T[]) => items.filter(({ page }) => page === nameOf(i));
    const blocks = of(report.blocks);
    const errors = [
      ...of(report.errors).map((e) => `${e.line}: ${e.message}`),
      ...blocks.flatMap((b) => b.error ? `${b.errorLine}: ${b.error}` : []),
    ];
    return {
      error: errors.join("\n"),
      warnings: of(report.warnings),
      notes: of(report.notes),
      blocks,
      outputs: blocks.map((b) => b.output),
    };
  });
}
