/** Runs a block of TypeScript or JavaScript in a Deno subprocess, as a module of its own. */
import {
  BlockFailure,
  type Context,
  findProgram,
  lenientParam,
  plainText,
  type Result,
  statOf,
  waitOptionsOf,
} from "../../core/contract/mod.ts";
import type { StderrPolicy } from "../_program/stderr.ts";
import { isShared } from "../_script/request.ts";
import { runScript, type ScriptMode } from "../_script/run_script.ts";
import { prepare } from "./prepare.ts";
import { declaredBy } from "./program.ts";

export const handles_timeout = true;

/**
 * Shell code that moves lp's channel to descriptors 3 and 4 and empties stdin. A Deno program cannot do that for
 * itself.
 */
const WITH_EMPTY_STDIN = 'exec "$0" "$@" 3<&0 4>&1 </dev/null';

/** The most seconds that a block's pending work is waited for. */
const MAX_PENDING_SECONDS = 5;
const STALL = /error: Top-level await promise never resolved\n[^]*?(?:blob:\S+?:(\d+):\d+\)?\s*)?$/;

function denoOf(env: Record<string, string>): string {
  const deno = Deno.build.standalone ? findProgram("deno", env) : Deno.execPath();
  if (!deno) {
    throw new BlockFailure('Cannot start "deno": it is not on PATH. Install it with "npm i -g deno"');
  }
  return deno;
}

const launcher: ScriptMode["launcher"] = ({ cwd, env }) => {
  const deno = denoOf(env);
  // With `deno eval`, Deno uses the project's deno.json and package.json rather than lp's. If there is a package.json,
  // Deno takes a URL with /node_modules/ for an npm package and refuses its TypeScript, so that name is
  // percent-encoded.
  const url = import.meta.resolve("./helper/main.ts").replaceAll("/node_modules/", "/node%5Fmodules/");
  const helper = JSON.stringify(url);
  const entry = `import { serve } from ${helper}; serve(import.meta.resolve);`;
  const command = ["bash", "--norc", "--posix", "-c", WITH_EMPTY_STDIN, deno];
  return {
    title: "Deno",
    command: [...command, "eval", "--quiet", "--no-lock", entry],
    cwd,
    env: { DENO_NO_UPDATE_CHECK: "1", ...env },
  };
};

/** What earlier blocks of the session have declared. */
function namesOfSession({ lp }: Context): Set<string> {
  return lp.keep("ts names", () => ({ names: new Set<string>(), [Symbol.asyncDispose]: async () => {} }))
    .names;
}

/** Recognises the error with which Deno exits when a top-level `await` can never finish, and explains it. */
function explainStall(error: unknown, stderr: StderrPolicy): BlockFailure | undefined {
  const [statement] =
    error instanceof BlockFailure && /^Deno ended/.test(error.message) && error.statements || [];
  if (!statement) return undefined;
  const output = plainText(statement.output + stderr.take());
  const stall = STALL.exec(output);
  if (!stall) return undefined;
  return new BlockFailure("The block awaits a promise that can never settle", {
    line: Number(stall[1]) || undefined,
    statements: [{ ...statement, output: output.slice(0, stall.index) }],
  });
}

export async function run(code: string, kw: Context): Promise<Result> {
  const { files, ...program } = prepare(code, kw.lp.page);
  for (const file of files) if (statOf(file)?.isFile) await kw.lp.dependOn(file);
  const lang = /^js\b/.test(kw.mode) ? "js" : "ts";
  const declared = isShared(kw.lp) ? namesOfSession(kw) : new Set<string>();
  // If the block reads `ctx.check`, the parameter is the author's own, and does not ask for a type check.
  if (lenientParam(kw.lp.params, "check") && !/\bctx\W+check\b/.test(code)) {
    await (await import("./type_check.ts")).checkTypes(program, declared, denoOf(kw.lp.env), kw);
  }
  for (const name of declaredBy(program)) declared.add(name);
  const { timeout } = waitOptionsOf(kw.lp.params);
  const maxPendingSeconds = Math.min(MAX_PENDING_SECONDS, timeout / 2);
  return runScript(code, kw, {
    helperName: "ts",
    lang,
    launcher,
    program: { ...program, maxPendingSeconds },
    explain: explainStall,
  });
}
