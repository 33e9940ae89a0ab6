// @ts-check
// The adapters' connection to lp. A "host" is a site generator, such as Astro or VitePress.
import { Buffer } from "node:buffer";
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Bridge } from "./bridge_client.js";

/** @typedef {{ file: string, text: string, docsPath?: string, anew?: boolean }} Page */
/** @typedef {{ path: string, content: string | Uint8Array, mediaType: string }} SiteFile */
/** @typedef {{ base: string, file?: string, mdx?: "react" | "astro", isRouted?: boolean, flavor?: "gfm" }} Request */
/** @typedef {{ errors: string[], warnings: string[], notes: string[] }} Problems */
/** @typedef {{ markdown: string, files: SiteFile[], isLive: boolean, hasHooks: boolean, errors: string[], watch: string[] }} Result */

export const FRONT_MATTER = /^\uFEFF?(---|\+\+\+)[ \t]*\r?\n(?:[^]*?\n)??\1[ \t]*(?:\r?\n|$)/;

/**
 * Makes an error without a stack trace, which would only distract from the messages.
 * @param {string[]} errors
 * @returns {Error}
 */
export const failure = (errors) => Object.assign(new Error(errors.join("\n\n")), { stack: "" });

/** The client of `core/commands/bridge/site_generator_adapter_api.ts`. */
export class Host {
  /** @type {Map<string, Host>} */
  static #shared = new Map();
  #bridge = new Bridge();
  #opened;

  /**
   * Returns the shared lp process for these options. Site generators set up their plugins many times, and sessions must
   * outlive that.
   * @param {{ flavor: string, serving?: boolean, isPiecemeal?: boolean, cwd?: string }} options
   * @returns {Host}
   */
  static for(options) {
    const settings = { ...options, cwd: resolve(options.cwd ?? ".") };
    const key = JSON.stringify(Object.entries(settings).sort(([a], [b]) => a.localeCompare(b)));
    const known = Host.#shared.get(key);
    if (known) return known;
    const host = new Host(settings);
    Host.#shared.set(key, host);
    // After a failure, the next call starts anew, since the user may have corrected the config.
    host.#opened.catch(() => {
      Host.#shared.delete(key);
      return host.#bridge.close();
    });
    return host;
  }

  /** @param {object} options */
  constructor(options) {
    this.#opened = this.#bridge.call("open", options);
  }

  /**
   * @param {string} method
   * @param {unknown[]} params
   */
  async #call(method, ...params) {
    await this.#opened;
    return this.#bridge.call(method, ...params);
  }

  /**
   * @param {Page[]} pages
   * @param {boolean} isAll Whether `pages` is the whole site, so that lp can forget all other pages.
   * @returns {Promise<Problems>}
   */
  prepare(pages, isAll = false) {
    return this.#call("prepare", pages, isAll);
  }

  /**
   * Renders a prepared page. The tags for its scripts and styles are added to the markdown.
   * @param {string} file
   * @param {Request} request
   * @returns {Promise<Result>}
   */
  async render(file, request) {
    const { header, footer, ...result } = await this.#call("render", file, request);
    if (header) {
      const [front = ""] = FRONT_MATTER.exec(result.markdown) ?? [];
      result.markdown = `${front}\n${header}\n\n${result.markdown.slice(front.length)}`;
    }
    if (footer) result.markdown += `\n\n${footer}\n`;
    return result;
  }

  /**
   * @param {string} file
   * @param {string} html
   * @returns {Promise<string>}
   */
  finish(file, html) {
    return this.#call("finish", file, html);
  }
}

/**
 * Writes the files whose content differs. Rewriting the others would trigger file watchers.
 * @param {string} folder
 * @param {Iterable<SiteFile>} files
 */
export function writeFiles(folder, files) {
  for (const { path, content } of files) {
    const file = join(folder, path);
    if (statSync(file, { throwIfNoEntry: false }) && readFileSync(file).equals(Buffer.from(content))) {
      continue;
    }
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  }
}
