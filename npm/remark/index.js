// @ts-check
import { basename, resolve } from "node:path";
import { UsageError } from "../bridge_client.js";
import { Host, writeFiles } from "../host_client.js";
import { merge } from "./merge_tree.js";

/** @typedef {import("./merge_tree.js").Root} Root */
/**
 * @typedef {object} VFile
 * @property {string} cwd
 * @property {string} [path]
 * @property {(reason: string, place: object | undefined, origin: string) => Error & { fatal?: boolean }} message
 */

let untitled = 0;

/**
 * @param {VFile} file
 * @param {string} path
 * @param {string} problem Starts with `file:line`, which may be another file, such as the config.
 */
function report(file, path, problem) {
  const [, page = "", line] = /^(.+?):(\d+): /.exec(problem) ?? [];
  const place = basename(page) === basename(path) ? { line: Number(line), column: 1 } : undefined;
  return file.message(problem, place, "lp:evaluate");
}

/**
 * @this {{ parse(text: string): Root }}
 * @param {import("./index.d.ts").Options | null} [options]
 * @returns {(tree: Root, file: VFile) => Promise<undefined>}
 */
export default function remarkLp(options) {
  const { flavor = "html", out = "public", base = "/", quiet = false, ...run } = options ?? {};
  if (flavor !== "html" && flavor !== "gfm") {
    throw new UsageError(`Cannot use the flavor ${JSON.stringify(flavor)}: expected "html" or "gfm"`);
  }
  return async (tree, file) => {
    const text = String(file).replace(/^\uFEFF/, "");
    const path = file.path
      ? resolve(file.cwd, file.path)
      : resolve(run.cwd ?? ".", `untitled-${++untitled}.md`);
    const host = Host.for({ ...run, flavor, isPiecemeal: true });
    // Site generators such as Astro and Docusaurus show a file's messages only if they are fatal.
    const warn = (/** @type {string} */ warning) => {
      report(file, path, warning);
      if (!quiet) console.warn(`lp: warning: ${warning}`);
    };
    const { errors, warnings, notes } = await host.prepare([{ file: path, text, anew: true }]);
    for (const note of notes) {
      // unified treats a message without a `fatal` property as information.
      report(file, path, note).fatal = undefined;
      if (!quiet) console.warn(`lp: note: ${note}`);
    }
    warnings.forEach(warn);
    const [failure] = errors.map((error) => Object.assign(report(file, path, error), { fatal: true }));
    if (failure) throw failure;

    const { markdown, files, hasHooks } = await host.render(path, { base: base || "/" });
    if (hasHooks) {
      warn(
        `${file.path ?? basename(path)}: Cannot run this page's post-page hooks: remark has no finished HTML`,
      );
    }
    writeFiles(resolve(run.cwd ?? ".", out), files);
    if (markdown !== text) tree.children = merge(tree, text, markdown, this.parse.bind(this));
  };
}
