// @ts-check
import { Buffer } from "node:buffer";
import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { failure, FRONT_MATTER, Host } from "../host_client.js";
import { FILES, HostSite } from "../host_site.js";

/** @typedef {{ format: string, parseFrontMatter(page: unknown): Promise<{ content: string }> }} Markdown */
/** @typedef {{ siteDir: string, baseUrl: string, siteConfig: { markdown: Markdown } }} Context */
/**
 * The members of a webpack loader's `this` that lp uses.
 * @typedef {object} Loader
 * @property {string} resourcePath
 * @property {(flag: boolean) => void} cacheable
 * @property {(file: string) => void} addDependency
 * @property {(folder: string) => void} addContextDependency
 * @property {(path: string, content: Buffer, map: undefined, info: object) => void} emitFile
 */

const PAGE = /\.mdx?$/i;
const FOR_LP = /^[ \t]*(?:`lp:[^`\n]*`[ \t\r]*$|<!--\s*lp\b[^]*?-->|\{\s*\/\*\s*lp\b[^]*?\*\/\s*\})/gm;
const siblingPath = (/** @type {string} */ name) => fileURLToPath(new URL(name, import.meta.url));

/**
 * The source of every page in what the content plugins have loaded. Docs list their drafts apart.
 * @param {unknown} content
 * @param {Set<unknown>} seen
 * @returns {string[]}
 */
function sourcesIn(content, seen = new Set()) {
  if (!content || typeof content !== "object" || seen.has(content)) return [];
  seen.add(content);
  return Object.entries(content).flatMap(([key, value]) => {
    if (key === "source" && typeof value === "string" && PAGE.test(value)) {
      return [value.replace(/^@site\//, "")];
    }
    return key === "drafts" || key === "frontMatter" ? [] : sourcesIn(value, seen);
  });
}

/**
 * Whether Docusaurus reads a page as MDX. By default it does so with `.md` too.
 * @param {string} file
 * @param {string} text
 * @param {string} usual The site's `markdown.format`.
 */
function isMdx(file, text, usual) {
  const [front = ""] = FRONT_MATTER.exec(text) ?? [];
  const [, format = usual] = /^mdx:(?:\s*\{|(?:\s*\n[ \t].*)*?\s*\n)\s*format:\s*["']?(\w+)/m.exec(front) ??
    [];
  return format === "mdx" || (format === "detect" && /\.mdx$/i.test(file));
}

/**
 * Docusaurus takes a page's title and description from the first lines of its source. Those may be a hidden block or
 * `lp:page`. What is compiled does not come from here.
 * @param {Markdown} markdown
 */
function keepOutOfDescriptions(markdown) {
  const parse = markdown.parseFrontMatter;
  markdown.parseFrontMatter = async (page) => {
    const parsed = await parse(page);
    return { ...parsed, content: parsed.content.replace(FOR_LP, "").trim() };
  };
}

/**
 * @param {Context} context
 * @param {import("./index.d.ts").Options & { id?: string }} [given]
 * @returns {{ name: string } & Record<string, unknown>}
 */
export default function lp({ siteDir, baseUrl, siteConfig }, { id: _, ...options } = {}) {
  const serving = process.env.NODE_ENV === "development";
  keepOutOfDescriptions(siteConfig.markdown);
  /** @type {string[]} */
  let pages = [];
  /** @type {Promise<{ site: HostSite, errors: string[] }> | undefined} */
  let opened;

  // lp starts only when a page is compiled, because commands such as `write-translations` load the content too.
  async function open() {
    const site = new HostSite(Host.for({ cwd: siteDir, ...options, flavor: "html", serving }), {
      logger: console,
      docsPathOf: (file) => relative(siteDir, file).replace(/^docs\/|^(\.\.\/)+/, ""),
      requestFor: (file, text) =>
        isMdx(file, text, siteConfig.markdown.format)
          ? { base: baseUrl + FILES, isRouted: true, mdx: "react" }
          // In CommonMark, the theme swaps raw HTML's elements for its own, and looks for pictures among the sources.
          : { base: `pathname://${baseUrl}${FILES}`, flavor: "gfm" },
      // React could not hydrate HTML that differs from the page's component.
      runsHooks: () => false,
    });
    return { site, errors: await site.open(pages, !serving) };
  }

  /**
   * @param {Loader} loader
   * @param {string} text
   */
  async function load(loader, text) {
    const { site } = await (opened ??= open());
    const { markdown, errors, watch, isLive, paths } = await site.load(loader.resourcePath, text);
    // Webpack's cache knows nothing of what a block reads.
    if (isLive) loader.cacheable(false);
    for (const path of watch) {
      loader
        [statSync(path, { throwIfNoEntry: false })?.isDirectory() ? "addContextDependency" : "addDependency"](
          path,
        );
    }
    if (errors.length) throw Object.assign(failure(errors), { hideStack: true });
    for (const path of paths) {
      loader.emitFile(`${FILES}/${path}`, Buffer.from(site.files.get(path)?.content ?? ""), undefined, {
        minimized: true,
      });
    }
    return markdown;
  }

  /** Fails the build for a page with errors, even if webpack does not compile that page again. */
  const verdict = {
    /** @param {{ hooks: { afterCompile: { tapPromise(name: string, tap: (compilation: { errors: Error[] }) => Promise<void>): void } } }} compiler */
    apply: ({ hooks }) =>
      hooks.afterCompile.tapPromise("lp", async (compilation) => {
        const { errors } = await (opened ??= open());
        if (errors.length && !serving && !compilation.errors.length) compilation.errors.push(failure(errors));
      }),
  };

  return {
    name: "lp",
    getClientModules: () => [siblingPath("../browser/router.js")],

    /** @param {{ allContent: unknown }} loaded */
    allContentLoaded({ allContent }) {
      const found = [...new Set(sourcesIn(allContent))].map((path) => resolve(siteDir, path)).sort();
      if (String(found) !== String(pages)) opened = undefined;
      pages = found;
    },

    // Docusaurus would take a rule whose `test` matches MDX for that of a content plugin.
    configureWebpack: () => ({
      module: {
        rules: [{
          resource: PAGE,
          enforce: "pre",
          use: [{ loader: siblingPath("loader.cjs"), options: { load } }],
        }],
      },
      plugins: [verdict],
    }),
  };
}
