/** Loads single files of npm packages, such as the browser libraries that a site needs. */
import { fromFileUrl, toFileUrl } from "../files/file_url.js";
import { InputError, messageOf } from "../problem.ts";
import { installFolder, outerNodeModules } from "./install_folder.ts";
import { dirname, join } from "../files/posix_path.ts";
import { findUpward } from "../files/fs.ts";

const OFFLINE = /error sending request|connect|dns error|timed out/i;

/**
 * The path of a package's file, if a package manager has installed lp. Otherwise Deno resolves the specifier itself.
 */
async function installedFile(specifier: string): Promise<string | undefined> {
  if (!outerNodeModules(installFolder() ?? "")) return undefined;
  const [, name, version, path] = /^npm:(.+?)@([^/]+)\/(.*)$/.exec(specifier)!;
  return join(await (await import("./fetch_package.ts")).packageFolder(name, version), path);
}

/** Imports a module by its path inside an npm package. An import map cannot resolve such a specifier. */
export async function importLibrary<Module>(specifier: string): Promise<Module> {
  const file = await installedFile(specifier);
  return import(file ? toFileUrl(file) : specifier);
}

/** A text import needs a literal specifier, so this generates a module that contains one. */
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
    // The source map is not copied into the site, so browsers must not be told to request it.
    return text.replace(/\n?\/[/*]# sourceMappingURL=\S+( \*\/)?\s*$/, "\n");
  } catch (error) {
    const why = OFFLINE.test(messageOf(error))
      ? 'the registry cannot be reached. Run "lp plugins fetch" while it can'
      : messageOf(error).split("\n")[0];
    throw new InputError(`Cannot get "${specifier}" from npm: ${why}`);
  }
}
