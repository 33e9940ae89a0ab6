import { type Project, textOf, until } from "./project.ts";

/** Starts `lp serve`, and waits for its first build. */
export async function serve(p: Project, ...args: string[]) {
  const server = p.start(["serve", "--port", "0", ...args]);
  await until("the first build", () => /^(Passed|Failed)/m.test(server.seen.stderr));
  const url = /Serving at (\S+)/.exec(server.seen.stderr)![1];
  const get = async (path = "") => (await fetch(url + path)).text();
  const shows = (text: string, path = "") => until(text, async () => textOf(await get(path)).includes(text));
  return { ...server, url, get, shows };
}

/** Shell commands that each put a new, empty folder at `build/dist`. */
export const REPLACEMENTS = {
  "removed and made again": "rm -r build/dist; mkdir build/dist",
  "removed with its parent, and made again later": "rm -r build; sleep 0.3; mkdir -p build/dist",
  "moved away with its parent": "mv build old-$RANDOM; mkdir -p build/dist",
};
