import { relativeUrl } from "../../base/text/urls.ts";
import { Addresses, placeOf } from "../../model/page_urls.ts";
import type { Evaluation } from "../../model/outcome.ts";
import { docsPathOf, type Sources } from "../../model/source_files.ts";
import { renderForHost } from "../render/for_site_generator.ts";
import { resolveFileUrls } from "../render/file_urls.ts";
import { Blacklist } from "./blacklist.ts";
import { withoutContainers } from "./admonitions_to_gfm.ts";
import { inFormat } from "./convert_results_to_format.ts";
import { markdownForMkdocs, markdownOf } from "./page_to_markdown.ts";
import type { OutputFiles } from "./write_output_folder.ts";
import { addPageFiles, contentOf } from "./add_page_assets.ts";

/**
 * Lists the output of `lp build --format mkdocs` or `--format gfm`: each page as markdown with its results, and the
 * files that the pages need. Each file has the same relative path as its source.
 */
export async function markdownOutput(
  { project, pages, log }: Evaluation,
  sources: Sources,
  asked: "mkdocs" | "gfm",
): Promise<OutputFiles> {
  const { config } = project;
  const addresses = new Addresses(pages.map(({ page }) => page.docsPath), config.use_directory_urls ?? true);
  const output: OutputFiles = new Map(
    sources.files.map((source) => [docsPathOf(sources, source), { source }]),
  );
  for (const evaluated of pages) {
    const { file: source, docsPath, path: page, blocks, format: pageFormat } = evaluated.page;
    // MkDocs reads only plain markdown. A page in another format therefore gets GitHub's markup.
    const isPlainMarkdown = !pageFormat.converter;
    const format = isPlainMarkdown ? asked : "gfm";
    const address = addresses.of(docsPath);
    const rendered = renderForHost(evaluated, format, { ...placeOf(address, config), copyEnding: ".txt" });
    for (const { line } of rendered.hooks) {
      log.warn({
        page,
        line,
        message: `The block's post-page hook needs HTML, and is left out of --format ${asked}`,
      });
    }
    addPageFiles(output, rendered, format === "gfm");
    const text = format === "mkdocs"
      ? markdownForMkdocs(rendered)
      : markdownOf(await inFormat(rendered, pageFormat));
    const markdown = resolveFileUrls(text, rendered, ({ path, file, inMarkdown }) => {
      if (!output.has(path)) output.set(path, { source, content: () => contentOf(file) });
      return relativeUrl(inMarkdown || format === "gfm" ? docsPath : address.file, path);
    });
    output.set(docsPath, {
      source,
      content: () =>
        format === "gfm" && blocks.length && isPlainMarkdown
          ? withoutContainers(markdown, rendered.kept)
          : markdown,
    });
  }
  for (const hit of Blacklist.of(project)?.searchFiles(output) ?? []) log.error(hit);
  return output;
}
