import { fromFileUrl, toFileUrl } from "../files/file_url.js";
import { InputError, messageOf } from "../problem.ts";
import { installFolder, outerNodeModules } from "./root.ts";
import { dirname, join } from "../files/posix_path.ts";
import { findUpward } from "../files/fs.ts";

const OFFLINE = /error sending request|connect|dns error|timed out/i;

/** Where a package's file is, if a package manager has installed lp. Otherwise Deno sees to that. */
async function installedFile(specifier: string): Promise<string | undefined> {
  if (!outerNodeModules(installFolder() ?? "")) return undefined;
  const [, name, version, path] = /^npm:(.+?)@([^/]+)\/(.*)$/.exec(specifier)!;
  return join(await (await import("./fetch_package.ts")).packageFolder(name, version), path);
}

/** Imports a module of an npm package by its path there, which an import map cannot lead to. */
export async function importLibrary<Module>(specifier: string): Promise<Module> {
  const file = await installedFile(specifier);
  return import(file ? toFileUrl(file) : specifier);
}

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
  let folder = dirname(fromFileUrl((await importText(pkg)).url));
  for (let manifest; (manifest = findUpward(folder, ["package.json"])); folder = dirname(dirname(manifest))) {
    if ("version" in JSON.parse(Deno.readTextFileSync(manifest))) {
      return Deno.readTextFileSync(join(dirname(manifest), path));
    }
  }
  throw new Error("its folder was not found");
}

/**
 * A file of an npm package, such as `npm:d3@7.9.2/dist/d3.min.js`. A package that is not installed is fetched on
 * first use, so nothing is fetched that no page needs.
 */
export async function libraryText(specifier: string): Promise<string> {
  try {
    const file = await installedFile(specifier);
    const text = file
      ? Deno.readTextFileSync(file)
      : await importText(specifier).then(({ text }) => text, (error) => {
        if (/NOT_EXPORTED/.test(messageOf(error))) return readUnexported(specifier);
        throw error;
      });
    // The map is not copied, and browsers would ask for it.
    return text.replace(/\n?\/[/*]# sourceMappingURL=\S+( \*\/)?\s*$/, "\n");
  } catch (error) {
    const why = OFFLINE.test(messageOf(error))
      ? 'the registry cannot be reached. Run "lp plugins fetch" while it can'
      : messageOf(error).split("\n")[0];
    throw new InputError(`Cannot get "${specifier}" from npm: ${why}`);
  }
}
