import * as fc from "npm:fast-check@5.0.1";
import type { Options } from "../../../mod.ts";
import { assert, block, Project, scenario, sh } from "../../support/scenario.ts";

const b = (header: string, ...body: string[]) => block(`bash lp ${header}`, ...body.length ? body : ["true"]);
const letters = async (p: Project, options: Options) =>
  (await p.build(options)).statuses.map((status) => status[0]).join("");

scenario("on_page_change reruns a page whose blocks were changed, added, moved or removed", async (p) => {
  const [x, y, z] = [..."xyz"].map((name) => sh(`echo ${name}`));
  for (
    const [page, expected] of [[x + y, "rr"], ["Prose\n" + x + y, "cc"], [y + x, "rr"], [y + x + z, "rrr"], [
      y + z,
      "rr",
    ], [y + z, "cc"]]
  ) {
    p.write({ "docs/index.md": page });
    assert.equal(await letters(p, { eval: "on_page_change" }), expected);
  }
});

scenario("on_page_change takes a changed input for a change, until the whole page has passed", async (p) => {
  p.write({ "docs/index.md": b("deps=a", "cp a f") + b("", "test ! -e bad && cat f"), a: "1" });
  await p.build({ eval: "on_page_change" });
  p.write({ a: "2", bad: "" });
  assert.deepEqual((await p.tryBuild({ eval: "on_page_change" })).statuses, ["ran", "failed"]);
  p.remove("bad");
  assert.deepEqual((await p.build({ eval: "on_page_change" })).outputs, ["", "2"]);
  assert.equal(await letters(p, { eval: "on_page_change" }), "cc");
});

scenario("a run of part of a page does not use up its change", async (p) => {
  const page = (header: string, body: string) => ({
    "docs/index.md": b(`one deps=d ${header}`, body) + b("", "test ! -e bad && cat f"),
  });
  const partialRuns: [Record<string, string>, Options][] = [
    [page("", "echo 2 > f"), { eval: "index:one" }],
    [page("", "echo 2 > f"), { eval: "on_change" }],
    [page("skip_below", "echo 2 > f"), { eval: "on_page_change" }],
    [{ d: "2" }, { eval: "index:one" }],
    [{ d: "2" }, { eval: "auto" }],
    [{ d: "2", bad: "" }, { eval: "always" }],
  ];
  for (const [change, options] of partialRuns) {
    p.write({ ...page("", "cp d f"), d: "1" });
    await p.build();
    p.write(change);
    assert.equal((await p.tryBuild(options)).statuses[0], "ran");
    await p.bash("rm -f bad; sed -i s/skip_below// docs/index.md");
    assert.deepEqual((await p.build({ eval: "on_page_change" })).outputs, ["", "2"], JSON.stringify(change));
    assert.equal(await letters(p, { eval: "on_page_change" }), "cc");
  }
});

scenario(
  "on_page_change runs nothing again for blocks that stay held back, nor for a new skip",
  async (p) => {
    const page = (last: string, header = "") => ({
      "docs/index.md": b("eval=never") + b("eval=on_change", "echo 1") + b(header, "echo 2") + b("", last),
    });
    const after = (files: Record<string, string>) => (p.write(files), letters(p, { eval: "on_page_change" }));
    assert.deepEqual(
      [
        await after(page("pwd")),
        await after(page("ls")),
        await after({}),
        await after(page("ls", "skip_this")),
      ],
      ["srrr", "scrr", "sccc", "sccc"],
    );
    assert.equal(await letters(p, { eval: "index:bash lp" }), "sccr");
    assert.equal(await after(page("ls")), "sccc");
  },
);

scenario("under lp update, an always block does not make its page count as changed", async (p) => {
  p.write({ "a.md": b("eval=on_page_change", "echo >> once") + b("", "echo >> each") });
  for (let i = 0; i < 2; i++) await p.lp(["update", "a.md"]);
  assert.deepEqual([p.runs("once"), p.runs("each")], [1, 2]);
});

