/** A row of linked badges, one for each line of the body. */
import { BlockFailure, type Context, messageOf, type Result } from "../../core/contract/mod.ts";
import { drawBadge } from "./draw.ts";
import { type Badge, badgeOf, entriesOf, nameOf } from "./badge.ts";
import { withPreset } from "./presets.ts";
import { writeReadme } from "./readme.ts";
import { type BadgeImage, rowOf } from "./row.ts";

/**
 * A badge's image for the site, and its image for other places such as a README, which may load it from another host.
 */
async function imagesFor(
  badge: Badge,
  file: string,
  kw: Context,
): Promise<{ site: BadgeImage; elsewhere: BadgeImage }> {
  const { name, label = name, value, lnk, img, liveImg, live } = badge;
  const alt = [label, value].filter(Boolean).join(": ");
  const named = img ?? (live ? liveImg : undefined);
  const site = named
    ? { alt, lnk, img: named }
    : { alt, lnk, file, img: await kw.lp.publish(file, drawBadge(badge)) };
  return { site, elsewhere: liveImg && !img ? { alt: label, lnk, img: liveImg } : site };
}

export async function run(cmd: string, kw: Context): Promise<Result> {
  const site: BadgeImage[] = [];
  const elsewhere: BadgeImage[] = [];
  const stems: string[] = [];
  for (const entry of entriesOf(cmd)) {
    try {
      const badge = await withPreset(badgeOf(entry), kw);
      const stem = `badge_${badge.name}_${kw.id}`.replace(/[^\w-]+/g, "_");
      const earlier = stems.filter((other) => other === stem).length;
      stems.push(stem);
      const shown = await imagesFor(badge, `img/${stem}${earlier ? `_${earlier + 1}` : ""}.svg`, kw);
      site.push(shown.site);
      elsewhere.push(shown.elsewhere);
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
      const message = `Cannot make the badge "${nameOf(entry)}": ${messageOf(error)}`;
      throw new BlockFailure(message, {
        line: Math.max(kw.lp.page.bodyLine + entry.offset, kw.lp.page.line),
      });
    }
  }
  if (!site.length) throw new BlockFailure("Cannot make badges: the body names none");
  if (kw.write_readme) writeReadme(elsewhere, kw);
  return { res: site.map(({ alt }) => alt).join("\n"), formatted: rowOf(site), gfm: rowOf(elsewhere) };
}
