// What a reader gets from a page's HTML, whichever theme made it: its text, links and structure.
import { type DefaultTreeAdapterTypes as Tree, parseFragment } from "npm:parse5@8.1.1";

const BLOCKS = /^(h[1-6]|p|[uod]l|li|d[td]|blockquote|t(able|[rdh])|hr|details|summary|fig(ure|caption))$/;
const INLINES = /^(a|img|em|strong|code|kbd|del|ins|mark|su[bp]|abbr|br)$/;
const ATTRIBUTES = ["href", "src", "alt", "title", "width", "target", "start", "id", "class", "download"];
const THEME_ONLY =
  /\b(headerlink|lp-anchor|footnote-backref|footnotes-sep|md-content__button|lp-icon|twemoji)\b/;
const THEME_CLASS = /^(footnote.*|key-.*|task-list.*|contains-task-list|highlight|admonition(-title)?)$/;

const textIn = (node: Tree.Node): string =>
  "value" in node ? node.value : "childNodes" in node ? node.childNodes.map(textIn).join("") : "";

function attributesOf({ attrs }: Tree.Element) {
  return ATTRIBUTES.map((name) => {
    const value = attrs.find((attribute) => attribute.name === name)?.value;
    const shown = name === "class"
      ? value?.split(" ").filter((each) => !THEME_CLASS.test(each)).join(" ") || undefined
      : /^(href|src)$/.test(name) && value
      ? decodeURI(value)
      : value;
    return shown === undefined ? "" : ` ${name}="${shown}"`;
  }).join("");
}

function outline(node: Tree.Node): string {
  if (!("tagName" in node)) return textIn(node).replace(/\s+/g, " ");
  const { attrs, childNodes } = node;
  const tag = node.tagName === "s" ? "del" : node.tagName;
  const classes = attrs.find(({ name }) => name === "class")?.value ?? "";
  if (/^(script|style)$/.test(tag) || THEME_ONLY.test(classes)) return "";
  if (tag === "pre") return `\n<pre>${JSON.stringify(textIn(node).trimEnd())}\n`;
  const children = classes === "footnote"
    ? childNodes.filter(({ nodeName }) => nodeName !== "hr")
    : childNodes;
  const inside = children.map(outline).join("");
  const isItemText = tag === "p" && /^(li|dd)$/.test(node.parentNode!.nodeName) && !attrs.length;
  // The two differ in which items get paragraphs, and so only in spacing.
  if (isItemText) return `\n${inside}\n`;
  const name = /\badmonition(?!-)/.test(classes) && tag === "div" ? "admonition" : tag;
  if (INLINES.test(tag)) return `<${tag}${attributesOf(node)}>${inside}</${tag}>`;
  return name !== tag || BLOCKS.test(tag)
    ? `\n<${name}${attributesOf(node)}>\n${inside}\n</${name}>\n`
    : inside;
}

export const outlineOf = (html: string) =>
  parseFragment(html).childNodes.map(outline).join("").split("\n").map((line) => line.trim()).filter(Boolean)
    .join("\n")
    .replace(/<em><strong>([^<]*)<\/strong><\/em>/g, "<strong><em>$1</em></strong>");
