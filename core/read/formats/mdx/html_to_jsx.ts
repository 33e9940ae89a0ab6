/** Converts HTML into JSX. */
import { type DefaultTreeAdapterTypes as Tree, serialize, serializeOuter } from "npm:parse5@8.1.1";

/**
 * The kind of JSX to write. `portable` works in any MDX. The others pass HTML to the site generator as a string, so
 * that it arrives unchanged and scripts can work on it.
 */
export type JsxDialect = "portable" | "react" | "astro";

const REACT_NAMES: Record<string, string> = {
  checked: "defaultChecked",
  class: "className",
  colspan: "colSpan",
  for: "htmlFor",
  rowspan: "rowSpan",
  srcset: "srcSet",
  tabindex: "tabIndex",
};
const FLAGS = /^(checked|controls|disabled|hidden|open)$/;
/** The elements that no site generator replaces with a component of its own. Other elements are put in a wrapper. */
const PLAIN = /^(div|input|label|p|summary)$/;
const TABLE_PARTS = /^(table|thead|tbody|tfoot|tr|colgroup)$/;

/** The literal has no `<`, so that no tool which reads the page before the compiler takes it for a tag or a comment. */
const expression = (value: unknown): string => `{${JSON.stringify(value).replaceAll("<", "\\u003c")}}`;

function styleOf(css: string): Record<string, string> {
  const camel = (name: string): string =>
    name.startsWith("--") ? name : name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
  const declarations = css.matchAll(/([\w-]+)\s*:((?:\([^)]*\)|[^;])+)/g);
  return Object.fromEntries(Array.from(declarations, ([, name, value]) => [camel(name), value.trim()]));
}

function attribute({ name, value }: Tree.Element["attrs"][number], dialect: JsxDialect): string {
  if (!/^[a-z][\w-]*$/i.test(name)) return "";
  const key = dialect !== "astro" && Object.hasOwn(REACT_NAMES, name) ? REACT_NAMES[name] : name;
  if (FLAGS.test(name)) return ` ${key}`;
  if (name === "style" && dialect !== "astro") return ` style=${expression(styleOf(value))}`;
  return ` ${key}=${/["&<{\n]/.test(value) ? expression(value) : `"${value}"`}`;
}

/** An element's start tag, without the `>`. */
export const opening = ({ tagName, attrs }: Tree.Element, dialect: JsxDialect): string =>
  `<${nameOf(tagName)}${attrs.map((each) => attribute(each, dialect)).join("")}`;

/** Text such as `<a@b>` or `<a.b>` is a tag to an HTML parser. */
export const nameOf = (tagName: string): string => /^[a-z][a-z\d-]*$/i.test(tagName) ? tagName : "span";

function spelledOut(node: Tree.ChildNode): string {
  if ("value" in node) return TABLE_PARTS.test(node.parentNode!.nodeName) ? "" : expression(node.value);
  if (!("tagName" in node)) return "";
  const inside = node.childNodes.map(spelledOut).join("");
  return opening(node, "portable") + (inside ? `>${inside}</${nameOf(node.tagName)}>` : " />");
}

/** A node with all that is in it, on one line. */
export function jsxOf(node: Tree.ChildNode, dialect: JsxDialect): string {
  if (dialect === "portable" || !("tagName" in node)) return spelledOut(node);
  const holding = (html: string): string =>
    dialect === "astro"
      ? ` set:html=${expression(html)}`
      : ` dangerouslySetInnerHTML=${expression({ __html: html })}`;
  if (!PLAIN.test(node.tagName)) return `<div className="lp-html"${holding(serializeOuter(node))} />`;
  return `${opening(node, dialect)}${node.childNodes.length ? holding(serialize(node)) : ""} />`;
}
