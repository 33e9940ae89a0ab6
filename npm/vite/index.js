// @ts-check
import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { UsageError } from "../bridge_client.js";
import { failure, Host, writeFiles } from "../host_client.js";
import { serve, update } from "../dev_server.js";
import { excludeCommentsFromSearch } from "./search_index.js";
import { HostSite } from "../host_site.js";
import { BASE, changeTemplate, protect, restore } from "./vue_template.js";

/** @typedef {import("../dev_server.js").Server} Server */
/**
 * The members of VitePress's config that lp uses.
 * @typedef {object} VitePress
 * @property {string} srcDir
 * @property {string} outDir
 * @property {string[]} pages
 * @property {boolean} [mpa]
 * @property {Record<"warn" | "info", (text: string) => void>} logger Unlike Vite's, it shows information in a build.
 * @property {{ themeConfig?: { search?: import("./search_index.js").Search } }} site
 * @property {{ map: Record<string, string | undefined> }} rewrites
 */
/**
 * The members of Vite's config that lp uses.
 * @typedef {object} Config
 * @property {string} base
 * @property {string} command
 * @property {{ ssr?: unknown }} build
 * @property {Record<"error", (text: string) => void>} logger
 * @property {{ name: string }[]} plugins
 * @property {VitePress} vitepress
 */

const CLIENT = "virtual:lp-client";

/**
 * The builds that have begun, by VitePress's config, which the client bundle and the server bundle of one build share.
 */
const begun = new WeakSet();

/** What VitePress puts before the text of a dynamic route. */
const PARAMS = /^__VP_PARAMS_START[^]+?__VP_PARAMS_END__/;

/**
 * @param {VitePress} vitepress
 * @returns {import("../host_site.js").HostAdapter}
 */
function hostAdapterOf({ srcDir, rewrites, logger }) {
  const docsPathOf = (/** @type {string} */ file) => relative(srcDir, file);
  const read = (/** @type {string} */ text) => text.replace(PARAMS, "");
  return {
    logger,
    docsPathOf,
    requestFor: (file) => ({
      base: BASE,
      file: (rewrites.map[docsPathOf(file)] ?? docsPathOf(file)).replace(/\.md$/, ".html"),
    }),
    runsHooks: () => true,
    read,
    write: (markdown, text) => (PARAMS.exec(text)?.[0] ?? "") + protect(markdown, read(text)),
  };
}

/**
 * @param {import("./index.d.ts").Options} [options]
 * @returns {{ name: string }[]}
 */
export default function lp(options = {}) {
  /** @type {Config} */
  let config;
  /** @type {HostSite} */
  let site;
  /** @type {Server | undefined} */
  let server;

  // Post-page hooks are applied to the Vue template. If they changed the finished HTML instead, Vue could not hydrate
  // it.
  const hooks = {
    name: "lp:hooks",

    /**
     * @param {string} component
     * @param {string} id
     */
    async transform(component, id) {
      if (!site.results.get(id)?.hasHooks) return;
      return { code: await changeTemplate(component, (html) => site.host.finish(id, html)), map: null };
    },
  };

  const evaluate = {
    name: "lp",
    enforce: "pre",

    /** @param {Config} resolved */
    configResolved(resolved) {
      config = resolved;
      const { vitepress, command } = config;
      if (!vitepress) throw new UsageError("Cannot use lp's Vite plugin here: it needs VitePress");
      // The client build and the server build share one lp process, which does not run an unchanged page again.
      const host = Host.for({ ...options, flavor: "html", serving: command === "serve" });
      site = new HostSite(host, hostAdapterOf(vitepress));
      excludeCommentsFromSearch(vitepress.site.themeConfig?.search);
      // This plugin must run between VitePress and Vue, and no value of `enforce` puts it there.
      config.plugins.splice(config.plugins.findIndex(({ name }) => name === "vite:vue"), 0, hooks);
    },

    /** @param {Server} started */
    configureServer(started) {
      server = started;
      serve(server, site);
    },

    async buildStart() {
      const { vitepress } = config;
      const isNewBuild = !server && !begun.has(vitepress);
      begun.add(vitepress);
      const errors = await site.open(
        vitepress.pages.map((path) => resolve(vitepress.srcDir, path)),
        isNewBuild,
      );
      if (errors.length && !server) throw failure(errors);
      for (const error of errors) config.logger.error(error);
    },

    resolveId: (/** @type {string} */ id) => id === CLIENT ? `\0${CLIENT}` : undefined,
    load: (/** @type {string} */ id) =>
      id === `\0${CLIENT}`
        ? readFileSync(new URL("../browser/run_scripts.js", import.meta.url), "utf8")
        : undefined,

    /**
     * @param {string} text
     * @param {string} id
     */
    async transform(text, id) {
      if (!id.endsWith(".md") || /[?\0]/.test(id)) return;
      const { markdown, errors, watch } = await site.load(id, text);
      server?.watcher.add(watch);
      if (errors.length) throw failure(errors);
      return { code: markdown, map: null };
    },

    /** @param {{ file: string, server: Server, read(): string | Promise<string> }} change */
    async handleHotUpdate(change) {
      const { file, server } = change;
      const isPage = file.endsWith(".md");
      if (!isPage && !site.dependsOn(file)) return;
      await update(server, site, file, isPage ? await change.read() : undefined);
      // VitePress compiles the page once more, to see what has changed.
      const result = site.results.get(file);
      if (result) change.read = () => result.markdown;
    },

    // The files are not emitted as Rollup assets, because VitePress takes the first stylesheet among those for the
    // theme's.
    writeBundle() {
      const { vitepress, build } = config;
      if (!build.ssr || vitepress.mpa) writeFiles(vitepress.outDir, site.files.values());
    },
  };

  const finish = {
    name: "lp:finish",
    enforce: "post",

    /**
     * @param {string} compiled
     * @param {string} id
     */
    transform(compiled, id) {
      if (!site.results.has(id.replace(/\?vue&.*/, ""))) return;
      const code = restore(compiled, config.base);
      if (!code.includes("lpRunScript")) return { code, map: null };
      // Scripts have changed the page without Vue's knowledge, so a hot update must mount it again.
      const remounting = code.replace("export const _rerender_only = true", "");
      return { code: `${remounting}\nimport "${CLIENT}";`, map: null };
    },
  };

  return [evaluate, finish];
}
