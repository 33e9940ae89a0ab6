/**
 * Builds lp for this platform, with Deno and every library, so that it runs with no Node and no network.
 *
 *     build.ts [wheel] [archive] [--out FOLDER] [--tarball FILE]
 *
 * `--out` defaults to `dist/`. `--tarball` names an npm package of lp that is already packed.
 */
import { cpSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { statOf } from "../../core/base/files/fs.ts";
import { ScratchFolder } from "../../core/base/files/scratch_folder.ts";
import { InputError } from "../../core/base/problem.ts";
import { BUILT_IN_MODES } from "../../core/model/built_in_modes.ts";
import manifest from "../../package.json" with { type: "json" };
import { licencesOf } from "./licences.ts";
import { runProgram } from "./run_program.ts";

const HOME = join(import.meta.dirname!, "../..");
const LP = "node_modules/@lp/cli";
const LICENCES = ["LICENSE", "LICENSE-THIRD-PARTY"];

/** The packages that an lp from npm fetches when a mode first needs them. */
const MODE_PACKAGES = Object.values(BUILT_IN_MODES).flatMap(({ libraries = [] }) => libraries)
  .map((specifier) => /^npm:(.+?@[^/]+)/.exec(specifier)![1]);

/** Installs lp with all its packages into `folder`, and adds the licences. */
async function install(folder: string, tarball: string): Promise<void> {
  // Only the package `deno` has the text of Deno's licence.
  const deno = `deno@${Object.values(manifest.optionalDependencies)[0]}`;
  const flags = ["--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund", "--no-bin-links"];
  // npm would warn that some libraries ask for a newer Node, although Node never runs them.
  flags.push("--loglevel=error");
  Deno.mkdirSync(folder);
  await runProgram(["npm", "install", "--prefix", folder, ...flags, tarball, deno, ...MODE_PACKAGES]);
  if (!statOf(join(folder, LP, "dist/bundle"))) throw new InputError("lp was packed without its bundle");
  const { packages } = JSON.parse(Deno.readTextFileSync(join(folder, "node_modules/.package-lock.json")));
  const others = Object.keys(packages).filter((path) => path !== LP).map((path) => join(folder, path));
  Deno.copyFileSync(join(HOME, "LICENSE"), join(folder, LICENCES[0]));
  Deno.writeTextFileSync(join(folder, LICENCES[1]), licencesOf(others));
  // These files name paths of the machine that builds.
  for (const file of ["package.json", "package-lock.json", "node_modules/.package-lock.json"]) {
    if (statOf(join(folder, file))) Deno.removeSync(join(folder, file));
  }
  // This file tells npm/launcher.sh to use no Node.
  Deno.writeTextFileSync(join(folder, LP, "dist/standalone"), "");
  Deno.chmodSync(join(folder, LP, "npm/bin.js"), 0o755);
}

/** The wheel's platform tag. On Linux, it names the newest version of glibc that Deno's program asks for. */
function wheelPlatform(installed: string): string {
  const { os, arch } = Deno.build;
  if (os === "darwin") return `macosx_11_0_${arch === "aarch64" ? "arm64" : arch}`;
  const [{ name }] = Deno.readDirSync(join(installed, "node_modules/@deno"));
  const program = Deno.readFileSync(join(installed, "node_modules/@deno", name, "deno"));
  const versions = new TextDecoder("latin1").decode(program).matchAll(/\0GLIBC_2\.(\d+)/g);
  return `manylinux_2_${Math.max(...versions.map(([, minor]) => Number(minor)))}_${arch}`;
}

async function buildWheel(installed: string, project: string, out: string): Promise<void> {
  const options = { recursive: true, filter: (path: string) => !path.endsWith("__pycache__") };
  cpSync(join(import.meta.dirname!, "wheel"), project, options);
  cpSync(join(installed, LP, "npm/mkdocs/mkdocs_lp"), join(project, "mkdocs_lp"), options);
  cpSync(join(HOME, "README.md"), join(project, "README.md"));
  for (const file of LICENCES) cpSync(join(installed, file), join(project, file));
  const env = { WHEEL_PLATFORM: wheelPlatform(installed) };
  Deno.renameSync(join(installed, "node_modules"), join(project, "lpdoc/node_modules"));
  const command = ["hatchling", "build", "--target", "wheel", "--directory", out];
  // hatchling prints a heading, and then the wheel's path.
  const file = (await runProgram(command, { cwd: project, env })).split("\n").at(-1)!;
  // Older versions of hatchling leave the wheel readable only by its owner.
  Deno.chmodSync(resolve(project, file), 0o644);
  console.log(file);
}

async function buildArchive(parent: string, name: string, out: string): Promise<void> {
  Deno.mkdirSync(join(parent, name, "bin"));
  for (const command of Object.keys(manifest.bin)) {
    Deno.symlinkSync(`../${LP}/npm/bin.js`, join(parent, name, "bin", command));
  }
  const file = join(out, `${name}.tar.gz`);
  await runProgram(["tar", "-czf", file, "-C", parent, name]);
  console.log(file);
}

async function main(): Promise<void> {
  const { values, positionals: kinds } = parseArgs({
    args: Deno.args,
    allowPositionals: true,
    options: { out: { type: "string", default: join(HOME, "dist") }, tarball: { type: "string" } },
  });
  const unknown = kinds.find((kind) => kind !== "wheel" && kind !== "archive");
  if (unknown) throw new InputError(`Cannot build "${unknown}": name "wheel" or "archive"`);
  // A missing tool is reported before the slow steps.
  if (kinds.includes("wheel")) await runProgram(["hatchling", "--help"]);
  using scratch = new ScratchFolder();
  const out = resolve(values.out);
  Deno.mkdirSync(out, { recursive: true });
  const tarball = values.tarball ??
    join(scratch.path, await runProgram(["npm", "pack", "--silent", HOME], { cwd: scratch.path }));
  const name = `lpdoc-${manifest.version}-${Deno.build.os}-${Deno.build.arch}`;
  const installed = join(Deno.realPathSync(scratch.path), name);
  await install(installed, resolve(tarball));
  if (kinds.includes("archive")) await buildArchive(scratch.path, name, out);
  // The wheel comes last, because it moves the install.
  if (kinds.includes("wheel")) await buildWheel(installed, join(scratch.path, "wheel"), out);
}

await main().catch((error) => {
  if (!(error instanceof InputError)) throw error;
  console.error(`error: ${error.message}`);
  Deno.exitCode = 1;
});
