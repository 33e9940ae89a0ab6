import { denoFolder } from "../../../core/base/files/fs.ts";
import { tryPages } from "../../support/try_pages.ts";
import { assert, block, scenario, sh, until } from "../../support/scenario.ts";

const page = (parameters: string) => `\`lp:page ${parameters}\`\n\n`;

/** Each prints its folder, its home, $STAGE and $GONE. */
const TELLERS: Record<string, (more: string) => string> = {
  "bash": (more) => block(`bash lp ${more}`, "echo $PWD ~ $STAGE ${GONE-gone}"),
  "a session": (more) => block(`bash lp session=s ${more}`, "echo $PWD ~ $STAGE ${GONE-gone}"),
  "a transcript": (more) => block(`console lp ${more}`, "$ echo $PWD ~ $STAGE ${GONE-gone}"),
  "python": (more) =>
    block(
      `python lp:python session=p ${more}`,
      "import os; e = os.environ",
      "print(os.getcwd(), e['HOME'], e['STAGE'], e.get('GONE', 'gone'))",
    ),
  "ts": (more) =>
    block(
      `ts lp:ts session=t ${more}`,
      "console.log(Deno.cwd(), ...['HOME', 'STAGE', 'GONE'].map((n) => Deno.env.get(n) ?? 'gone'));",
    ),
};

for (const [name, tell] of Object.entries(TELLERS)) {
  scenario(`scratch and env reach ${name}, also where it is running already`, async (p) => {
    const env = { STAGE: "old", GONE: "here", HOME: p.at("home") };
    const wanted = `scratch env={"STAGE":"new","GONE":null}`;
    await p.expect(tell("") + tell(wanted), [
      `${p.dir} ${env.HOME} old here`,
      "/tmp/scratch /home/user new gone",
    ], { env });
    await p.expect(page(wanted) + tell(""), ["/tmp/scratch /home/user new gone"], { env });
  }, ["python3"]);
}

scenario("scratch is clean, is one folder for a lane and every mode, and is gone afterwards", async (p) => {
  p.write({
    "tmp/.keep": "",
    "lp_plugins/where.ts": "export const run = (_, kw) => kw.lp.readText('made');",
    "docs/a.md": page("scratch") + block("text lp:make_file fn=made", "by a") + "`lp:where`\n\n" +
      block(
        "bash lp session=s",
        "for d in . ~ $TMPDIR; do echo -n $d: $(ls -A $d); done; echo; echo $TMPDIR $LANG $TZ ${LC_TIME-} ${XDG_DATA_HOME-}. # lp: asserts=/home/user",
      ),
    "docs/b.md": page("scratch") + block("bash lp session=s", "mkdir -p ro/x; chmod 500 ro") + sh("cat made"),
    "docs/c.md": page("scratch") + sh("ls -A") + sh("cd $PWD/none"),
  });
  const env = { TMPDIR: p.at("tmp"), LC_TIME: "C", XDG_DATA_HOME: "/x" };
  const { blocks } = JSON.parse((await p.lp(["test", "--json"], { env })).stdout);
  assert.deepEqual(blocks.map(({ output }: { output: string }) => output), [
    "by a",
    "by a",
    ".: made/home/user:/tmp:\n/tmp C.UTF-8 UTC .",
    "",
    "by a",
    "",
    "bash: cd: /tmp/scratch/none: No such file or directory",
  ]);
  assert.deepEqual([...Deno.readDirSync(p.at("tmp"))].length, 1);
  const { stderr } = await p.lp(["test", "--keep-scratch", "docs/a.md"], { env });
  assert.equal(p.read(/stays at (.*)/.exec(stderr)![1] + "/made"), "by a\n");
});

scenario("scratch=DIR is a faithful copy, and an input of the cache", async (p) => {
  p.write({
    "fix/sub/a": "one",
    "docs/index.md": page("scratch=fix eval=auto") + sh("cp sub/a b") + sh("./run; readlink link; cat b"),
  });
  await p.bash("printf '#!/bin/sh\\necho ran\\n' > fix/run; chmod +x fix/run; ln -s sub fix/link");
  assert.deepEqual((await p.build()).outputs, ["", "ran\nsub\none"]);
  assert.deepEqual((await p.build()).statuses, ["cached", "cached"]);
  p.write({ "fix/sub/a": "two" });
  assert.deepEqual((await p.build()).outputs, ["", "ran\nsub\ntwo"]);
  p.edit("docs/index.md", "cat b", "cat b b");
  assert.deepEqual((await p.build()).outputs, ["", "ran\nsub\ntwotwo"]);
});

