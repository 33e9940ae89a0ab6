/** Renders pages for a "host": another site generator, which converts the markdown to HTML itself. */
import { escapeMarkdown } from "../../base/text/escape.ts";
import type { PagePlace } from "../../model/page_urls.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import { fileUrlOf } from "../../model/result.ts";
import copyStyle from "./copy_button.css" with { type: "text" };
import copyScript from "./copy_button.js" with { type: "text" };
import type { Flavor, TerminalView } from "./markdown_flavor_interface.ts";
import { consoleFence, GFM } from "./gfm_flavor.ts";
import hostStyle from "./host.css" with { type: "text" };
import { materialFlavor } from "./material_flavor.ts";
import { type RenderedPage, renderPage } from "./page.ts";
import resultsStyle from "./results.css" with { type: "text" };
import { Terminals } from "./terminal_html.ts";

/** `mkdocs`: Material's tabs and admonitions. `html`: CommonMark with raw HTML. `gfm`: no HTML that GitHub drops. */
export type HostFlavor = "mkdocs" | "html" | "gfm";

const STYLESHEET = "/assets/lp/results.css";
const COPY_SCRIPT = "/assets/lp/copy.js";

function htmlFlavor(view: (view: TerminalView) => string): Flavor {
  let sets = 0;
  return {
    ...materialFlavor(view),
    tabs(tabs) {
      const set = `lp-tabs-${++sets}`;
      const tab = ([title, content]: [string, string], i: number): string =>
        `<input type="radio" name="${set}" id="${set}-${i}"${i ? "" : " checked"} />` +
        `<label for="${set}-${i}">${
          escapeMarkdown(title)
        }</label><div class="lp-tab">\n\n${content}\n\n</div>`;
      return `<div class="lp-tabs">${tabs.map(tab).join("")}</div>`;
    },
    note: (title, content, kind) =>
      `<details class="lp-note"${kind === "closed" ? "" : " open"}><summary>${
        escapeMarkdown(title)
      }</summary>\n\n${content}\n\n</details>`,
  };
}

/** Renders a page's blocks for a host, with the stylesheet that they need among its files. */
export function renderForHost(evaluated: EvaluatedPage, name: HostFlavor, place: PagePlace): RenderedPage {
  if (name === "gfm") return renderPage(evaluated, GFM);
  const terminals = new Terminals(place, { escape: escapeMarkdown });
  // Without colour there is no need for HTML, and the host's own code blocks fit in best.
  const view = (view: TerminalView): string =>
    view.show === "terminal" || view.fetch || view.isTranscript ? terminals.html(view) : consoleFence(view);
  const rendered = renderPage(evaluated, (name === "mkdocs" ? materialFlavor : htmlFlavor)(view), place);
  terminals.addTo(rendered);
  if (rendered.results.values().some((markdown) => markdown.includes('"lp-terminal" data-transcript'))) {
    rendered.files.set(COPY_SCRIPT, { text: copyScript });
    rendered.footer += `<script src="${fileUrlOf(COPY_SCRIPT)}"></script>`;
  }
  if (rendered.results.values().some((markdown) => markdown.includes('class="lp-'))) {
    rendered.files.set(STYLESHEET, { text: resultsStyle + copyStyle + hostStyle });
    rendered.header = `<link rel="stylesheet" href="${fileUrlOf(STYLESHEET)}">\n${rendered.header}`.trimEnd();
  }
  return rendered;
}
