/** Finds a tutorial's markdown: in a file, or in the copy that a built page has published. */
import { dirname, join, resolve } from "../../base/files/posix_path.ts";
import { readIfExists, statOf } from "../../base/files/fs.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import { textOf } from "../../base/text/decode.ts";

export interface Tutorial {
  text: string;
  /** Where it is on this machine. A page from the web stands in the current folder. */
  file: string;
}

const DOWNLOAD_TIMEOUT = 30_000;
const HTML_START = /^\s*(<!--[^]*?-->\s*|<\?xml[^>]*>\s*)*<(!doctype html|html)/i;
/** A host's minifier may have dropped the quotes. */
const COPY_ADDRESS = /<span data-lp-runner=["']?([^"'\s>]+)/;
/** docutools' pages do not name their copy, which is always here. */
const DOCUTOOLS_COPY = "runner.md";

export function noSteps(place: string): UsageError {
  return new UsageError(`"${place}" has no runner blocks`);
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

async function fromWeb(place: string, signal: AbortSignal): Promise<string> {
  const { text, url } = await download(place, signal);
  if (!HTML_START.test(text)) return text;
  const named = COPY_ADDRESS.exec(text)?.[1];
  const copy = await download(new URL(named ?? DOCUTOOLS_COPY, url).href, signal).catch((error) => {
    throw named ? error : noSteps(place);
  });
  // Some hosts answer every unknown address with their start page.
  if (HTML_START.test(copy.text)) throw noSteps(place);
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

function fromDisk(place: string, cwd: string): Tutorial {
  const path = resolve(cwd, place.startsWith("file://") ? pathOf(place) : place);
  const isFolder = statOf(path)?.isDirectory;
  const file = isFolder ? join(path, "index.html") : path;
  const bytes = readIfExists(file);
  if (!bytes) {
    throw new UsageError(
      isFolder
        ? `Cannot run "${place}": it is a folder with no built page. Name a markdown file`
        : `Cannot find "${place}": no such file`,
    );
  }
  const text = textOf(bytes);
  if (!/\.html?$/i.test(file)) return { text, file };
  const copy = resolve(dirname(file), pathOf(COPY_ADDRESS.exec(text)?.[1] ?? DOCUTOOLS_COPY));
  const copied = statOf(copy)?.isFile && readIfExists(copy);
  if (!copied) throw noSteps(place);
  return { text: textOf(copied), file: copy };
}

/**
 * @param place A URL, a markdown file, or a built page's file or folder.
 * @throws {UsageError} When there is no tutorial to be had.
 */
export async function findTutorial(place: string, cwd: string, signal: AbortSignal): Promise<Tutorial> {
  if (!/^https?:\/\//i.test(place)) return fromDisk(place, cwd);
  return { text: await fromWeb(place, signal), file: join(cwd, "runner.md") };
}
