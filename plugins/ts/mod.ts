/** Runs a block of TypeScript or JavaScript in a Deno subprocess, as a module of its own. */
import {
  BlockFailure,
  type Context,
  denoFolder,
  findProgram,
  type Result,
  statOf,
} from "../../core/contract/mod.ts";
import { runScript, type Script } from "../_script/script.ts";
import { prepare } from "./prepare.ts";

export const handles_timeout = true;

/** Moves the channel to descriptors 3 and 4, which a Deno program cannot do for itself. */
const WITH_EMPTY_STDIN = 'exec "$0" "$@" 3<&0 4>&1 </dev/null';

const launcher: Script["launcher"] = ({ cwd, env }) => {
  const deno = Deno.build.standalone ? findProgram("deno", env) : Deno.execPath();
  if (!deno) {
    throw new BlockFailure('Cannot start "deno": it is not on PATH. Install it with "npm i -g deno"');
  }
  // Started by eval, Deno takes the deno.json and package.json of the project rather than those of lp.
  const kernel = JSON.stringify(import.meta.resolve("./kernel/main.ts"));
  const entry = `import { serve } from ${kernel}; serve(import.meta.resolve);`;
  const command = ["bash", "--norc", "--posix", "-c", WITH_EMPTY_STDIN, deno];
  return {
    title: "Deno",
    command: [...command, "eval", "--quiet", "--no-lock", entry],
    cwd,
    env: { DENO_DIR: denoFolder(), ...env },
  };
};

export async function run(code: string, kw: Context): Promise<Result> {
  const { files, ...program } = prepare(code, kw.lp.page);
  for (const file of files) if (statOf(file)?.isFile) await kw.lp.dependOn(file);
  const lang = /^js\b/.test(kw.mode) ? "js" : "ts";
  return runScript(code, kw, { kernel: "ts", lang, launcher, program });
}
