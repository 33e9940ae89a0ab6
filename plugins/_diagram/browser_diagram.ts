/** The build's half of a diagram that the reader's browser draws. `diagrams.js` is the other half. */
import { type Context, escapeMarkdown, type Result } from "../../core/contract/mod.ts";
import style from "./diagrams.css" with { type: "text" };
import runtime from "./diagrams.js" with { type: "text" };

export interface BrowserDiagram {
  /** The name under which `script` registers with `lpDiagrams`. */
  kind: string;
  script: string;
  /** Assets that `script` needs. */
  libraries: string[];
  /** Shown until the diagram is drawn, without JavaScript, and under an error. */
  source: string;
  /** Given to `script` beside the source. Default: nothing. */
  settings?: object;
  /** What stands for the diagram where no script runs. */
  gfm: string;
}

/**
 * The markup holds no id, so one block can draw any number of diagrams. It is one line, with nothing that
 * markdown reads, so it survives in any container of any site generator.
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

/** A diagram's markup, marked so that {@link withSource} finds it. */
export function withDiagramId(markup: string, id: string): string {
  return markup.replace(" data-diagram=", ` ${idAttribute(id)}$&`);
}

/** For a post-page hook: the page, with another text in the diagram that is marked with this id. */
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
