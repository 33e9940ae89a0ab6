import { assert, type Project, scenario, textOf } from "../support/scenario.ts";

/** Runs a script in which `c MESSAGE` makes a commit. */
function git(p: Project, script: string) {
  const env = { GIT_CONFIG_GLOBAL: "/dev/null", GIT_COMMITTER_DATE: "2024-03-01T12:00:00Z" };
  const start = `git init -qb main; git config user.name Test; git config user.email test@example.org
    c() { git commit -q --allow-empty -m "$@"; }`;
  return p.bash(`${start}\n${script}`, { env });
}

async function linesOf(p: Project, params = "", options = {}) {
  p.write({ "docs/index.md": `\`lp:git_changelog ${params}\`\n` });
  const { outputs } = await p.build(options);
  return outputs[0].replace(/ \(\w{7}\)/g, "").split("\n").filter(Boolean);
}

scenario("git_changelog: a commit belongs to the first release that contains it", async (p) => {
  await git(
    p,
    `c "feat: start"; git checkout -qb side; c "fix(io): merged late"; git checkout -q main
    c "chore: tidy"; git tag -a v1.0.0 -m one; git tag v1.0.0-rc.1; git merge -q side -m Merge; git tag nightly
    c "feat!: rename" -m "BREAKING CHANGE: the old name is gone"; git tag v2.0.0; c "docs: more"`,
  );
  assert.deepEqual((await linesOf(p)).slice(1), [
    ...["## Unreleased", "No notable changes."],
    ...["## v2.0.0 - 2024-03-01", "### Breaking Changes", "- the old name is gone"],
    ...["### Features", "- rename", "### Bug Fixes", "- io: merged late"],
    ...["## v1.0.0 - 2024-03-01", "### Features", "- start"],
  ]);
}, ["git"]);

scenario("git_changelog: subjects are escaped, and commits are linked", async (p) => {
  const subjects = ["<b>x</b> *y* {{ z }} `a`", "# not a title", "1. not a list"];
  await git(p, subjects.map((text) => `c 'fix: ${text}'`).join("\n") + "\ngit tag 1.0.0; c 'fix: b'");
  await git(p, "git remote add origin git@example.org:acme/birds.git");
  const html = await p.html("`lp:git_changelog`\n");
  for (const text of subjects) assert.ok(textOf(html).includes(text), text);
  assert.match(html, /href="https:\/\/example.org\/acme\/birds\/commit\/\w{40}"/);
  assert.match(html, /birds\/compare\/1.0.0...HEAD"/);
}, ["git"]);

scenario("git_changelog: styles and versioning, from parameters and the environment", async (p) => {
  await git(p, 'c "Add wrens"; c "Address nothing"');
  await p.refuse("`lp:git_changelog versioning=auto`\n", /has no version tag/);
  await p.refuse("`lp:git_changelog commit_style=mine`\n", /expected one of angular/);
  await git(p, "git tag 2024.03.01");
  const env = { commit_style: "basic", versioning: "semver" };
  const [intro, ...rest] = await linesOf(p, "versioning=auto", { env });
  assert.match(intro, /Calendar Versioning/);
  assert.deepEqual(rest, ["## 2024.03.01 - 2024-03-01", "### Added", "- Add wrens"]);
}, ["git"]);

scenario("git_changelog: a new commit or tag makes the cached result stale", async (p) => {
  const cached = () => linesOf(p, "", { eval: "on_change" });
  await git(p, 'c "feat: one"');
  await cached();
  await git(p, 'c "feat: two"');
  assert.ok((await cached()).includes("- two"));
  await git(p, "git tag v0.1.0");
  assert.ok((await cached()).includes("## v0.1.0 - 2024-03-01"));
  assert.ok(!p.read("docs/index.md.lp.json").includes(p.dir));
}, ["git"]);

scenario(
  "git_changelog: a result that was cached in a worktree goes stale there, and in a clone",
  async (p) => {
    const changes = async (folder: string) => {
      p.write({ [`${folder}/lp.yml`]: "site_name: S", [`${folder}/docs/index.md`]: "`lp:git_changelog`" });
      const { statuses, outputs } = await p.build({ cwd: p.at(folder), eval: "on_change" });
      return [statuses[0], ...outputs[0].match(/(?<=^- )\w+/gm)!];
    };
    await git(p, 'c "feat: one"; git worktree add -q tree');
    assert.deepEqual([await changes("tree"), await changes("tree")], [["ran", "one"], ["cached", "one"]]);
    await git(p, 'cd tree; c "feat: two"');
    assert.deepEqual(await changes("tree"), ["ran", "two", "one"]);
    await git(p, "git clone -q -b tree . clone; cp -r tree/docs clone; rm -rf .git");
    await p.bash(
      'git -C clone -c user.name=T -c user.email=t@example.org commit -q --allow-empty -m "feat: three"',
    );
    assert.deepEqual(await changes("clone"), ["ran", "three", "two", "one"]);
  },
  ["git"],
);

scenario("git_changelog: no repository fails, and a shallow one warns", async (p) => {
  await p.refuse("`lp:git_changelog`\n", /Cannot read the git history: .*not a git repository/);
  await git(p, 'c "feat: one"; c "feat: two"; git clone -q --depth 1 "file://$PWD" copy');
  const { messages } = await p.expect("`lp:git_changelog cwd=copy`\n", [/- two \(\w+\)$/]);
  assert.match(messages, /shallow/);
}, ["git"]);
