/** Finds the markdown for `lp run`: in a file, or in the copy that was published with a built page. */
import { dirname, join, resolve } from "../../base/files/posix_path.ts";
import { readIfExists, statOf } from "../../base/files/fs.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import { textOf } from "../../base/text/decode.ts";

export interface RunnablePage {
  text: string;
  /** The page's local path. A downloaded page gets a path in the current folder. */
  file: string;
}

const DOWNLOAD_TIMEOUT = 30_000;
const HTML_START = /^\s*(<!--[^]*?-->\s*|<\?xml[^>]*>\s*)*<(!doctype html|html)/i;
/** Finds the URL of the markdown copy in a built page. A minifier may have dropped the quotes. */
const COPY_ADDRESS = /<span data-lp-runner=["']?([^"'\s>]+)/;
/** Pages built by docutools do not link to their copy, which always has this name. */
const DOCUTOOLS_COPY = "runner.md";

export function noStepsError(location: string): UsageError {
  return new UsageError(`"${location}" has no runner blocks`);
}

async function download(url: string, signal: AbortSignal): Promise<{ text: string; url: string }> {
  try {
    const response = await fetch(url, {
      signal: AbortSignal.any([signal, AbortSignal.timeout(DOWNLOAD_TIMEOUT)]),
    });
    const text = textOf(await response.bytes());
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return { text, url: response.url };
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw new UsageError(`Cannot fetch "${url}": ${messageOf((error as Error).cause ?? error)}`);
  }
}

async function fromWeb(location: string, signal: AbortSignal): Promise<string> {
  const { text, url } = await download(location, signal);
  if (!HTML_START.test(text)) return text;
  const named = COPY_ADDRESS.exec(text)?.[1];
  const copy = await download(new URL(named ?? DOCUTOOLS_COPY, url).href, signal).catch((error) => {
    throw named ? error : noStepsError(location);
  });
  // Some servers answer every unknown URL with their start page.
  if (HTML_START.test(copy.text)) throw noStepsError(location);
  return copy.text;
}

/** The path in a URL, or in a part of one. */
function pathOf(url: string): string {
  try {
    return decodeURIComponent(url.replace(/^file:\/\/[^/]*|[?#].*/g, ""));
  } catch {
    throw new UsageError(`Cannot use "${url}": it is not a valid address`);
  }
}

function fromDisk(location: string, cwd: string): RunnablePage {
  const path = resolve(cwd, location.startsWith("file://") ? pathOf(location) : location);
  const isFolder = statOf(path)?.isDirectory;
  const file = isFolder ? join(path, "index.html") : path;
  const bytes = readIfExists(file);
  if (!bytes) {
    throw new UsageError(
      isFolder
        ? `Cannot run "${location}": it is a folder with no built page. Name a markdown file`
        : `Cannot find "${location}": no such file`,
    );
  }
  const text = textOf(bytes);
  if (!/\.html?$/i.test(file)) return { text, file };
  const copy = resolve(dirname(file), pathOf(COPY_ADDRESS.exec(text)?.[1] ?? DOCUTOOLS_COPY));
  const copied = statOf(copy)?.isFile && readIfExists(copy);
  if (!copied) throw noStepsError(location);
  return { text: textOf(copied), file: copy };
}

/**
 * @param location A URL, a markdown file, or a built page's file or folder.
 * @throws {UsageError} When no markdown is found there.
 */
export async function findRunnablePage(
  location: string,
  cwd: string,
  signal: AbortSignal,
): Promise<RunnablePage> {
  if (!/^https?:\/\//i.test(location)) return fromDisk(location, cwd);
  return { text: await fromWeb(location, signal), file: join(cwd, "runner.md") };
}