scenario("a link in scratch's copy does not lead back to the original", async (p) => {
  p.write({ "fix/sub/a": "kept" });
  Deno.symlinkSync(p.at("fix/sub/a"), p.at("fix/sub/link"));
  await p.expect(page("scratch=fix") + sh("echo new > sub/link; cat sub/a; cd ../..; pwd"), ["new\n/"]);
  assert.equal(p.read("fix/sub/a"), "kept");
});

scenario("pages that share a scratch folder run together, or not at all", async (p) => {
  for (const policy of ["auto", "on_page_change"]) {
    const above = page(`scratch eval=${policy}`);
    p.write({
      "docs/a.md": above + sh("echo one > f") + block("bash lp session=s", "n=2"),
      "docs/b.md": above + block("bash lp session=s", "cat f; echo $n"),
    });
    await p.build();
    assert.deepEqual((await p.build()).statuses, ["cached", "cached", "cached"]);
    p.edit("docs/b.md", "cat f", "cat f f");
    assert.equal((await p.build({ strict: true })).outputs[2], "one\none\n2");
    p.edit("docs/a.md", "one", "two");
    assert.equal((await p.build({ strict: true })).outputs[2], "two\ntwo\n2");
  }
});

scenario("a page's env and path do not undo what its own commands have set", async (p) => {
  p.program("tool", "echo $A $B $COLUMNS");
  p.env.PATH = p.env.PATH.replace(/^[^:]*:/, "");
  const session = (more: string, ...body: string[]) =>
    block(`console lp ${more}`, ...body.map((line) => `$ ${line}`));
  await p.expect(
    page(`path=bin env={"A":1}`) + session("", "tool", "export A=2") +
      session(`env={"B":"b"} cols=70`, "tool"),
    ["1", "2 b 70"],
  );
});

scenario(
  "a missing folder and a bad value are errors with their line, and another shape is a note",
  async (p) => {
    const bad = [
      "scratch=none",
      "path=none",
      "retry=soon",
      "retry=-1",
      `env={"A B":1}`,
      `env={"A":[1]}`,
      "env=A=1",
    ];
    const other = ["env=prod", "retry", "shown=yes", "requires"];
    const ends = await tryPages(
      p,
      [...bad, ...other].map((header) => "\n" + block(`bash lp ${header}`, "true")),
      { strict: true },
    );
    bad.forEach((header, i) => assert.match(ends[i].error, /^2: Cannot use /, header));
    for (const { error, warnings, notes } of ends.slice(bad.length)) {
      assert.deepEqual([
        error,
        warnings,
        notes.length,
      ], ["", [], 1]);
    }
  },
);

scenario("a plugin, and a script that reads ctx, keep these names for themselves", async (p) => {
  p.write({ "lp_plugins/own.ts": "export const run = (_, kw) => `${kw.path} ${kw.retry} ${kw.if}`;" });
  const { notes } = await p.expect(
    "`lp:own path=a.csv retry=often if=false`\n\n" + block("ts lp:ts path=b.csv", "console.log(ctx.path)"),
    ["a.csv often false", "b.csv"],
  );
  assert.deepEqual(notes, []);
});

scenario("env, path, project and scratch count for the cache, and the others do not", async (p) => {
  const statusWith = async (more: string) => {
    p.write({ "docs/index.md": block(`bash lp eval=on_change ${more}`, "echo a") });
    return (await p.build()).statuses[0];
  };
  const seen = [];
  for (
    const more of [
      "",
      "env=prod retry=1 requires=ls if=true cleanup",
      "project",
      "scratch",
      "path=docs",
      `env={"A":1}`,
    ]
  ) seen.push(await statusWith(more));
  assert.deepEqual(seen, ["ran", "cached", "ran", "ran", "ran", "ran"]);
});

scenario("requires and if ask the block's own shell, and the last line says what was skipped", async (p) => {
  const inSession = (more: string, body: string) => block(`bash lp session=s ${more}`, body);
  p.write({
    "docs/index.md": inSession("", "set -e; X=1; mine() { :; }") +
      inSession("requires=mine if='[ $X = 1 ]'", "echo a") +
      inSession("if='[ $X = 2 ]'", "echo b") + inSession("requires=['ls','no-such-tool']", "echo c") +
      inSession("", "echo d"),
  });
  const { code, stdout, stderr } = await p.lp(["test", "--strict", "--json"]);
  assert.deepEqual([
    code,
    JSON.parse(stdout).blocks.map((b: Record<string, string>) => b.unmet ? b.status : b.output),
  ], [0, ["", "a", "skipped", "skipped", "d"]]);
  assert.match(
    stderr,
    /Passed.*2 blocks skipped: if=.* exit code 1; requires=no-such-tool, which is not on PATH\n$/,
  );
  await p.refuse(block("bash lp if='sleep 30' timeout=0.3", "echo a"), /if="sleep 30" timed out/);
});

