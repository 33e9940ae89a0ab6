import { HTML, mediaTypeOf } from "../../base/files/media_types.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import { escapeHtml } from "../../base/text/escape.ts";
import { relativeUrl } from "../../base/text/urls.ts";
import type { OutputFile } from "../../write/target/write_output_folder.ts";
import type { LiveSite } from "./incremental_site_builder.ts";
import overlayStyle from "./error_overlay.css" with { type: "text" };
import reloadScript from "./reload.js" with { type: "text" };

const EVENTS_PATH = "/.lp/events";
/** How many milliseconds a request waits for the first build before it gets a "Building…" page. */
const FIRST_BUILD = 4000;

const encoder = new TextEncoder();

function barePage(title: string): string {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><title>${title}</title>` +
    `<body><h1>${title}</h1></body></html>`;
}

function overlayOf(errors: readonly string[]): string {
  if (!errors.length) return "";
  const list = errors.map((error) => `<pre>${escapeHtml(error)}</pre>`).join("");
  return `<style>${overlayStyle}</style>` +
    `<details id="lp-errors" role="alert" open><summary>The build failed</summary>${list}</details>`;
}

function redirectTo(location: string): Response {
  return new Response(null, { status: 302, headers: { location } });
}

/** Returns the site's file for a URL path that is relative to the site's root, or "" for a malformed path. */
function fileAt(path: string): string {
  try {
    return decodeURIComponent(path).replace(/(^|\/)$/, "$1index.html");
  } catch {
    return "";
  }
}

/** Serves a live site on the loopback address, and tells browsers when it has changed. */
export class HttpServer implements AsyncDisposable {
  readonly url: string;
  readonly #http: Deno.HttpServer<Deno.NetAddr>;
  readonly #listeners = new Set<ReadableStreamDefaultController<Uint8Array>>();
  readonly #firstBuild = Promise.withResolvers<void>();
  #version = "";

  /** @throws {UsageError} When the port is taken. */
  constructor(readonly site: LiveSite, port: number) {
    try {
      this.#http = Deno.serve(
        { hostname: "127.0.0.1", port, onListen() {} },
        (request) => this.#respond(request),
      );
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
      throw new UsageError(`Cannot listen on port ${port}: ${messageOf(error)}. Choose another with --port`);
    }
    this.url = `http://127.0.0.1:${this.#http.addr.port}/`;
    Deno.unrefTimer(setTimeout(this.#firstBuild.resolve, FIRST_BUILD));
  }

  /** Tells every connected browser to reload. */
  reloadBrowsers(): void {
    this.#version = crypto.randomUUID();
    this.#firstBuild.resolve();
    for (const listener of this.#listeners) this.#tell(listener);
  }

  #tell(listener: ReadableStreamDefaultController<Uint8Array>): void {
    listener.enqueue(encoder.encode(`retry: 500\ndata: v${this.#version}\n\n`));
  }

  #events(): Response {
    let own: ReadableStreamDefaultController<Uint8Array>;
    const stream = new ReadableStream({
      start: (listener) => {
        own = listener;
        this.#listeners.add(listener);
        this.#tell(listener);
      },
      cancel: () => void this.#listeners.delete(own),
    });
    return new Response(stream, {
      headers: { "content-type": "text/event-stream", "cache-control": "no-store" },
    });
  }

  /** Adds the reload script and the current errors to a page. */
  #live(html: string, version: string, more: string[] = []): string {
    const addition = overlayOf([...more, ...this.site.errors]) +
      `<script data-version="v${version}" data-events="${EVENTS_PATH}">${reloadScript}</script>`;
    const end = html.lastIndexOf("</body>");
    return end < 0 ? html : html.slice(0, end) + addition + html.slice(end);
  }

  async #send(path: string, { source, content }: OutputFile, status = 200): Promise<Response> {
    const headers = { "content-type": mediaTypeOf(path), "cache-control": "no-store" };
    const version = this.#version;
    try {
      const body = await (content ? content() : Deno.readFile(source!));
      const isPage = typeof body === "string" && path.endsWith(".html");
      return new Response(isPage ? this.#live(body, version) : body as BodyInit, { status, headers });
    } catch (error) {
      const page = this.#live(barePage("Cannot show this page"), version, [messageOf(error)]);
      return new Response(page, { status: 500, headers: { "content-type": HTML } });
    }
  }

  async #respond(request: Request): Promise<Response> {
    const { port } = this.#http.addr;
    // Any web page can point its own domain at this address (DNS rebinding). Only the Host header reveals that.
    const host = request.headers.get("host")?.toLowerCase() ?? "";
    const address = host.includes(":") ? host : `${host}:80`;
    if (address !== `127.0.0.1:${port}` && address !== `localhost:${port}`) {
      return new Response("Wrong host\n", { status: 403 });
    }
    if (!/^(GET|HEAD)$/.test(request.method)) {
      return new Response(null, { status: 405, headers: { allow: "GET, HEAD" } });
    }
    const { pathname } = new URL(request.url);
    if (pathname === EVENTS_PATH) return this.#events();
    await this.#firstBuild.promise;
    if (!this.#version) return this.#send("index.html", { content: () => barePage("Building…") }, 503);

    const { output, publicPath } = this.site;
    const notFound = output.get("404.html") ?? { content: () => barePage("Not found") };
    // The 404 page, and links that start with a slash, assume the path at which the site is published.
    return this.#find(pathname, "/") ?? this.#find(pathname, publicPath) ??
      this.#send("404.html", notFound, 404);
  }

  /** Returns the response for a URL path if the site were served at `root`, or undefined if there is no such file. */
  #find(pathname: string, root: string): Response | Promise<Response> | undefined {
    if (`${pathname}/` === root) return redirectTo(root);
    if (!pathname.startsWith(root)) return;
    const { output } = this.site;
    const path = fileAt(pathname.slice(root.length));
    if (output.has(path)) return this.#send(path, output.get(path)!);
    if (output.has(`${path}/index.html`)) return redirectTo(`${pathname}/`);
    if (path !== "index.html") return;
    const firstPage = output.keys().find((file) => file.endsWith(".html") && file !== "404.html");
    if (firstPage) return redirectTo(root + relativeUrl("", firstPage));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#firstBuild.resolve();
    for (const listener of this.#listeners) listener.close();
    this.#listeners.clear();
    await this.#http.shutdown();
  }
}
