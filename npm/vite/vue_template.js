// @ts-check
// VitePress compiles a page as a Vue template. `protect` escapes lp's results so that they survive this, and `restore`
// removes the escapes afterwards.

/**
 * A placeholder for the site's base URL. It looks like another server's URL, so VitePress does not import it, prefix it
 * or report it as a dead link.
 */
export const BASE = "//lp.invalid/";

/** A Unicode noncharacter, which is inserted into any syntax that Vue or VitePress would interpret. */
const MARK = "\uFDD0";
const MARKS = /\uFDD0|\\uFDD0|%EF%B7%90/gi;

const FENCE = /^(?:[ \t>]|[-*+][ \t]|\d+[.)][ \t])*(`{3,}(?!.*`)|~{3,})(.*)/;
const CODE_OR_TAG = /(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)|(^[ \t>]*)?(<(script|style)(\s[^>]*)?>([^]*?)<\/\4>)/gm;
const TAG = /<(script|style)(\s[^>]*)?>([^]*?)<\/\1>/g;
const FOR_VUE = /\s(setup|scoped|module|client|lang)(?=[\s=]|$)/;

/**
 * Splits markdown into alternating pieces of prose and fenced code. The first piece is prose.
 * @param {string} markdown
 * @returns {string[]}
 */
function split(markdown) {
  const pieces = [""];
  let open = "";
  for (const line of markdown.split(/(?<=\n)/)) {
    const [, marker, info] = FENCE.exec(line) ?? [];
    const closes = open && marker?.startsWith(open) && !info.trim();
    if (marker && !open) {
      open = marker;
      pieces.push("");
    }
    pieces[pieces.length - 1] += line;
    if (closes) {
      open = "";
      pieces.push("");
    }
  }
  return pieces;
}

const attribute = (/** @type {string} */ text) =>
  text.replace(/[&<>"'`|\r\n]/g, (c) => `&#${c.charCodeAt(0)};`);

/**
 * An element that carries a script, since a Vue template cannot hold one. `../browser/run_scripts.js` runs the script
 * after hydration, so that it may change the page.
 * @param {string} html
 */
const scriptCarrier = (html) =>
  `<link data-lp-script="${attribute(html)}" ` +
  `@vue:mounted="$event.el.ownerDocument.defaultView.lpRunScript($event.el)">`;

/**
 * @param {string} attributes
 * @param {string} css
 */
const styleCarrier = (attributes, css) =>
  `<component is="style"${attributes} :innerHTML="${attribute(JSON.stringify(css))}"></component>`;

/**
 * Escapes what lp added to a page. Vue still interprets what the author wrote outside of fences.
 * @param {string} markdown With results.
 * @param {string} source The page as written.
 * @returns {string}
 */
export function protect(markdown, source) {
  if (markdown === source) return markdown;
  const written = source.replaceAll("\r", "");
  const prose = split(written).filter((_, i) => i % 2 === 0).join("");
  const ownLines = new Set(prose.split("\n"));

  /** @type {(...groups: string[]) => string} */
  const carry = (whole, code, margin = "", html, tag, attributes = "", content) => {
    if (code || FOR_VUE.test(attributes) || prose.includes(html.replaceAll("\r", ""))) return whole;
    const bare = (/** @type {string} */ text) =>
      text.replace(new RegExp(`\n(${margin}|${margin.trimEnd()}(?=\n))`, "g"), "\n");
    return margin + (tag === "script" ? scriptCarrier(bare(html)) : styleCarrier(attributes, bare(content)));
  };
  // `{{` starts an expression, `{a=b}` gives an element attributes, and a link to a file is not for the router.
  const inert = (/** @type {string} */ line) =>
    ownLines.has(line) ? line : line.replace(/\{(?=\{)|(?<!\\)\}(?=[ \t]*(?:\||$))/g, `$&${MARK}`)
      .replaceAll(`<a href="${BASE}`, `<a target="_blank" href="${BASE}`);

  const pieces = split(markdown);
  return pieces.map((piece, i) => i % 2 ? piece : piece.replace(CODE_OR_TAG, carry).replace(/.+/g, inert))
    .join("")
    // VitePress includes files even inside fences.
    .replace(
      /.*<!--\s*@include:.*/g,
      (line) => written.includes(line) ? line : line.replaceAll("@include:", `@include${MARK}:`),
    );
}

/**
 * @param {string} component What VitePress has made of a page.
 * @param {(html: string) => Promise<string>} change Gets the page's content, and may add scripts and styles.
 * @returns {Promise<string>}
 */
export async function changeTemplate(component, change) {
  const [, before, html, after] =
    /^([^]*?\n<template><div>)([^]*)(<\/div><\/template>[^]*)$/.exec(component) ?? [];
  if (!before) return component;
  const changed = (await change(html)).replace(
    TAG,
    (whole, tag, attributes = "", content) =>
      tag === "script" ? scriptCarrier(whole) : styleCarrier(attributes, content),
  );
  return before + changed + after;
}

/**
 * @param {string} code A page's compiled module.
 * @param {string} base
 * @returns {string}
 */
export const restore = (code, base) => code.replace(MARKS, "").replaceAll(BASE, () => base);
