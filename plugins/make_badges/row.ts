import { encodeSegment, escapeMarkdown } from "../../core/contract/mod.ts";

/** A badge as an image. */
export interface BadgeImage {
  alt: string;
  img: string;
  lnk?: string;
  /** Where lp publishes the image, relative to the page's folder, if it drew it. */
  file?: string;
}

/** Encodes only what would end a markdown link, since the rest of a URL may be encoded already. */
const destination = (url: string): string => url.replace(/[\0- "<>()\\`{}]/g, encodeSegment);

/** One paragraph of markdown. */
export function rowOf(badges: readonly BadgeImage[]): string {
  return badges.map(({ alt, img, lnk }) => {
    const image = `![${escapeMarkdown(alt)}](${destination(img)})`;
    return lnk ? `[${image}](${destination(lnk)})` : image;
  }).join("\n");
}
