/** Makes the markup and the assets for a diagram that the reader's browser draws with `diagrams.js`. */
import { type Context, escapeMarkdown, type Result } from "../../core/contract/mod.ts";
import style from "./diagrams.css" with { type: "text" };
import runtime from "./diagrams.js" with { type: "text" };

export interface BrowserDiagram {
  /** The name under which `script` registers with `lpDiagrams`. */
  kind: string;
  script: string;
  /** Assets that `script` needs. */
  libraries: string[];
  /** The diagram's text. It is visible until the diagram is drawn, without JavaScript, and below an error. */
  source: string;
  /** Given to `script` beside the source. Default: nothing. */
  settings?: object;
  /** Markdown to show instead where no script runs, as on GitHub. */
  gfm: string;
}

/**
 * The result for such a diagram. Its markup has no id, so one block can draw any number of diagrams. The markup is a
 * single line without markdown syntax, so it survives inside any container of any site generator.
 */
export async function drawnInBrowser({ lp }: Context, drawing: BrowserDiagram): Promise<Result> {
  const { kind, script, libraries, source, settings, gfm } = drawing;
  const data = settings ? ` data-settings="${escapeMarkdown(JSON.stringify(settings))}"` : "";
  const header = [
    await lp.publish("/assets/lp/diagrams.css", style),
    await lp.publish("/assets/lp/diagrams.js", runtime),
  ];
  return {
    res: source,
    formatted: `<div class="lp-diagram" data-diagram="${kind}"${data}>` +
      `<pre class="lp-diagram-source">${escapeMarkdown(source)}</pre></div>`,
    gfm,
    page_assets: {
      mode: { diagrams: { header } },
      footer: [...libraries, await lp.publish(`/assets/lp/${kind}.js`, script)],
    },
  };
}

const idAttribute = (id: string): string => `data-lp-embed="${id.replace(/[^\w-]/g, "_")}"`;

/** Adds an attribute to a diagram's markup, by which {@link withSource} finds it later. */
export function withDiagramId(markup: string, id: string): string {
  return markup.replace(" data-diagram=", ` ${idAttribute(id)}$&`);
}

/** Replaces the text of the diagram with this id in a finished page. Post-page hooks use it. */
export async function withSource(html: string, id: string, source: string): Promise<string> {
  const attribute = html.indexOf(idAttribute(id));
  if (attribute < 0) return html;
  const { joinTokens, tokenizeHtml } = await import("../_html/tokens.ts");
  const start = html.lastIndexOf("<", attribute);
  const tokens = tokenizeHtml(html.slice(start));
  const [open, close] = ["start", "end"].map((wanted) =>
    tokens.findIndex(({ kind, name }) => kind === wanted && name === "pre")
  );
  if (open < 0 || close < open) return html;
  return html.slice(0, start) + joinTokens(tokens.slice(0, open + 1)) + escapeMarkdown(source) +
    joinTokens(tokens.slice(close));
}
