/** Shows a list of dicts, or of rows, as a table that readers can sort and search. */
import { type Context, parseStructured, type Result } from "../../core/contract/mod.ts";
import script from "./controls.js" with { type: "text" };
import { asHtml, asMarkdown, asText } from "./markup.ts";
import style from "./style.css" with { type: "text" };
import { tableOf } from "./table.ts";

export const structured = true;

export async function run(body: unknown, kw: Context): Promise<Result> {
  const rows = body === "" && kw.abs_src ? parseStructured(await kw.lp.readText(kw.abs_src)) : body;
  const table = tableOf(rows, kw.columns);
  const { mask } = kw.lp;
  return {
    res: asText(table),
    formatted: asHtml({ ...table, rows: table.rows.map((cells) => cells.map(mask)) }),
    gfm: asMarkdown(table),
    page_assets: {
      header: await kw.lp.publish("/assets/lp/data_table.css", style),
      footer: await kw.lp.publish("/assets/lp/data_table.js", script),
    },
  };
}
