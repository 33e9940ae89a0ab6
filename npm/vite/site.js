// @ts-check
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { BASE, protect } from "./template.js";

/** @typedef {import("../host.js").Result & { filesHash: string }} Result */

/** What VitePress puts before the text of a dynamic route. */
const PARAMS = /^__VP_PARAMS_START[^]+?__VP_PARAMS_END__/;

/** A site's pages, with the results of those that Vite has asked for. */
export class Site {
  /** @type {Map<string, Result>} */
  results = new Map();
  /** By their path in the site. @type {Map<string, import("../host.js").SiteFile>} */
  files = new Map();
  /** @type {Map<string, string>} */
  #texts = new Map();

  /**
   * @param {import("../host.js").Host} host
   * @param {string} root The folder of the pages.
   * @param {(path: string) => string} rewrite Gives the path under which a page is published.
   * @param {Record<"warn" | "info", (text: string) => void>} logger
   */
  constructor(host, root, rewrite, logger) {
    this.host = host;
    this.root = root;
    this.rewrite = rewrite;
    this.logger = logger;
  }

  /** @param {string} file */
  #page(file) {
    const text = this.#texts.get(file) ?? "";
    return { file, text: text.replace(PARAMS, ""), docsPath: relative(this.root, file) };
  }

  /**
   * @param {string[]} files
   * @param {{ isAll?: boolean, anew?: boolean }} [options]
   */
  async #prepare(files, { isAll, anew } = {}) {
    const pages = files.map((file) => ({ ...this.#page(file), anew }));
    const { errors, warnings, notes } = await this.host.prepare(pages, isAll);
    for (const note of notes) this.logger.info(`lp: note: ${note}`);
    for (const warning of warnings) this.logger.warn(`lp: warning: ${warning}`);
    return errors;
  }

  /**
   * Evaluates these pages together. A dynamic route has no file, and waits until Vite loads it.
   * @param {string[]} paths
   * @param {boolean} anew Whether a build starts, for which nothing that lp knows of an earlier one counts.
   * @returns {Promise<string[]>} The errors.
   */
  open(paths, anew) {
    const files = paths.map((path) => resolve(this.root, path)).filter((file) => existsSync(file));
    for (const file of files) this.#texts.set(file, readFileSync(file, "utf8"));
    return this.#prepare(files, { isAll: anew, anew });
  }

  /**
   * @param {string} file
   * @param {string} text
   * @returns {Promise<Result>}
   */
  async load(file, text) {
    this.#texts.set(file, text);
    const errors = await this.#prepare([file]);
    return { ...await this.#render(file), errors };
  }

  /** @param {string} file */
  async #render(file) {
    const { text, docsPath } = this.#page(file);
    const [params = ""] = PARAMS.exec(this.#texts.get(file) ?? "") ?? [];
    const html = this.rewrite(docsPath).replace(/\.md$/, ".html");
    const rendered = await this.host.render(file, { base: BASE, file: html });
    const hash = createHash("sha256");
    for (const each of rendered.files) {
      this.files.set(each.path, each);
      hash.update(each.content);
    }
    const markdown = params + protect(rendered.markdown, text);
    // The files are kept once for the site, since many pages bring the same library.
    const result = { ...rendered, markdown, files: [], filesHash: hash.digest("hex") };
    this.results.set(file, result);
    return result;
  }

  /**
   * Whether a result depends on this file.
   * @param {string} file
   */
  reads(file) {
    return [...this.results.values()].some(({ watch }) =>
      watch.some((path) => file === path || file.startsWith(path + "/"))
    );
  }

  /** @param {string} file */
  forget(file) {
    this.#texts.delete(file);
    this.results.delete(file);
  }

  /**
   * Evaluates what a change has touched.
   * @param {string} file
   * @param {string} [text] Its new text, if it is a page.
   * @returns {Promise<{ errors: string[], stale: string[] }>} `stale` are the pages that a hot update of `file` misses.
   */
  async update(file, text) {
    if (text !== undefined && this.#texts.has(file)) this.#texts.set(file, text);
    const errors = await this.#prepare([...this.#texts.keys()], { isAll: true });
    const stale = [];
    for (const [page, old] of [...this.results]) {
      const now = await this.#render(page);
      const isSame = (page === file || now.markdown === old.markdown) && now.filesHash === old.filesHash &&
        String(now.errors) === String(old.errors);
      if (!isSame) stale.push(page);
    }
    return { errors, stale };
  }
}
