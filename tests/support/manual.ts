import { assert, CHECKOUT } from "./project.ts";

/** The files that a page of the manual shows, each in a fence with its name as the title. */
export function filesShownIn(page: string): Record<string, string> {
  const fences = Deno.readTextFileSync(`${CHECKOUT}/docs/${page}`).matchAll(
    /^```\w+ title="(.+)"\n([^]*?)^```$/gm,
  );
  const files = Object.fromEntries(Array.from(fences, ([, name, text]) => [name, text]));
  assert.ok(Object.keys(files).length, `${page} shows no file`);
  return files;
}
