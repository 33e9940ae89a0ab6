import { assert, block, scenario, sh, textOf } from "./support/scenario.ts";

const isOneLine = (stderr: string, pattern: RegExp) => {
  const errors = stderr.split("\n").filter((line) => /^error|^\s+at /.test(line));
  assert.ok(errors.length === 1 && pattern.test(errors[0]), stderr);
};

/** Runs a script with small file systems of its own, which needs no privileges. */
const inOwnMounts = (script: string) => ["unshare", "--map-root-user", "--mount", "bash", "-c", script];

scenario("a full disk gives one line, and leaves the site and the cache whole", async (p) => {
  p.write({ "small/x": "", "page.md": block("bash lp fmt=xtf", "cat value") });
  const lp = p.command().join(" ");
  const { stdout, stderr } = await p.run(
    inOwnMounts(`mount -t tmpfs -o size=600k none small; cd small; mkdir docs; cp ../page.md docs/index.md
    echo old > value; ${lp} build -q; seq 40000 > value; before=$(find site docs -type f | sort | xargs md5sum)
    cp -r docs ../docs; cp value ..; ${lp} build -q; echo $? >&2; [ "$before" = "$(find site docs -type f | sort | xargs md5sum)" ] && echo cache whole
    cd ..; seq 100000 > value; ${lp} build -q --out small/site; cd small; [ "$before" = "$(find site docs -type f | sort | xargs md5sum)" ] && echo site whole`),
  );
  const [cache, site] = stderr.split(/^1$/m);
  isOneLine(cache, /index\.md\.lp\.json.*No space left/);
  isOneLine(site, /Cannot write .*No space left/);
  assert.equal(stdout, "cache whole\nsite whole\n");
}, ["unshare", "mount"]);

scenario("a read-only docs folder gives one line, and the site is still built", async (p) => {
  p.write({ "docs/index.md": sh("echo $((6*7))") });
  const { code, stderr } = await p.run(
    inOwnMounts(`mount --bind -o ro docs docs; ${p.command().join(" ")} build`),
  );
  assert.match(stderr, /^warning: docs\/index\.md: .*index\.md\.lp\.json.*Read-only file system$/m);
  assert.deepEqual([code, textOf(p.read("site/index.html")).includes("42")], [0, true]);
}, ["unshare", "mount"]);

scenario("links that loop are pointed out, and the rest is built", async (p) => {
  p.write({ "docs/a/index.md": sh("true"), "elsewhere/b.md": "" });
  await p.bash("cd docs; ln -s .. a/up; ln -s self self; ln -s ../elsewhere fine");
  const { warnings, blocks } = await p.build();
  assert.deepEqual([warnings.map(({ page }) => page), blocks.length, p.has("site/fine/b")], [
    ["docs/a/up", "docs/self"],
    1,
    true,
  ]);
});

scenario("a closed stdout or stderr does not stop the run, but half a report is no success", async (p) => {
  p.write({ "docs/a.md": sh("seq 100000"), "docs/b.md": sh("sleep 0.3") });
  const lp = p.command().join(" ");
  assert.equal(
    await p.bash(
      `${lp} test --json 2>/dev/null | head -n 1; echo \${PIPESTATUS[0]}; ${lp} build 2>&1 | true; ls site/b`,
    ),
    "{\n141\nindex.html\n",
  );
});

scenario("ten times the usual size: blocks, a line, and coloured output", async (p) => {
  p.write({
    "docs/many.md": "`lp:page eval=never`\n" +
      Array.from({ length: 10_000 }, (_, i) => sh(`echo ${i}`)).join(""),
    "docs/line.md": block("bash lp hide_cmd", "head -c 10000000 /dev/zero | tr '\\0' x") +
      "y".repeat(1_000_000),
    "docs/colour.md": block(
      "bash lp hide_cmd",
      String
        .raw`yes $'\e[31mred\e[0m and \e[1;32mgreen\e[0m text, as a test runner prints it' | head -c 5000000`,
    ),
  });
  const { blocks } = await p.build();
  assert.deepEqual([blocks.length, blocks[1].output.length], [10_002, 10_000_000]);
});

scenario("output that never ends, and a pattern that never does, fail their own page", async (p) => {
  p.write({
    "docs/a.md": sh("yes"),
    "docs/b.md": block("bash lp asserts='re:^(a+)+$'", `echo ${"a".repeat(60)}b`),
    "docs/c.md": sh(String.raw`printf 'a\e[1000000000Bb\e[1000000000Cc'`),
  });
  const { statuses, messages } = await p.test();
  assert.deepEqual(statuses, ["failed", "failed", "ran"]);
  assert.match(messages, /limit of 64 MiB[^]*time limit of 5 s/);
});

scenario("1,000 sessions leave no descriptor, process or zombie", async (p) => {
  const census = block("bash lp", "echo $(ls /proc/$PPID/fd | wc -l) $(ps -o pid= --ppid $PPID | wc -l)");
  p.write({
    "docs/index.md": block("bash lp tty", "true") + census +
      block("bash lp session=s kill_session", "true").repeat(1000) + census,
  });
  const { blocks } = JSON.parse((await p.lp(["test", "--json"])).stdout);
  assert.match(blocks[1].output, /^\d+ 1$/);
  assert.equal(blocks.at(-1).output, blocks[1].output);
}, ["ps"]);

scenario("names with accents, spaces and odd signs", async (p) => {
  const name = "größe #1 (100%) é?";
  p.write({
    [`docs/${name}/${name}.md`]: block("bash lp session=s fetch=f", 'basename "$LP_DOCU_DIR"'),
    "docs/index.md": `[a](${encodeURIComponent(name)}/${encodeURIComponent(name)}.md)`.replace(
      /\((100%25)\)/g,
      "%28$1%29",
    ),
  });
  assert.deepEqual((await p.build({ strict: true })).outputs, [name]);
  assert.ok(
    p.has(`site/${decodeURIComponent(/href="([^"]*)">a</.exec(p.read("site/index.html"))![1])}index.html`),
  );
});
