import { extname } from "node:path";
import { type BrowserContextOptions, chromium, type Page } from "npm:playwright-core@1.66.1";
import { findProgram } from "../../core/base/files/fs.ts";
import type { Project } from "./project.ts";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".png": "image/png",
};

/** Serves a folder of the project on loopback, under a sub-path, and gives its URL. */
export function serveFolder(p: Project, folder = "site", base = "/sub/path/") {
  return p.host(({ url }) => {
    const asked = decodeURIComponent(new URL(url).pathname);
    const path = asked.startsWith(base) ? asked.slice(base.length) : undefined;
    const file = `${folder}/${path?.replace(/(^|\/)$/, "$1index.html")}`;
    // Browsers request the favicon even if no page links to it.
    if (asked === "/favicon.ico") return new Response(null, { status: 204 });
    if (path === undefined || !p.has(file)) return new Response("Not found", { status: 404 });
    return new Response(p.bytes(file), { headers: { "content-type": TYPES[extname(file)] ?? "text/plain" } });
  }) + base;
}

export interface Visit {
  page: Page;
  /** Console errors, uncaught exceptions, and requests to other hosts, which are blocked. */
  problems: string[];
  /** Every URL that the page asked for. */
  requests: string[];
}

/** Opens a URL in Chromium. The browser closes with the project. */
export async function visit(p: Project, url: string, options: BrowserContextOptions = {}): Promise<Visit> {
  const browser = await chromium.launch({
    executablePath: findProgram("chromium", p.env),
    args: ["--disable-gpu"],
  });
  p.cleanups.push(() => browser.close());
  const page = await (await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options }))
    .newPage();
  const seen: Visit = { page, problems: [], requests: [] };
  page.on("console", (message) => message.type() === "error" && seen.problems.push(message.text()));
  page.on("pageerror", (error) => seen.problems.push(error.message));
  page.on("request", (request) => seen.requests.push(request.url()));
  await page.route((url) => url.protocol.startsWith("http") && url.hostname !== "127.0.0.1", (route) => {
    seen.problems.push(`request to ${route.request().url()}`);
    return route.abort();
  });
  await page.goto(url);
  return seen;
}
