import { extname } from "./posix_path.ts";

export const PLAIN_TEXT = "text/plain; charset=utf-8";
export const HTML = "text/html; charset=utf-8";

const EXTENSIONS: Record<string, string> = {
  [HTML]: ".html .htm",
  [PLAIN_TEXT]: ".txt .md .sh .py .ts .yml .yaml .toml .csv .log",
  "text/css; charset=utf-8": ".css",
  "text/javascript; charset=utf-8": ".js .mjs",
  "application/json": ".json .map",
  "application/pdf": ".pdf",
  "application/wasm": ".wasm",
  "application/x-asciicast": ".cast",
  "application/xml": ".xml",
  "application/zip": ".zip",
  "audio/mpeg": ".mp3",
  "font/woff": ".woff",
  "font/woff2": ".woff2",
  "image/avif": ".avif",
  "image/gif": ".gif",
  "image/jpeg": ".jpg .jpeg",
  "image/png": ".png",
  "image/svg+xml": ".svg",
  "image/webp": ".webp",
  "image/x-icon": ".ico",
  "video/mp4": ".mp4",
  "video/webm": ".webm",
};

/** The media type of a file, by its name. */
export function mediaTypeOf(path: string, fallback = "application/octet-stream"): string {
  const extension = extname(path).toLowerCase();
  return Object.keys(EXTENSIONS).find((type) => EXTENSIONS[type].split(" ").includes(extension)) ?? fallback;
}
