/** Embeds the utterances widget, which keeps readers' comments in the GitHub issues of a repository. */
import {
  BlockFailure,
  type Context,
  escapeHtml,
  repositoryOf,
  type Result,
} from "../../core/contract/mod.ts";

/** The repository may come from the config or from git, and neither is in the cache key. */
export const nocache = true;

const GITHUB =
  /^(?:(?:https?|ssh):\/\/)?(?:[^@/]+@)?(?:www\.)?github\.com[/:]([\w-]+\/[\w.-]+?)(?:\.git)?\/*$/i;

export function run(_: string, kw: Context): Result {
  const url = kw.repo_url || repositoryOf(kw.lp.config, kw.lp.project.repo)?.url;
  if (!url) throw new BlockFailure("Cannot embed comments: no repository is known. Set repo_url");
  const repo = GITHUB.exec(String(url))?.[1];
  if (!repo) throw new BlockFailure(`Cannot embed comments: "${url}" is not a GitHub repository`);
  const settings = { repo, "issue-term": kw.issue_term ?? "pathname", theme: kw.theme ?? "github-dark" };
  const attributes = Object.entries(settings).map(([name, value]) =>
    `${name}="${escapeHtml(String(value)).replace(/[\n{]/g, (char) => `&#${char.charCodeAt(0)};`)}"`
  ).join(" ");
  const issues = `https://github.com/${repo}/issues`;
  return {
    res: `Comments: ${issues}`,
    formatted: [
      // An iframe is transparent only if its colour scheme equals that of the document inside it.
      '<div class="lp-comments" style="color-scheme: light">',
      `<script src="https://utteranc.es/client.js" ${attributes} crossorigin="anonymous" async></script>`,
      `<noscript><a href="${issues}">Comments on GitHub</a></noscript>`,
      "</div>",
    ].join("\n"),
    gfm: `[Comments on GitHub](${issues})`,
  };
}