scenario("a block whose if is not met shows its cached result, and --no-exec asks no if", async (p) => {
  p.write({
    flag: "",
    "docs/index.md": block("bash lp if='test -e flag'", "echo kept") +
      block("text lp:column if='touch asked'", "a"),
  });
  await p.build();
  for (const file of ["flag", "asked"]) p.remove(file);
  await p.build({ noExec: true });
  assert.ok(!p.has("asked"));
  const { statuses, outputs } = await p.build();
  assert.deepEqual([statuses[0], outputs[0]], ["cached", "kept"]);
});

scenario("retry works for blocks, statements, sessions, scripts and transcripts", async (p) => {
  const count = (n: number) => `echo >> n${n}; wc -l < n${n}`;
  const ends = await tryPages(p, [
    block("bash lp retry=20 asserts=3", count(0)),
    sh("echo >> once", `${count(1)} # lp: retry=20 asserts=3`),
    block("bash lp tty retry=20", `${count(2)} | grep 3`),
    block("bash lp tty", `${count(3)} | grep 3 # lp: retry=20`),
    block("console lp retry=20", `$ ${count(4)}`, "3"),
    block("console lp", `$ ${count(5)} # lp: retry=20`, "3"),
    block(
      "python lp:python retry=20",
      "print(file=open('n6', 'a'))",
      "assert len(open('n6').read()) == 3",
      "print(3)",
    ),
    block("bash lp retry=0.3", "false"),
  ]);
  assert.deepEqual(
    ends.slice(0, -1).map(({ error, outputs, warnings }) => [error, outputs, warnings]),
    Array(7).fill(["", ["3"], []]),
  );
  assert.equal(p.runs("once"), 1);
  assert.match(ends.at(-1)!.error, /exit code 1/);
}, ["python3"]);

scenario("update waits for what a page shows, before it writes something else", async (p) => {
  const text = block("console lp retry=20", "$ echo >> n; wc -l < n", "3");
  p.write({ "a.md": text });
  assert.deepEqual([(await p.lp(["update", "a.md"])).code, p.read("a.md")], [0, text]);
});

scenario(
  "cleanup runs only where a block has run, and its result after a failure is not cached",
  async (p) => {
    const cleanup = (name: string, more = "") => block(`bash lp cleanup ${more}`, `echo >> ${name}`);
    p.write({
      "docs/a.md": sh("false") + sh("touch later") + cleanup("a") + cleanup("skipped", "skip_this") +
        cleanup("unmet", "if=false"),
      "docs/b.md": "`lp:page after=a.md`\n\n" + sh("true") + cleanup("b"),
      "docs/c.md": sh("true") + cleanup("c", "eval=on_change"),
    });
    for (const _ of [1, 2]) assert.ok(!(await p.tryBuild()).ok);
    assert.deepEqual(["later", "a", "skipped", "unmet", "b", "c"].map(p.runs), [0, 2, 0, 0, 0, 2]);
    assert.ok(!p.has("docs/a.md.lp.json"));
  },
);

const SHELLS = { "a session": "bash lp session=s timeout=60", "the page's shell": "bash lp transcript" };
for (const [name, header] of Object.entries(SHELLS)) {
  for (const flags of [[], ["--changed"]]) {
    scenario(
      `after Ctrl-C, cleanup has the state of ${name}, and a second Ctrl-C stops it ${flags}`,
      async (p) => {
        const step = (more: string, line: string) =>
          block(`${header} ${more}`, (header.includes("transcript") ? "$ " : "") + line);
        p.write({
          "tmp/.keep": "",
          "docs/index.md": page("scratch") + step("", "X=state; touch own") +
            step("", `touch ${p.at("began")}; sleep 60`) +
            step("cleanup", `echo $X * > ${p.at("cleaned")}; sleep 60`) +
            step("cleanup", `touch ${p.at("last")}`),
          "docs/other.md": sh("sleep 60"),
        });
        const { child, done } = p.start(["test", ...flags], {
          env: { TMPDIR: p.at("tmp"), XDG_CACHE_HOME: p.at("cache"), DENO_DIR: denoFolder() },
        });
        await until("the block", () => p.has("began"));
        child.kill("SIGINT");
        await until("the cleanup", () => p.read("cleaned") === "state own\n");
        await new Promise((resolve) => setTimeout(resolve, 200));
        child.kill("SIGINT");
        assert.deepEqual([(await done).code, p.has("last"), [...Deno.readDirSync(p.at("tmp"))].length], [
          130,
          false,
          1,
        ]);
      },
    );
  }
}
