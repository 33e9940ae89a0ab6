import { InputError } from "../problem.ts";
import type { Project } from "../project/project.ts";
import type { Params } from "../scan/literal.ts";
import { Addresses } from "../site/addresses.ts";
import { iconSvg } from "../site/icons.ts";
import admonitionStyle from "./admonition.css" with { type: "text" };
import printStyle from "./print.css" with { type: "text" };
import type { Entries, ReplaceContext } from "./table.ts";
import wideStyle from "./wide.css" with { type: "text" };

/** On one line, so that it can stand anywhere. GitHub would show a style's text. */
function styleElement(css: string, { options }: Project): string {
  return options.format === "gfm"
    ? ""
    : `<style>${css.replace(/\/\*.*?\*\//gs, "").replace(/\s+/g, " ").trim()}</style>`;
}

/** The keys that every table starts with. */
export function builtInEntries(project: Project): Entries {
  const addresses = new Addresses([], project.config.use_directory_urls ?? true);
  return Object.entries({
    ctime: new Date().toUTCString().replace(/:\d\d:\d\d /, "h "),
    pthbase: ({ page }: ReplaceContext) =>
      "../".repeat(addresses.of(page.docsPath).file.split("/").length - 1),
    csspdf: styleElement(printStyle, project),
    cssfullwidth: styleElement(wideStyle, project),
    fullwidth: styleElement(wideStyle, project),
    width: styleElement(wideStyle, project),
  });
}

async function iconUrl(ico: string): Promise<string> {
  if (/^(https?:|data:|\/)/.test(ico)) return ico;
  const svg = ico.trim().startsWith("<")
    ? ico
    : await iconSvg(ico.replace(/\.svg$/, "").replaceAll("/", "-"));
  if (!svg) {
    throw new InputError(`there is no icon "${ico}". Give SVG text, a URL, or a name such as material/cat`);
  }
  return `data:image/svg+xml,${encodeURIComponent(svg.trim())}`;
}

/** What `!!! :name: Title` becomes, for a table's `{ admonition: { title, ico, col, bgcol } }`. */
export async function admonitionLine(
  definition: Params,
  key: string,
  line: string,
  project: Project,
): Promise<Params> {
  const [, marker, given] = /^(.*(?:!!!|\?\?\?\+?)) *(.*)$/.exec(line.replace(key, "")) ?? [];
  if (!marker) return { line };
  const { title = key, ico, col = "var(--lp-blue, #448aff)", bgcol } = definition as Record<string, string>;
  const name = title.toLowerCase().replace(/[^a-z\d]+/g, "-").replace(/^-|-$/g, "") || "custom";
  const values: Record<string, string> = {
    NAME: name,
    COLOR: col,
    BACKGROUND: bgcol ?? `color-mix(in srgb, ${col} 10%, transparent)`,
    ICON: ico ? `url("${await iconUrl(ico)}")` : "inherit",
  };
  const css = admonitionStyle.replace(/NAME|COLOR|BACKGROUND|ICON/g, (word) => values[word]);
  return {
    line: `${marker} ${name} "${given.trim().replace(/^"(.*)"$/, "$1") || title}"`,
    markdown_footer: styleElement(css.replace("--icon: inherit;", ""), project),
  };
}
