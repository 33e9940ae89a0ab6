/** Reads an HTTP request as a page writes it. */
import { BlockFailure } from "../../core/contract/mod.ts";

export interface HttpRequest {
  method: string;
  url: URL;
  /** What the request line asks for. */
  target: string;
  headers: [name: string, value: string][];
  body: string;
}

const HEADER = /^([\w!#$%&'*+.^`|~-]+):[ \t]*(.*)$/;
/** lp sends the body in one piece, and computes its length. */
const COMPUTED_HEADER = /^(content-length|transfer-encoding)$/i;

function urlOf(target: string, host: string | undefined): URL {
  const isAbsolute = /^https?:\/\//i.test(target);
  if (!isAbsolute && !host) {
    throw new BlockFailure(
      "Cannot send the request: it needs a Host header, or a URL that starts with http:// or https://",
    );
  }
  const url = URL.parse(isAbsolute ? target : `http://${host}${target === "*" ? "" : target}`);
  const isHost = isAbsolute || (/^[/*]/.test(target) && !/[\s/\\?#@]/.test(host!));
  if (url && isHost) return url;
  throw new BlockFailure(
    `Cannot send the request: "${isAbsolute ? target : host + " " + target}" is no valid address`,
  );
}

/** @throws {BlockFailure} For text that is no request. */
export function parseRequest(text: string): HttpRequest {
  const lines = text.trimEnd().split("\n");
  let at = Math.max(0, lines.findIndex((line) => /^\s*[^#\s]/.test(line)));
  let first = lines[at++].trim();
  // A long query may go on in indented lines.
  while (/^\s+[?&]/.test(lines[at] ?? "")) first += lines[at++].trim();
  const [, method, target] = /^([A-Z]+) +(\S+)(?: +HTTP\/[\d.]+)?$/.exec(first) ?? [];
  if (!method) {
    throw new BlockFailure(`Cannot send "${first}": expected a request line such as "GET /path HTTP/1.1"`);
  }

  const headers: HttpRequest["headers"] = [];
  for (; lines[at]?.trim(); at++) {
    const line = lines[at].trim();
    const [, name, value] = HEADER.exec(line) ?? [];
    if (name) headers.push([name, value]);
    else if (!/^(?:\.{3}$|…$|#)/.test(line)) {
      throw new BlockFailure(`Cannot send "${line}" as a header. An empty line must come before the body`);
    }
  }
  const valueOf = (wanted: string): string | undefined =>
    headers.find(([name]) => name.toLowerCase() === wanted)?.[1];
  const url = urlOf(target, valueOf("host"));
  const isMultipart = /^multipart\//i.test(valueOf("content-type") ?? "");
  return {
    method,
    url,
    target: target === "*" ? target : url.pathname + url.search,
    headers: headers.filter(([name]) => !COMPUTED_HEADER.test(name)),
    body: lines.slice(at + 1).join(isMultipart ? "\r\n" : "\n"),
  };
}