scenario("the skips", async (p) => {
  for (const [skip, expected] of [["this", "rsr"], ["other", "srs"], ["below", "rrs"], ["above", "srr"]]) {
    p.write({ "docs/index.md": b("") + b(`skip_${skip}`) + b("") });
    assert.equal((await p.test({ force: true })).statuses.map((status) => status[0]).join(""), expected);
  }
});

scenario("flags override the page's policy", async (p) => {
  p.write({
    "docs/index.md": b("eval=on_change", "echo 1") + b("eval=never", "echo 2") + b("eval=always", "echo 3"),
  });
  assert.deepEqual([await letters(p, { cached: true }), await letters(p, {}), await letters(p, {})], [
    "sss",
    "rsr",
    "csr",
  ]);
  assert.deepEqual([await letters(p, { force: true }), await letters(p, { cached: true })], ["rsr", "csc"]);
});

scenario("page and block matching", async (p) => {
  p.write({ "docs/first.md": b("") + b("wip"), "docs/second.md": b("wip") });
  const matched = async (value: string) =>
    (await p.test({ eval: value })).statuses.map((status) => status[0]).join("");
  assert.deepEqual(await Promise.all(["docs/first", "first:wip", "wip", ":wip"].map(matched)), [
    "rrs",
    "srs",
    "srr",
    "srr",
  ]);
  await assert.rejects(matched("first:nothing"), /matches no page/);
  await p.refuse(b("eval=alwyas"), /index\.md:1: eval=alwyas is no policy.*"always"/);
});

scenario("on_change warns of missing session state, and auto then replays", async (p) => {
  p.write({ "docs/index.md": b("session=s", "x=1") + b("session=s", "echo a$x") });
  await p.build();
  p.edit("docs/index.md", "a$x", "b$x");
  assert.match(
    (await p.build({ eval: "on_change" })).messages,
    /index\.md:5: The state of the session "s" is missing/,
  );
  assert.deepEqual((await p.build({ eval: "auto" })).outputs, ["", "b1"]);
  assert.equal(await letters(p, { eval: "auto" }), "cc");
});

scenario("auto replays one stretch of a session, across pages, and nothing else", async (p) => {
  p.write({
    "docs/a.md": b("session=s", "x=1") + b("session=t"),
    "docs/b.md": b("session=s", "echo $x") + b("new_session=s", "echo [$x]"),
  });
  await p.build({ eval: "auto" });
  p.edit("docs/b.md", "echo $x", "echo $x$x");
  assert.equal(await letters(p, { eval: "auto" }), "rcrc");
});

scenario("auto sees a file that an earlier block has just rewritten", async (p) => {
  p.write({
    "docs/index.md": b("session=s", "x=kept") + b("", "echo 1 > f") +
      b("session=s deps=f", "echo $x $(cat f)"),
  });
  await p.build({ eval: "auto" });
  p.edit("docs/index.md", "echo 1", "echo 2");
  assert.deepEqual((await p.build({ eval: "auto" })).outputs, ["", "", "kept 2"]);
});

scenario("inputs count by content, and a missing src leaves a result valid", async (p) => {
  p.write({
    "docs/index.md": b("deps=['data/**/*.txt','conf']") + b("src=in.txt"),
    "docs/in.txt": "a\n",
    "data/a/x.txt": "1\n",
    "conf/c": "",
  });
  const after = (files: Record<string, string>) => (p.write(files), letters(p, { eval: "on_change" }));
  assert.equal(await after({}), "rr");
  assert.equal(await after({ "docs/in.txt": "a\r\n", "data/a/x.txt": "1\r\n", "data/other.md": "" }), "cc");
  assert.deepEqual([
    await after({ "data/y.txt": "" }),
    await after({ "conf/c": "2" }),
    await after({ "docs/in.txt": "b" }),
  ], ["rc", "rc", "cr"]);
  p.remove("docs/in.txt");
  p.remove("data/y.txt");
  assert.equal(await after({}), "rc");
  assert.match((await p.expect(b("deps=nope/*"), [""])).messages, /"nope\/\*" matches no file/);
});

