/** Reads the commits of the current branch. */
import { BlockFailure, type Context } from "../../core/contract/mod.ts";
import { failureReason, ProgramRunner } from "../_program/run.ts";

export interface Commit {
  hash: string;
  parents: string[];
  tags: string[];
  /** YYYY-MM-DD, in the committer's time zone. */
  date: string;
  subject: string;
  body: string;
}

export interface GitHistory {
  /** The checkout's root. */
  root: string;
  /** Each commit comes before its parents. */
  commits: Commit[];
}

const FIELDS = ["%H", "%P", "%D", "%cd", "%s", "%b"];
/** These override whatever the user's git config says about the log's look. */
const LOG = [
  "log",
  "-z",
  "--date-order",
  "--date=short",
  "--no-color",
  "--no-show-signature",
  "--encoding=UTF-8",
  "--decorate=short",
  "--decorate-refs=refs/tags/",
  `--format=${FIELDS.join("%x00")}`,
];

function parseLog(text: string): Commit[] {
  const fields = text.split("\0");
  const commits: Commit[] = [];
  for (let end = FIELDS.length; end <= fields.length; end += FIELDS.length) {
    const [hash, parents, refs, date, subject, body] = fields.slice(end - FIELDS.length, end);
    const tags = Array.from(refs.matchAll(/tag: (.+?)(?:, |$)/g), ([, tag]) => tag);
    commits.push({ hash, parents: parents.split(" ").filter(Boolean), tags, date, subject, body });
  }
  return commits;
}

/**
 * Reads the history. It also declares the files that a new commit or tag changes as inputs, so that a cached changelog
 * becomes stale.
 */
export async function readHistory(kw: Context): Promise<GitHistory> {
  const runner = new ProgramRunner(kw);
  const program = runner.find("git", "it with your package manager, such as `apt install git`");
  const cwd = await kw.lp.directory();
  const git = async (...args: string[]): Promise<string> => {
    const exit = await runner.run([program, ...args], cwd);
    if (exit.code) throw new BlockFailure(`Cannot read the git history: ${failureReason(exit)}`);
    return exit.stdout;
  };
  const commits = parseLog(await git(...LOG));
  const facts = ["--show-toplevel", "--show-cdup", "--is-shallow-repository", "--symbolic-full-name", "HEAD"];
  const [root, upToRoot, isShallow, branch] = (await git("rev-parse", ...facts)).split("\n");
  if (isShallow === "true") {
    kw.lp.warn("The changelog is incomplete, since this clone is shallow. Run `git fetch --unshallow`");
  }
  const tags = commits.flatMap(({ tags }) => tags.map((tag) => `refs/tags/${tag}`));
  const refs = ["HEAD", branch, "refs/tags", ...tags, "packed-refs", "reftable", "shallow"];
  const paths = await git("rev-parse", ...refs.flatMap((ref) => ["--git-path", ref]));
  for (const path of paths.trimEnd().split("\n")) await kw.lp.dependOn(path);
  // A worktree keeps those files outside itself, and a missing input does not invalidate a result. A clone has this
  // file, so a result cached in a worktree becomes stale in a clone.
  await kw.lp.dependOn(`${upToRoot}.git/HEAD`);
  return { root, commits };
}
