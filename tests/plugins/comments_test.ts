// These read markup only. The widget loads from another host, so no test opens it in a browser.
import { evaluate } from "../../mod.ts";
import { assert, scenario } from "../support/scenario.ts";

scenario("comments: the widget names the site's repository", async (p) => {
  p.write({ "lp.yml": "repo_url: https://github.com/acme/birds.js/\n" });
  assert.match(
    await p.html("`lp:comments`\n"),
    /<script src="https:\/\/utteranc.es\/client.js" repo="acme\/birds.js" issue-term="pathname" theme="github-dark"/,
  );
  const { markdown } = await evaluate("`lp:comments`\n", p.optionsWith());
  assert.equal(
    markdown.trim(),
    "[Comments on GitHub](https://github.com/acme/birds.js/issues)",
  );
});

scenario("comments: parameters override the defaults, and are escaped in attributes", async (p) => {
  const html = await p.html(
    `\`lp:comments repo_url=git@github.com:a/b.git theme=icy-dark issue_term='"><b>'\`\n`,
  );
  assert.match(html, /repo="a\/b" issue-term="&quot;&gt;&lt;b&gt;" theme="icy-dark"/);
});

scenario("comments: a repository that is not on GitHub is refused", async (p) => {
  await p.refuse("`lp:comments`\n", /no repository is known/);
  await p.refuse("`lp:comments repo_url=https://example.org/github.com/a/b`\n", /not a GitHub repository/);
});
