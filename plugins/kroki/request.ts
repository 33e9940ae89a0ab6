import { BlockFailure, messageOf } from "../../core/contract/mod.ts";

export interface KrokiRequest {
  server: string;
  type: string;
  source: string;
  /** 0 for no limit. */
  seconds: number;
  signal: AbortSignal;
}

const MESSAGE_LIMIT = 1000;

/** The text of a server's error response, without any HTML or SVG markup around it. */
async function errorText(body: string): Promise<string> {
  let text = body;
  if (body.trimStart().startsWith("<")) {
    const { tokenizeHtml } = await import("../_html/tokens.ts");
    text = tokenizeHtml(body).map(({ kind, source }) => kind === "text" ? source : " ").join("").replace(
      /\s+/g,
      " ",
    );
  }
  return text.trim().slice(0, MESSAGE_LIMIT) || "(no message)";
}

/**
 * Posts a diagram's text to `SERVER/TYPE/svg`.
 *
 * @throws {BlockFailure} When no SVG comes back in time.
 */
export async function requestSvg({ server, type, source, seconds, signal }: KrokiRequest): Promise<string> {
  const url = URL.parse(server);
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new BlockFailure(
      `Cannot use server="${server}": expected an address that starts with http:// or https://`,
    );
  }
  url.pathname = `${url.pathname.replace(/\/+$/, "")}/${type}/svg`;
  // The message leaves out the password or token that the address may contain.
  const failure = (reason: string): BlockFailure =>
    new BlockFailure(`Cannot get the diagram from "${url.origin}${url.pathname}": ${reason}`);
  const deadline = seconds ? AbortSignal.timeout(Math.ceil(seconds * 1000)) : undefined;
  let response: Response, body: string;
  try {
    response = await fetch(url, {
      method: "POST",
      // As JSON, a Vega diagram would be taken for Kroki's own request format.
      headers: { "content-type": "text/plain; charset=utf-8" },
      body: source,
      // The text goes to the server that the author named, and to no other.
      redirect: "manual",
      signal: deadline ? AbortSignal.any([signal, deadline]) : signal,
    });
    body = await response.text();
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable || signal.aborted) throw error;
    if (deadline?.aborted) throw failure(`timed out after ${seconds} s (timeout=${seconds})`);
    throw failure(messageOf((error as Error).cause ?? error).replace(/^.*?for url \(\S*\)[^:]*: /, ""));
  }
  const { ok, status, headers } = response;
  if (!ok) {
    const location = headers.get("location");
    throw failure(`HTTP ${status}: ${location ? `it redirects to "${location}"` : await errorText(body)}`);
  }
  if (!/<svg[\s>/]/.test(body) || /^\s*<(!doctype html|html)/i.test(body)) {
    throw failure(`the answer is no SVG: ${await errorText(body)}`);
  }
  return body;
}
