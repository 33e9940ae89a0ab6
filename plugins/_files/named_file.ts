/** The file that a block's `fn` names, and how make_file and show_file present it. */
import { isAbsolute, relative, resolve } from "node:path";
import { type Context, type Result, shellQuote } from "../../core/contract/mod.ts";
import { textParam } from "../_params/text.ts";
import { languageOf } from "./language.ts";
import { relativeInside } from "./paths.ts";
import type { NamedFile } from "./write.ts";

/** `dir_repo`, `~` and variables expand to places on this machine, which a page and its cache should not name. */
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
  // A tmux session that an earlier run left tells its directory only once it is opened.
  const directory = kw.lp.session ? (await kw.lp.shell()).directory : await kw.lp.directory();
  return { path: resolve(directory, fn), name: portableName(fn, directory, kw.lp) };
}

/** Readers copy the command, so it has to work in their shell. */
function asArgument(name: string): string {
  if (name.startsWith("~/")) return `~/${asArgument(name.slice(2))}`;
  const path = name.replace(/^-/, "./-");
  return /^[\p{L}\p{N}_./@%+=:,-]+$/u.test(path) ? path : shellQuote(path);
}

/**
 * The file's content under the `cat` command that would print it.
 *
 * @param filter The command that leaves `content` of the whole file.
 */
export function catResult({ name }: NamedFile, content: string, kw: Context, filter?: string): Result {
  const cmd = `cat ${asArgument(name)}${filter ? ` | ${filter}` : ""}`;
  return { res: [{ cmd, output: content, exit: 0 }], lang: kw.lang || languageOf(name) };
}
