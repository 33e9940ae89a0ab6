import { basename, parse } from "../../base/files/posix_path.ts";
import { type Diagnostic, InputError } from "../../base/problem.ts";
import { escapeHtml } from "../../base/text/escape.ts";
import { relativeUrl } from "../../base/text/urls.ts";
import { type Address, placeOf } from "../../model/page_urls.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { Params } from "../../model/value.ts";
import { commandLanguage, outputLanguage } from "../render/block.ts";
import { materialFlavor } from "../render/material_flavor.ts";
import { type RenderedPage, renderPage } from "../render/page.ts";
import { Terminals } from "../render/terminal_html.ts";
import { resolveFileUrls } from "../render/file_urls.ts";
import { withDrawnFences } from "./diagram_fences.ts";
import { TerminalPlaceholders } from "./terminal_placeholders.ts";
import { type LinkOptions, rewriteLinks, type SiteLink } from "./rewrite_links.ts";
import type { Heading } from "./markdown/headings.ts";
import type { Markdown } from "./markdown/mod.ts";
import { parserInputOf } from "./markdown/block_placeholders.ts";
import { addMathStyle } from "./math_style.ts";

/** A page's content as HTML, with what the rest of the site needs to know of it. */
export interface HtmlPage extends Address {
  rendered: RenderedPage;
  title: string;
  frontMatter: Params;
  html: string;
  headings: Heading[];
  links: SiteLink[];
  warnings: Diagnostic[];
}

/** Turns a file name into a title: `getting-started` becomes "Getting started". */
export function titleOfName(name: string): string {
  const words = name.replace(/[-_]+/g, " ").trim() || name;
  return words === words.toLowerCase() ? words.charAt(0).toUpperCase() + words.slice(1) : words;
}

async function frontMatterOf({ parts: [first], lines }: Page, warnings: Diagnostic[]): Promise<Params> {
  if (first?.kind !== "front-matter") return {};
  try {
    return (await import("../../read/project/yaml.ts")).frontMatterOf(first, lines);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push({ line: (error.line ?? 0) + 1, message: `The front matter is left out. ${error.message}` });
    return {};
  }
}

/** Turns an evaluated page into HTML. */
export async function htmlPageOf(
  source: EvaluatedPage,
  markdown: Markdown,
  options: Omit<LinkOptions, "docsPath">,
): Promise<HtmlPage> {
  const evaluated = await withDrawnFences(source, options.project);
  const { page, outcomes } = evaluated;
  const { docsPath } = page;
  const address = options.addresses.of(docsPath);
  const { highlighter } = markdown;
  await highlighter.load(
    outcomes.flatMap(({ block, result }) =>
      result?.lang ? [outputLanguage(block, result)!, "bash"] : [commandLanguage(block)]
    ),
  );

  const place = placeOf(address, options.project.config);
  const terminals = new Terminals(place, { escape: escapeHtml, highlight: highlighter.highlight });
  const placeholders = new TerminalPlaceholders();
  const rendered = renderPage(
    evaluated,
    materialFlavor((view) => placeholders.placeholderFor(terminals.html(view))),
    place,
  );
  terminals.addTo(rendered);

  const input = parserInputOf(rendered);
  const { tokens, headings, warnings, hasMath, html } = await markdown.parse(input);
  const links = rewriteLinks(tokens, input.lines, { ...options, docsPath });
  const frontMatter = await frontMatterOf(page, warnings);
  const { dir, name } = parse(docsPath);
  const fallback = !options.addresses.isIndex(docsPath) ? name : basename(dir) || "Home";
  const title = String(
    frontMatter.title ?? (headings.find(({ level }) => level === 1)?.text || titleOfName(fallback)),
  );
  const body = placeholders.restore(html());
  if (hasMath) await addMathStyle(rendered);
  const content = [rendered.header, body, rendered.footer].filter(Boolean).join("\n");
  return {
    ...address,
    // The results are already in the HTML, so they are dropped to save memory.
    rendered: { ...rendered, results: new Map() },
    title,
    frontMatter,
    html: resolveFileUrls(content, rendered, ({ path }) => relativeUrl(address.file, path)),
    headings,
    links,
    warnings,
  };
}
