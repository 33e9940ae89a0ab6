/**
 * Sends one request, and gives the response as text. It uses `node:http` and not `fetch`, which adds headers of its own,
 * drops some of the response's, and refuses a `Host` header and a GET with a body.
 */
import { Buffer } from "node:buffer";
import { type IncomingMessage, request as requestOverHttp } from "node:http";
import type { HttpRequest } from "./request.ts";

export interface HttpResponse {
  status: number;
  /** The status line, the headers and the body. */
  text: string;
}

export class ResponseTooLarge extends Error {}

async function decompress(bytes: Buffer, encoding: string | undefined, limit: number): Promise<Uint8Array> {
  if (!bytes.length || !/^(gzip|deflate|br)$/i.test(encoding ?? "")) return bytes;
  const { brotliDecompressSync, unzipSync } = await import("node:zlib");
  return (/^br$/i.test(encoding!) ? brotliDecompressSync : unzipSync)(bytes, { maxOutputLength: limit });
}

function textOfBody(bytes: Uint8Array, type = ""): string {
  const [, charset = "utf-8"] = /;\s*charset="?([\w-]+)/i.exec(type) ?? [];
  try {
    const text = new TextDecoder(charset, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // The bytes are no text in that encoding, or lp does not know it.
  }
  return `(${bytes.length} bytes that are not text)`;
}

async function readResponse(response: IncomingMessage, limit: number): Promise<HttpResponse> {
  const { httpVersion, statusCode: status = 0, statusMessage = "", rawHeaders, headers } = response;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response) {
    if ((size += chunk.length) > limit) throw new ResponseTooLarge();
    chunks.push(chunk);
  }
  const body = textOfBody(
    await decompress(Buffer.concat(chunks), headers["content-encoding"], limit),
    headers["content-type"],
  );
  const lines = rawHeaders.flatMap((name, i) => i % 2 ? [] : `${name}: ${rawHeaders[i + 1]}`);
  return {
    status,
    text: [`HTTP/${httpVersion} ${status} ${statusMessage}`.trimEnd(), ...lines, "", body].join("\n"),
  };
}

/**
 * @param limit The most bytes of the response's body.
 * @throws {ResponseTooLarge} Or the error of the connection.
 */
export async function send(
  { method, url, target, headers, body }: HttpRequest,
  limit: number,
  signal: AbortSignal,
): Promise<HttpResponse> {
  const open = url.protocol === "https:" ? (await import("node:https")).request : requestOverHttp;
  const byName = Map.groupBy(headers, ([name]) => name.toLowerCase());
  const sent = Object.fromEntries(
    byName.values().map((all) => {
      // A header's value is sent byte by byte.
      const values = all.map(([, value]) => Buffer.from(value).toString("latin1"));
      return [all[0][0], values.length > 1 ? values : values[0]];
    }),
  );
  if (body || /^(POST|PUT|PATCH)$/.test(method)) sent["Content-Length"] = String(Buffer.byteLength(body));
  // Without an agent, no connection stays open and keeps a server from ending.
  const request = open(url, { method, path: target, headers: sent, agent: false, signal });
  try {
    return await new Promise((resolve, reject) => {
      request.on("error", reject);
      request.on("response", (response) => readResponse(response, limit).then(resolve, reject));
      request.end(Buffer.from(body));
    });
  } finally {
    request.destroy();
  }
}
