// @ts-check
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";

/** @typedef {import("./host_client.js").Result & { paths: string[], filesHash: string }} Result */
/**
 * The behaviour that differs between site generators.
 * @typedef {object} HostAdapter
 * @property {Record<"warn" | "info", (text: string) => void>} logger
 * @property {(file: string) => string} docsPathOf
 * @property {(file: string, text: string) => import("./host_client.js").Request} requestFor
 * @property {(file: string) => boolean} runsHooks Whether a page's HTML will go through `finish`.
 * @property {(text: string) => string} [read] Extracts the page from the text that the host passes.
 * @property {(markdown: string, text: string) => string} [write] Builds the text for the host from the rendered page.
 */

/** The site's folder for lp's files, with hosts that do not let lp write into the pages' own folders. */
export const FILES = "_lp";

/** A site's pages, with the results of those that the host has asked for. */
export class HostSite {
  /** @type {Map<string, Result>} */
  results = new Map();
  /**
   * The files that blocks produced, by their path in the site.
   * @type {Map<string, import("./host_client.js").SiteFile>}
   */
  files = new Map();
  /** @type {Map<string, string>} */
  #texts = new Map();

  /**
   * @param {import("./host_client.js").Host} host
   * @param {HostAdapter} adapter
   */
  constructor(host, adapter) {
    this.host = host;
    this.adapter = adapter;
  }

  /** @param {string} file */
  #page(file) {
    const text = this.#texts.get(file) ?? "";
    return { file, text: this.adapter.read?.(text) ?? text, docsPath: this.adapter.docsPathOf(file) };
  }

  /**
   * @param {string[]} files
   * @param {{ isAll?: boolean, anew?: boolean }} [options]
   */
  async #prepare(files, { isAll, anew } = {}) {
    const pages = files.map((file) => ({ ...this.#page(file), anew }));
    const { errors, warnings, notes } = await this.host.prepare(pages, isAll);
    for (const note of notes) this.adapter.logger.info(`lp: note: ${note}`);
    for (const warning of warnings) this.adapter.logger.warn(`lp: warning: ${warning}`);
    return errors;
  }

  /**
   * Evaluates these pages together. A dynamic route has no file, so it is evaluated only when the host loads it.
   * @param {string[]} paths Absolute.
   * @param {boolean} anew Whether a new build starts, which must not reuse the results of an earlier one.
   * @returns {Promise<string[]>} The errors.
   */
  open(paths, anew) {
    const files = paths.filter((file) => existsSync(file));
    for (const file of files) this.#texts.set(file, readFileSync(file, "utf8"));
    return this.#prepare(files, { isAll: true, anew });
  }

  /**
   * @param {string} file
   * @param {string} text
   * @returns {Promise<Result>}
   */
  async load(file, text) {
    this.#texts.set(file, text);
    const errors = await this.#prepare([file]);
    return { ...await this.render(file), errors };
  }

  /**
   * @param {string} file A page that has been opened or loaded.
   * @returns {Promise<Result>}
   */
  async render(file) {
    const { logger, requestFor, runsHooks, write, docsPathOf } = this.adapter;
    const text = this.#texts.get(file) ?? "";
    const rendered = await this.host.render(file, requestFor(file, text));
    if (rendered.hasHooks && !runsHooks(file) && !this.results.has(file)) {
      logger.warn(
        `lp: warning: ${docsPathOf(file)}: Cannot run this page's post-page hooks: it is compiled as MDX`,
      );
    }
    const hash = createHash("sha256");
    for (const each of rendered.files) {
      this.files.set(each.path, each);
      hash.update(each.content);
    }
    const markdown = write?.(rendered.markdown, text) ?? rendered.markdown;
    // The files are kept once for the site, since many pages bring the same library.
    const result = {
      ...rendered,
      markdown,
      files: [],
      paths: rendered.files.map(({ path }) => path),
      filesHash: hash.digest("hex"),
    };
    this.results.set(file, result);
    return result;
  }

  /**
   * Whether a result depends on this file.
   * @param {string} file
   */
  dependsOn(file) {
    return [...this.results.values()].some(({ watch }) =>
      watch.some((path) => file === path || file.startsWith(path + "/"))
    );
  }

  /** @param {string} file */
  remove(file) {
    this.#texts.delete(file);
    this.results.delete(file);
  }

  /**
   * Evaluates the pages that a changed file affects.
   * @param {string} file
   * @param {string} [text] Its new text, if it is a page.
   * @returns {Promise<{ errors: string[], stale: string[] }>} `stale` are the pages that a hot update of `file` misses.
   */
  async update(file, text) {
    if (text !== undefined && this.#texts.has(file)) this.#texts.set(file, text);
    const errors = await this.#prepare([...this.#texts.keys()], { isAll: true });
    const stale = [];
    for (const [page, old] of [...this.results]) {
      const now = await this.render(page);
      const isSame = (page === file || now.markdown === old.markdown) && now.filesHash === old.filesHash &&
        String(now.errors) === String(old.errors);
      if (!isSame) stale.push(page);
    }
    return { errors, stale };
  }
}
