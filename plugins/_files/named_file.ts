/** The file that a block's `fn` names, and how make_file and show_file present it. */
import { isAbsolute, relative, resolve } from "node:path";
import { type Context, type Result, shellQuote } from "../../core/contract/mod.ts";
import { textParam } from "../_params/text.ts";
import { languageOf } from "./language.ts";
import { relativeInside } from "./paths.ts";
import type { NamedFile } from "./write.ts";

/**
 * The name to show for a file. `dir_repo`, `~` and variables expand to absolute paths of this machine, which must not
 * end up in the page or its cache.
 */
function portableName(fn: string, directory: string, { source, project, env }: Context["lp"]): string {
  if (!isAbsolute(fn) || source.includes(fn)) return fn;
  if (relativeInside(project.repo, fn) && relativeInside(project.repo, directory) !== undefined) {
    return relative(directory, fn);
  }
  const inHome = env.HOME && relativeInside(env.HOME, fn);
  return inHome ? `~/${inHome}` : fn;
}

export async function namedFile(kw: Context): Promise<NamedFile> {
  const fn = textParam(kw, "fn");
  // The directory of a tmux session from an earlier run is known only after the session has been opened.
  const directory = kw.lp.session ? (await kw.lp.shell()).directory : await kw.lp.directory();
  return { path: resolve(directory, fn), name: portableName(fn, directory, kw.lp) };
}

/** Quotes a file name for the shown command, which readers may copy into their own shell. */
function asArgument(name: string): string {
  if (name.startsWith("~/")) return `~/${asArgument(name.slice(2))}`;
  const path = name.replace(/^-/, "./-");
  return /^[\p{L}\p{N}_./@%+=:,-]+$/u.test(path) ? path : shellQuote(path);
}

/**
 * Makes a result that shows the file's content below the `cat` command that would print it.
 *
 * @param filter A command that selects `content` from the whole file, if only some lines are shown.
 */
export function catResult({ name }: NamedFile, content: string, kw: Context, filter?: string): Result {
  const cmd = `cat ${asArgument(name)}${filter ? ` | ${filter}` : ""}`;
  return { res: [{ cmd, output: content, exit: 0 }], lang: kw.lang || languageOf(name) };
}
