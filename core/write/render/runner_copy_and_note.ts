/**
 * For a page with `runner` blocks, makes the copy that `lp run` downloads, and the note that shows readers the command.
 */
import { escapeHtml, fence, shellQuote } from "../../base/text/escape.ts";
import type { PagePlace } from "../../model/page_urls.ts";
import type { Page } from "../../model/page.ts";
import type { Flavor } from "./markdown_flavor_interface.ts";
import fillInUrl from "./fill_in_page_url.js" with { type: "text" };

/** The name of the published copy, beside the page's HTML. */
export function runnerName({ file, copyEnding = ".md" }: PagePlace): string {
  return `/${file.replace(/(^|\/)index\.html$/, "$1").replace(/\.html$/, ".")}runner${copyEnding}`;
}

/** The text of the page without the blocks that lack `runner`. Readers are not meant to run those. */
export function runnerSource({ parts, blocks, lines }: Page): string {
  const others = new Set(blocks.filter(({ params }) => !params.runner).map(({ part }) => part));
  const kept = parts.filter((part) =>
    part.kind !== "front-matter" && !(part.kind === "block" && others.has(part))
  );
  const isByConfig = blocks.some(({ params, pageParams: written }) => params.runner && !written.runner);
  return [
    ...isByConfig ? ["`lp:page runner`"] : [],
    ...blocks.some(({ part, pageParams: written }) => part.markedBy === "nothing" && !written.transcripts)
      ? ["`lp:page transcripts`"]
      : [],
    ...kept.map(({ start, end }) => lines.slice(start, end).join("\n")),
  ].join("\n");
}

export const URL_SCRIPT = `<script>${fillInUrl}</script>`;

/**
 * Returns a collapsed note with the `lp run` command. `sourceUrl` is the link by which `lp run` finds the page's copy.
 */
export function runnerHint({ href }: PagePlace, sourceUrl: string, flavor: Flavor): string {
  const address = href ? (/^[\w:/.%-]+$/.test(href) ? href : shellQuote(href)) : "PAGE_URL";
  const content = [
    "With lp installed, this walks you through the page's steps. It shows each one, and asks before it runs it.",
    fence(`lp run ${address}`, "bash"),
    `<span data-lp-runner="${escapeHtml(sourceUrl)}"></span>`,
  ];
  return flavor.note("Run this page on your machine", content.join("\n\n"), "closed");
}
