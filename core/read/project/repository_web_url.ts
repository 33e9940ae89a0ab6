import { join, relative, resolve } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";
import { encodeSegment } from "../../base/text/escape.ts";
import type { Params } from "../../model/value.ts";

/** Where a project's sources can be read on the web. */
export interface Repository {
  /** Without a trailing slash, `.git` or credentials. */
  url: string;
  /** The default branch of `origin`, else `main`. */
  branch: string;
  /** The checkout's root. */
  root: string;
}

function read(path: string): string {
  return statOf(path)?.isFile ? Deno.readTextFileSync(path).trim() : "";
}

/** In a worktree or a submodule, `.git` is a file that points to the real folder. */
function gitFolder(root: string): string {
  const pointer = /^gitdir: (.*)/.exec(read(join(root, ".git")))?.[1];
  const folder = resolve(root, pointer ?? ".git");
  return resolve(folder, read(join(folder, "commondir")));
}

/** The repository of `repo_url`, else of the remote `origin`. Git itself is not run. */
export function repositoryOf(config: Params, root: string): Repository | undefined {
  const git = gitFolder(root);
  const origin = /\[remote "origin"\][^[]*?^\s*url\s*=\s*(\S+)/m.exec(read(join(git, "config")))?.[1] ?? "";
  const [, host, path] =
    /^(?:(?:https?|ssh|git):\/\/(?:[^@/]+@)?|[^@/]+@)([^/:]+)(?::\d+)?[/:](.+)$/.exec(origin) ?? [];
  const url = typeof config.repo_url === "string" ? config.repo_url : host && `https://${host}/${path}`;
  const branch = /^ref: refs\/remotes\/origin\/(.+)/.exec(read(join(git, "refs/remotes/origin/HEAD")))?.[1] ??
    "main";
  return url ? { url: url.replace(/(\.git)?\/*$/, ""), branch, root } : undefined;
}

/** The web address of a file of the checkout, or of one of its lines. */
export function sourceUrl({ url, branch, root }: Repository, file: string, line?: number): string {
  const path = relative(root, file).split("/").map((name) => encodeSegment(name));
  return `${url}/blob/${branch}/${path.join("/")}${line ? `#L${line}` : ""}`;
}