scenario("keys hold what shapes a result, as the page writes it", async (p) => {
  const page = (header: string) => ({ "docs/index.md": b(`cwd=dir_project ${header}`) });
  p.write(page(""));
  await p.build();
  p.write(page("fmt=xtf addsrc hide_cmd prompt=% silent fetch=x title=T wip"));
  await using clone = new Project();
  clone.write(Object.fromEntries(p.list("docs").map((file) => [file, p.read(file)])));
  assert.equal(await letters(clone, { eval: "on_change", env: { LP_timeout: "60" } }), "c");
  for (
    const header of [
      "asserts='not x'",
      "timeout=9",
      "exit=0",
      "isolate",
      "tty",
      "cols=80",
      "mask=A",
      "rpl=['a','b']",
      "pre=:",
    ]
  ) {
    p.write(page(header));
    assert.equal(await letters(p, { eval: "on_change" }), "r", header);
  }
});

scenario("cache list says why each block would run, and cache clean removes the files", async (p) => {
  p.write({ "docs/index.md": b("deps=f") + b("") + b("skip_this", "false"), f: "1" });
  await p.build();
  p.write({ f: "2", "docs/gone.md.lp.json": "{}" });
  const { stdout } = await p.lp(["cache", "list", "--eval", "auto"]);
  assert.deepEqual(stdout.trim().split("\n").map((line) => line.split(/  +/)), [
    ["docs/index.md:1", "would run", '"f" changed'],
    ["docs/index.md:5", "cached", "its cached result is valid"],
    ["docs/index.md:9", "skipped", "skip_this"],
  ]);
  await p.lp(["cache", "clean"]);
  assert.deepEqual(p.list("docs"), ["docs/index.md"]);
});

scenario("after any edits, auto gives what always gives", async (p) => {
  const [session, number] = [fc.constantFrom("s", "t"), fc.integer({ min: 1, max: 3 })];
  const anyBlock = fc.oneof(
    number.map((n) => b("", `echo ${n}`)),
    number.map((n) => b(`deps=data/${n}`, `cat data/${n}`)),
    fc.constant(b("deps='data/*'", "cat data/*")),
    fc.tuple(session, number).map(([s, n]) => b(`session=${s}`, `x=$x${n}; echo $x`)),
    fc.tuple(session, number).map(([s, n]) => b(`session=${s} deps=data/${n}`, `x=$x$(<data/${n})`)),
    fc.tuple(session, fc.constantFrom("session", "new_session", "kill_session session")).map(([s, key]) =>
      b(`${key}=${s}`, "echo [$x]")
    ),
  );
  const edit = fc.record({
    kind: fc.constantFrom("insert", "edit", "move", "remove", "file"),
    at: fc.nat(9),
    to: fc.nat(9),
    text: anyBlock,
  });
  let reused = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(anyBlock, { minLength: 5, maxLength: 8 }),
      fc.array(edit, { minLength: 6, maxLength: 6 }),
      async (start, edits) => {
        const blocks = [...start];
        p.write({ "data/1": "a", "data/2": "b", "data/3": "c" });
        for (const { kind, at, to, text } of edits) {
          if (kind === "file") p.write({ [`data/${at % 3 + 1}`]: `v${to}` });
          else {
            const [taken] = blocks.splice(
              at % (blocks.length || 1),
              kind === "insert" ? 0 : 1,
              ...kind === "insert" || kind === "edit" ? [text] : [],
            );
            if (kind === "move" && taken) blocks.splice(to, 0, taken);
          }
          p.write({ "docs/a.md": blocks.slice(0, 3).join(""), "docs/b.md": blocks.slice(3).join("") });
          const auto = await p.build({ eval: "auto" });
          assert.deepEqual(auto.outputs, (await p.test()).outputs);
          reused += auto.statuses.filter((status) => status === "cached").length;
        }
      },
    ),
    { seed: 3, numRuns: 12 },
  );
  assert.ok(reused > 100);
});
