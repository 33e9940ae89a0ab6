import { resolve } from "node:path";
import { BlockFailure, type Context, findProgram, ScratchFolder, statOf } from "../../core/contract/mod.ts";
import { failureReason, ProgramRunner } from "../_program/run.ts";

/** What to take a picture of, and how. */
export interface ScreenshotOptions {
  url: string;
  format: string;
  width: number;
  height: number;
  /** How many milliseconds of the page's virtual time pass before the screenshot is taken. */
  delay: number;
}

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];
/** `$BROWSER` often names Firefox or an opener, which would show a window and take no picture. */
const IS_CHROMIUM = /(chrom|edge|brave|headless.shell)[^/]*$/i;
/** A page that never finishes loading must not hold up a build for ever. */
const TIMEOUT = 60;
const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--hide-scrollbars",
  "--force-device-scale-factor=1",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
];

function findBrowser(env: Record<string, string>): string {
  const preferred = (env.BROWSER ?? "").split(":");
  const names = env.browser ? [env.browser] : [
    ...preferred.filter((name) => IS_CHROMIUM.test(name)),
    ...NAMES,
    ...preferred.filter((name) => name && !/(firefox|open|www-browser|sensible-browser)[^/]*$/i.test(name)),
  ];
  const path = names.map((name) => findProgram(name, env)).find(Boolean);
  if (path) return resolve(path);
  throw new BlockFailure(
    env.browser
      ? `Cannot start "${env.browser}", which $browser names: no such program`
      : 'Cannot start "chromium": it is not on PATH. Install it (`apt install chromium`), or set $browser',
  );
}

/** Loads the page in a Chromium with a fresh profile, and gives the picture. */
export async function capture(
  kw: Context,
  { url, format, width, height, delay }: ScreenshotOptions,
): Promise<Uint8Array> {
  const browser = findBrowser(kw.lp.env);
  using scratch = new ScratchFolder();
  const picture = `${scratch.path}/shot.${format}`;
  // The owner of a new folder is the current user. Unlike Deno.uid(), this needs no further permission.
  const isRoot = statOf(scratch.path)?.uid === 0;
  // A Chromium that is killed leaves its socket in TMPDIR, so that points to the scratch folder, unless the path would
  // be too long for a socket.
  const temporary: Record<string, string> = scratch.path.length < 55 ? { TMPDIR: scratch.path } : {};
  const exit = await new ProgramRunner(kw, TIMEOUT + Math.ceil(delay / 1000)).run(
    [
      browser,
      ...FLAGS,
      ...isRoot ? ["--no-sandbox"] : [],
      ...delay ? [`--virtual-time-budget=${delay}`] : [],
      `--user-data-dir=${scratch.path}/profile`,
      `--window-size=${width},${height}`,
      `--screenshot=${picture}`,
      url,
    ],
    await kw.lp.directory(),
    temporary,
  );
  const failure = /Page load failed: (\S+)/.exec(exit.stderr)?.[1];
  if (failure || !statOf(picture)?.size) {
    throw new BlockFailure(`Cannot take a screenshot of "${kw.url}": ${failure ?? failureReason(exit)}`);
  }
  return Deno.readFileSync(picture);
}
