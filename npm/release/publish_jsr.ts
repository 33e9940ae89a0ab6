/**
 * Publishes lp to JSR. The arguments go to `deno publish`, as in `deno task jsr --dry-run`.
 *
 * JSR's server refuses text imports, although a dry run accepts them. So this publishes a copy of the sources, in which
 * every text import names a generated module that exports the same text.
 */
import { cpSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { parseSync } from "npm:rolldown@1.5.1/utils";
import { ScratchFolder } from "../../core/base/files/scratch_folder.ts";
import { walkFolder } from "../../core/base/files/walk.ts";
import config from "../../deno.json" with { type: "json" };

const HOME = join(import.meta.dirname!, "../..");

/** Rewrites the text imports of one module in the copy. Its lines keep their numbers, unless an import spans several. */
function replaceTextImports(path: string, copy: string): void {
  const code = Deno.readTextFileSync(join(HOME, path));
  let [rewritten, count] = [code, 0];
  for (const node of parseSync(path, code).program.body.toReversed()) {
    if (!("source" in node && node.source)) continue;
    if (!node.attributes.some(({ value }) => value.value === "text")) continue;
    const imported = join(dirname(path), node.source.value);
    const text = JSON.stringify(Deno.readTextFileSync(join(HOME, imported)));
    // The module goes beside its importer, since the text may come from a folder that is not published.
    const module = `${path.slice(0, -".ts".length)}.text${++count}.ts`;
    Deno.writeTextFileSync(join(copy, module), `export default ${text} as string;\n`);
    rewritten = `${rewritten.slice(0, node.source.start)}"./${basename(module)}";${
      rewritten.slice(node.end)
    }`;
  }
  Deno.writeTextFileSync(join(copy, path), rewritten);
}

using copy = new ScratchFolder();
for (const path of [...config.publish.include, "deno.lock"]) {
  cpSync(join(HOME, path), join(copy.path, path), {
    recursive: true,
    filter: (path) => !/__pycache__$|\.lp\.json$/.test(path),
  });
}
for (const { path } of [...walkFolder(copy.path)]) {
  if (path.endsWith(".ts")) replaceTextImports(path.slice(copy.path.length + 1), copy.path);
}
const publishing = new Deno.Command(Deno.execPath(), { args: ["publish", ...Deno.args], cwd: copy.path });
Deno.exitCode = (await publishing.spawn().status).code;
