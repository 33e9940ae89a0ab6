/** Turns a helper process's request to show something into markdown. */
import { posix } from "node:path";
import { type Context, fence, type Params, plainText, type Result } from "../../core/contract/mod.ts";
import { writeInDocs } from "../_files/docs_folder.ts";
import { renderCallFlow } from "./call_flow.ts";
import type { RenderedShow, ShownImage, ShowRequest } from "./show_request.ts";

const SIGNS: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"' };

/** Undoes `escapeMarkdown`, since `asserts` looks for what a reader sees. */
function unescaped(markdown: string): string {
  return markdown.replace(
    /&(?:#(\d+)|(amp|lt|gt|quot));/g,
    (_, code, name) => SIGNS[name] ?? String.fromCharCode(code),
  );
}

function markdownOf({ res, formatted }: Result): string {
  if (typeof formatted === "string") return formatted;
  const text = typeof res === "string" ? res : JSON.stringify(res, null, 2);
  return formatted ? text : fence(plainText(text));
}

function fromMode(result: Result): RenderedShow {
  const markdown = markdownOf(result);
  return { markdown, gfm: result.gfm, text: unescaped(result.gfm ?? markdown) };
}

async function image({ type, content, alt, fn }: ShownImage, id: string, kw: Context): Promise<RenderedShow> {
  const kept = fn && posix.normalize(fn.endsWith(`.${type}`) ? fn : `${fn}.${type}`);
  if (kept) writeInDocs(kept, content, kw);
  const url = await kw.lp.publish(kept || `img/${id}.${type}`, content);
  return { markdown: `![${alt.replace(/[^\p{L}\p{N} .,-]+/gu, " ").trim()}](${url})`, text: `[${alt}]` };
}

/** @param id Identifies this call of `show`, and is unique on the page. */
export async function render(request: ShowRequest, id: string, kw: Context): Promise<RenderedShow> {
  switch (request.kind) {
    case "markdown":
      return request;
    case "mode": {
      const own: Params = id === kw.id ? {} : { id };
      return fromMode(await kw.lp.runMode(request.mode, request.body, { ...own, ...request.options }));
    }
    case "html": {
      const { htmlBlock, withoutScripts } = await import("./raw_html.ts");
      return {
        markdown: htmlBlock(request.html),
        gfm: htmlBlock(withoutScripts(request.html)),
        text: request.text ?? request.html,
      };
    }
    case "svg": {
      const { inlineSvg } = await import("./raw_html.ts");
      // GitHub drops inline SVG.
      const file = await image({ type: "svg", content: request.svg, alt: request.alt }, id, kw);
      return { markdown: inlineSvg(request.svg), gfm: file.markdown, text: file.text };
    }
    case "image":
      return image(request, id, kw);
    case "call_flow":
      return renderCallFlow(request, id, kw);
  }
}
