// @ts-check
// For Vite's dev server: serves the files that blocks produced, and evaluates pages again after a change.

/** @typedef {import("./host_site.js").HostSite} Site */
/** @typedef {import("node:http").IncomingMessage} Request */
/** @typedef {import("node:http").ServerResponse} Response */
/**
 * The members of Vite's dev server that lp uses.
 * @typedef {object} Server
 * @property {{ base: string, logger: { error(text: string): void } }} config
 * @property {{ use(handler: (request: Request, response: Response, next: () => void) => void): void }} middlewares
 * @property {{ add(paths: string[]): void, on(event: string, listener: (file: string) => void): void }} watcher
 * @property {{ onFileChange(file: string): void }} moduleGraph
 * @property {{ send(message: object): void }} ws
 */

/** @param {string} url */
function pathOf(url) {
  try {
    return decodeURIComponent(url.replace(/\?.*/, ""));
  } catch {
    return "";
  }
}

/**
 * @param {Server} server
 * @param {Site} site
 * @param {string | RegExp} base The prefix of the files' URLs.
 */
export function serveFiles(server, site, base) {
  server.middlewares.use((request, response, next) => {
    const path = pathOf(request.url ?? "");
    const file = site.files.get(path.replace(base, ""));
    if (!file) return next();
    response.writeHead(200, { "cache-control": "no-store", "content-type": file.mediaType });
    response.end(file.content);
  });
}

/**
 * @param {Server} server
 * @param {Site} site
 */
export function serve(server, site) {
  serveFiles(server, site, pathOf(server.config.base));
  // Vite has no hot update for a file that is added or removed.
  const follow = (/** @type {string} */ file) => site.dependsOn(file) && update(server, site, file);
  server.watcher.on("add", follow);
  server.watcher.on("unlink", (file) => {
    site.remove(file);
    follow(file);
  });
}

/**
 * Evaluates the pages that a change affects, and reloads the browser if a hot update cannot show the result.
 * @param {Server} server
 * @param {Site} site
 * @param {string} file
 * @param {string} [text]
 */
export async function update(server, site, file, text) {
  try {
    const { errors, stale } = await site.update(file, text);
    for (const error of errors) server.config.logger.error(error);
    for (const { watch } of site.results.values()) server.watcher.add(watch);
    for (const page of stale) server.moduleGraph.onFileChange(page);
    if (stale.length) server.ws.send({ type: "full-reload" });
  } catch (error) {
    server.config.logger.error(String(error));
  }
}
