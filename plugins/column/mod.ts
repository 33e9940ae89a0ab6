/** A column break. It leaves an invisible marker, at which a hook cuts the finished page. */
import { type Context, escapeMarkdown, type Result } from "../../core/contract/mod.ts";
import { MARKER, settingsOf } from "./settings.ts";

/** The first hook on a page removes all markers, so the hooks of the other column breaks do nothing. */
async function hook(html: string): Promise<string | undefined> {
  if (html.includes(`<div ${MARKER}=`)) return (await import("./split_page.ts")).splitIntoColumns(html);
}

export function run(_: string, kw: Context): Result {
  const settings = escapeMarkdown(JSON.stringify(settingsOf(kw.lp.params)));
  kw.lp.afterPage(hook);
  return { res: "", formatted: `<div ${MARKER}="${settings}" hidden></div>`, gfm: "" };
}
