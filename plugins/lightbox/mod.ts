/** Click-to-zoom galleries, and as `lp:lightbox:` a button that enlarges the next element. */
import {
  BlockFailure,
  type Context,
  escapeMarkdown,
  isDict,
  listOf,
  type Params,
  type Result,
  type Value,
} from "../../core/contract/mod.ts";
import style from "./lightbox.css" with { type: "text" };
import script from "./lightbox.js" with { type: "text" };

export const structured = true;

/** The page's content is in `.vp-doc` in VitePress, and in `.md-content` in lp's site and in MkDocs Material. */
const DEFAULTS = { outer_match: ":is(.md-content, .vp-doc) ", match: "img", target: "src" };

const BUTTON = '<div class="lp-lightbox-opener"><button type="button" title="Enlarge" aria-label="Enlarge">' +
  "</button></div>";

/** The hidden element that tells the browser script about a gallery. */
function galleryOf(params: Params): string {
  const [outer, match, target] = Object.entries(DEFAULTS).map(([key, fallback]) => {
    const value = params[key] ?? fallback;
    if (typeof value === "string" && (value.trim() || key === "outer_match")) return value;
    const wanted = key === "target" ? "the name of an attribute" : "a CSS selector";
    throw new BlockFailure(`Cannot use ${key}=${JSON.stringify(value)}: expected ${wanted}`);
  });
  // The two selectors are concatenated. A tag name needs a space before it, and a selector list needs `:is()` to stay
  // inside `outer_match`.
  const gap = /\S$/.test(outer) && /^[a-z*]/i.test(match) ? " " : "";
  const selector = escapeMarkdown(outer + gap + (/^[^>+~].*,/.test(match) ? `:is(${match})` : match));
  return `<div data-lp-gallery="${selector}" data-target="${escapeMarkdown(target)}" hidden></div>`;
}

function galleriesOf(body: Value, params: Params): string {
  const items: Value[] = typeof body === "string" && !body.trim() ? [{}] : listOf<Value>(body);
  if (!items.length || !items.every(isDict)) {
    throw new BlockFailure('Cannot read the galleries: expected a list such as [{"match": "img.photo"}]');
  }
  return items.map((item) => galleryOf({ ...params, ...item })).join("\n");
}

export async function run(body: Value, { lp }: Context): Promise<Result> {
  const isButton = lp.variant !== undefined;
  const own = isButton
    ? { formatted: BUTTON, gfm: "" }
    : { formatted: true, header: galleriesOf(body, lp.params) };
  return {
    res: "",
    ...own,
    page_assets: {
      header: await lp.publish("/assets/lp/lightbox.css", style),
      footer: await lp.publish("/assets/lp/lightbox.js", script),
    },
  };
}
