/**
 * Bundles lp's sources into `dist/bundle/`, from which an installed lp starts sooner. npm runs this as it packs. For an
 * install from git it runs no `prepack`, so `postprepare` does the same in npm's clone. That script is not `prepare`,
 * which npm would report as an install script.
 */
import { dirname, join, relative } from "node:path";
import { build, type CodeSplittingGroup, type OutputChunk } from "npm:rolldown@1.5.1";
import { BUNDLE, bundledName, ENTRIES } from "../../core/base/install/import_map.js";
import { statOf } from "../../core/base/files/fs.ts";
import { sourceHashFile } from "./source_hash.js";
import { AS_TEXT, forBundle } from "./rewrite_imports.ts";

const HOME = join(import.meta.dirname!, "../..");

/**
 * Each file that Deno loads costs time. So the modules that one kind of run needs go into one file, with all their
 * imports.
 */
const GROUPS: Record<string, string[]> = {
  start: ["core/commands/cli/main.ts", "core/commands/test.ts", "plugins/bash/mod.ts"],
  terminal: ["core/shell/session/session.ts", "core/shell/terminal/pty.ts"],
  transcripts: [
    "core/evaluate/compare/judge_block_result.ts",
    "core/evaluate/run/page_shell.ts",
    "core/read/formats/cram/scan.ts",
    "plugins/bash/transcript.ts",
  ],
  guests: ["core/commands/engine/project_sandbox.ts", "core/shell/rpc/connect_to_parent.ts"],
  build: ["core/commands/build.ts"],
};

const groups = Object.entries(GROUPS).map(([name, roots], i): CodeSplittingGroup => ({
  name,
  priority: Object.keys(GROUPS).length - i,
  test: (id) => roots.includes(relative(HOME, id)),
}));

async function chunks(): Promise<OutputChunk[]> {
  const { output } = await build({
    cwd: HOME,
    input: Object.fromEntries(ENTRIES.map((entry) => [bundledName(entry).slice(0, -3), entry])),
    external: (id, importer) => importer !== undefined && !/^[./]/.test(id),
    preserveEntrySignatures: "allow-extension",
    checks: { ineffectiveDynamicImport: false, pluginTimings: false },
    plugins: [{
      name: "lp",
      resolveId: (id, importer) => id.endsWith(AS_TEXT) ? join(dirname(importer!), id) : null,
      load(id) {
        if (id.endsWith(AS_TEXT)) {
          return { code: Deno.readTextFileSync(id.slice(0, -AS_TEXT.length)), moduleType: "text" };
        }
        return /\.[jt]s$/.test(id) ? forBundle(id, relative(join(HOME, BUNDLE), id)) : null;
      },
    }],
    output: {
      minify: { mangle: false, compress: false },
      comments: false,
      codeSplitting: { groups },
    },
    write: false,
  });
  return output.filter((file) => file.type === "chunk");
}

// The folder is locked, since another `npm pack` may be running.
const [folder, hashFile] = [join(HOME, BUNDLE), sourceHashFile(HOME)];
Deno.mkdirSync(folder, { recursive: true });
using lock = Deno.openSync(dirname(folder));
lock.lockSync(true);
if (!statOf(hashFile)) {
  const made = await chunks();
  Deno.removeSync(folder, { recursive: true });
  Deno.mkdirSync(folder);
  for (const { fileName, code } of made) {
    Deno.writeTextFileSync(join(folder, fileName), code);
  }
  Deno.writeTextFileSync(hashFile, "");
}
