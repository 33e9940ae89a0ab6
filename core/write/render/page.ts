import { escapeHtml } from "../../base/text/escape.ts";
import type { PagePlace } from "../../model/page_urls.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { BlockPart } from "../../model/page_parts.ts";
import {
  type AssetLists,
  emptyResult,
  fileUrlOf,
  type PageHook,
  type Published,
  RUNNER_HINT,
} from "../../model/result.ts";
import { renderBlock } from "./block.ts";
import type { Flavor } from "./markdown_flavor_interface.ts";
import { runnerHint, runnerName, runnerSource, URL_SCRIPT } from "./runner_copy_and_note.ts";
import { withShownMasked } from "./mask_shown_output.ts";
import { staysAsItIs } from "./show_transcript_as_written.ts";

/** A file that a page needs: one that a block made, or one from an npm package. */
export type PageFile = (Published | { library: string }) & {
  /** Set if the file must be written even for an output format that gets only the files which a page links to. */
  isWanted?: true;
};

/** A page's blocks as markdown, with what they add to the page. URLs of files are still to be resolved. */
export interface RenderedPage {
  page: Page;
  /** The markdown of each block. An `lp:page` line has no entry. */
  results: Map<BlockPart, string>;
  /** The blocks that are written out as the page has them, in place of a result. */
  kept: Set<BlockPart>;
  /** HTML for the start and the end of the content element. */
  header: string;
  footer: string;
  /** Markdown for the end of the page. */
  md: string;
  /**
   * The files that the page needs, by name. A name is relative to the page's folder, or to the site if it starts with
   * `/`.
   */
  files: Map<string, PageFile>;
  hooks: { line: number; hook: PageHook }[];
}

const LIBRARY = /^npm:((?:@[\w.-]+\/)?[\w.-]+@\d[\w.+-]*(?:\/\w[\w.@-]*)+)$/;

/** Returns an asset as HTML. A `.js` or `.css` URL becomes a `<script>` or `<link>` tag. */
function assetHtml(asset: string, files: Map<string, PageFile>): string {
  const [, kind] = /^[^\s<>]+\.(m?js|css)(?:\?[^\s<>]*)?$/.exec(asset) ?? [];
  if (!kind) return asset;
  const name = asset.replace(LIBRARY, "/assets/lp/$1");
  if (name !== asset) files.set(name, { library: asset });
  const url = escapeHtml(name === asset ? asset : fileUrlOf(name));
  if (kind === "css") return `<link rel="stylesheet" href="${url}">`;
  return `<script ${kind === "mjs" ? 'type="module" ' : ""}src="${url}"></script>`;
}

/**
 * Publishes a page's `runner` blocks, and adds the note about `lp run`. The note replaces each `RUNNER_HINT`
 * placeholder. Without one, it goes above the first `runner` block.
 */
function offerRunner(
  { page, outcomes }: EvaluatedPage,
  rendered: RenderedPage,
  flavor: Flavor,
  place?: PagePlace,
): void {
  const { results, files } = rendered;
  const first = place && page.blocks.find(({ params }) => params.runner);
  const hint = first ? runnerHint(place, fileUrlOf(runnerName(place)), flavor) : "";
  const marked = outcomes.filter(({ result }) => String(result?.formatted).includes(RUNNER_HINT));
  for (const { block: { part } } of marked) {
    const withHint = results.get(part)!.replace(RUNNER_HINT, () => hint);
    results.set(part, withHint);
  }
  if (!first) return;
  files.set(runnerName(place), { text: runnerSource(page) });
  if (!place.href) rendered.footer += URL_SCRIPT;
  if (!marked.length) results.set(first.part, `${hint}\n\n${results.get(first.part)}`);
}

/**
 * Renders every block of a page for one target.
 *
 * @param place Undefined for a target that is no site.
 */
export function renderPage(evaluated: EvaluatedPage, flavor: Flavor, place?: PagePlace): RenderedPage {
  const { page, outcomes } = evaluated;
  const results = new Map<BlockPart, string>();
  const files = new Map<string, PageFile>();
  const once = new Map<string, AssetLists>();
  const perBlock: AssetLists[] = [];
  for (const outcome of outcomes) {
    const { block, result = emptyResult() } = outcome;
    results.set(block.part, renderBlock(outcome, flavor));
    for (const [name, file] of Object.entries(result.files ?? {})) files.set(name, file);
    const { image, cast } = outcome.picture ?? {};
    // A site shows terminals as HTML, so it does not need their image files.
    for (const file of [cast, !flavor.rich && image]) {
      if (file) files.set(file.name, { text: file.text, isWanted: true });
    }
    for (const [owner, lists] of Object.entries(result.pageAssets ?? {})) {
      const known = once.get(owner) ?? {};
      for (const spot of ["header", "footer", "md"] as const) {
        known[spot] = [...new Set([...known[spot] ?? [], ...lists[spot] ?? []])];
      }
      once.set(owner, known);
    }
    const isSeen = !block.params.silent && block.part.markedBy !== "hiding";
    if (result.assets && isSeen) perBlock.push(result.assets);
  }
  // Libraries come first, since each block's own script uses them.
  const assetsAt = (spot: keyof AssetLists): string[] =>
    [...once.values(), ...perBlock].flatMap((lists) => lists[spot] ?? []);
  const htmlAt = (spot: keyof AssetLists): string =>
    flavor.rich ? assetsAt(spot).map((asset) => assetHtml(asset, files)).join("\n") : "";
  const hooks = outcomes.flatMap(({ block, hooks = [] }) =>
    hooks.map((hook) => ({ line: block.line, hook }))
  );
  const [header, footer, md] = [htmlAt("header"), htmlAt("footer"), assetsAt("md").join("\n\n")];
  const kept = new Set(
    flavor.rich
      ? []
      : outcomes.filter(({ block, picture }) => staysAsItIs(block) && !picture?.image).map(({ block }) =>
        block.part
      ),
  );
  const rendered = {
    page: flavor.rich ? withShownMasked(evaluated) : page,
    results,
    kept,
    header,
    footer,
    md,
    files,
    hooks,
  };
  offerRunner(evaluated, rendered, flavor, place);
  return rendered;
}
