import { dirname, join } from "node:path";
import { InputError, messageOf } from "../problem.ts";
import { findUpward } from "./paths.ts";

/** A text import needs a literal specifier, so it gets a module of its own. */
function importText(specifier: string): Promise<{ text: string; url: string }> {
  const literal = JSON.stringify(specifier);
  const module = `export { default as text } from ${literal} with { type: "text" };` +
    `export const url = import.meta.resolve(${literal});`;
  return import(`data:text/javascript,${encodeURIComponent(module)}`);
}

/** Browser bundles are often left out of a package's `exports`, so they are read from its folder. */
async function readUnexported(specifier: string): Promise<string> {
  const [, pkg, path] = /^(npm:.+?@[^/]+)\/(.*)$/.exec(specifier)!;
  let folder = dirname(decodeURIComponent(new URL((await importText(pkg)).url).pathname));
  for (let manifest; (manifest = findUpward(folder, ["package.json"])); folder = dirname(dirname(manifest))) {
    if ("version" in JSON.parse(Deno.readTextFileSync(manifest))) {
      return Deno.readTextFileSync(join(dirname(manifest), path));
    }
  }
  throw new Error("its folder was not found");
}

/**
 * A file of an npm package, such as `npm:d3@7.9.2/dist/d3.min.js`. Deno fetches the package on first use, so
 * nothing is fetched that no page needs.
 */
export async function libraryText(specifier: string): Promise<string> {
  try {
    const text = await importText(specifier).then(({ text }) => text, (error) => {
      if (/NOT_EXPORTED/.test(messageOf(error))) return readUnexported(specifier);
      throw error;
    });
    // The map is not copied, and browsers would ask for it.
    return text.replace(/\n?\/[/*]# sourceMappingURL=\S+( \*\/)?\s*$/, "\n");
  } catch (error) {
    throw new InputError(`Cannot get "${specifier}" from npm: ${messageOf(error).split("\n")[0]}`);
  }
}
