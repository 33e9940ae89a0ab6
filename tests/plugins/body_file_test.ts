import { assert, block, scenario, textOf } from "../support/scenario.ts";

/** A mode, a file for it, a line that prints 42, and one that fails. */
const SAMPLES = [
  ["bash", "ex.sh", "echo $((6 * 7))", "false"],
  ["python", "ex.py", "print(6 * 7)", "1 / 0"],
  ["ts", "ex.ts", "console.log(6 * 7);", "throw new Error('stop');"],
  ["exec", "ex.pl", "print 6 * 7;", "die 'stop';"],
];

for (const [mode, name, right, wrong] of SAMPLES) {
  scenario(
    `the src file is the body of ${mode}: it runs, is shown and cached, and errors name its lines`,
    async (p) => {
      p.write({ [`docs/${name}`]: `${right}\n` });
      const page = `Text.\n\nMore.\n\n\`lp:${mode} src=${name} eval=on_change\`\n`;
      const html = await p.html(page, { strict: true });
      assert.ok(textOf(html).includes(right) && textOf(html).includes("42"), html);
      p.remove(`docs/${name}`);
      assert.equal(await p.html(page, { noExec: true }), html);
      p.write({ [`docs/${name}`]: `${right}\n${wrong}\n` });
      const { messages, outputs } = await p.refuse(page, new RegExp(`^docs/index\\.md:5: docs/${name}:2: `));
      assert.ok(!(messages + outputs).includes(p.dir), messages);
    },
    ["python3", "perl"],
  );
}

scenario("the src file is read when its block runs, and can import the files next to it", async (p) => {
  p.write({
    "docs/ex/near.py": "n = 4",
    "docs/ex/near.ts": "export default 5;",
    "docs/ex/a.ts": "import n from './near.ts'; console.log(n);",
  });
  await p.expect(
    block("bash lp", "echo 'import near; print(near.n, __file__[-4:])' >docs/ex/a.py") +
      "`lp:python src=ex/a.py`\n\n`lp:ts src=ex/a.ts`\n",
    ["", "4 a.py", "5"],
  );
  await p.refuse("`lp:bash src=absent.sh`\n", /index\.md:1: Cannot run "absent.sh": no such file/);
}, ["python3"]);

scenario(
  "the src file is not run if the block has a body, names a renderer, or uses a project's plugin",
  async (p) => {
    const echo = "export const run = (body, kw) => JSON.stringify([body, kw.src, kw.lp.sharesPage]);";
    p.write({
      "docs/a": "exit 1",
      "lp_plugins/exec.ts": echo,
      "lp_plugins/kernel.ts": echo,
      "lp_plugins/convert.ts": echo,
    });
    await p.expect(
      block("bash lp src=a", "echo own") +
        "`lp:exec src=a stderr=fail`\n\n`lp:kernel src=a`\n\n`lp:ts:convert src=a`\n\n`lp:ts show=convert src=a`\n",
      ["own", ...Array(4).fill(/^(```\n)?\["","a",false\]/)],
    );
  },
);

scenario("a body that is only a snippet line is that snippet", async (p) => {
  p.write({ "ex.py": "1 / 0\n# --8<-- [start:part]\nprint(6 * 7)\n# --8<-- [end:part]\n" });
  const page = block("python lp:python eval=on_change", '--8<-- "ex.py:part"');
  assert.match(textOf(await p.html(page)), /print\(6 \* 7\)\s+42/);
  p.edit("ex.py", "6 * 7", "absent");
  await p.refuse(page, /^docs\/index\.md:1: ex\.py:3: [^]*NameError/);
  await p.refuse(
    block("bash lp", '--8<-- "absent.sh"'),
    /index\.md:1: The snippet "absent.sh" cannot run: no such file/,
  );
}, ["python3"]);

scenario(
  "lp update puts a file and its output into the page, and then finds nothing to change",
  async (p) => {
    p.write({
      "ex.py": "print(6 * 7)\n",
      "a.md": "`lp:python src=ex.py`\n\n" + block("python lp:python", '--8<-- "ex.py"'),
    });
    assert.equal((await p.lp(["update", "a.md"])).code, 0);
    assert.match(p.read("a.md"), /```python\nprint\(6 \* 7\)\n```[^]*42[^]*--8<-- "ex.py"[^]*42/);
    assert.equal((await p.lp(["update", "--check", "a.md"])).code, 0);
  },
  ["python3"],
);

for (const marked of ["`lp:bash src=s.txt session=a`\n", block("console lp exit=any", '--8<-- "s.txt"')]) {
  const by = marked.includes("src=") ? "src" : "a snippet";
  scenario(`a transcript from ${by} is checked and shown, and its output is never run`, async (p) => {
    p.write({ "docs/s.txt": "$ echo touch boom\ntouch boom\n$ seq 2\n1\n2\n" });
    const page = `Text.\n\n${marked}`;
    assert.match(textOf(await p.html(page, { strict: true })), /echo touch boom\s+touch boom/);
    await p.build({ format: "gfm", out: "out" });
    assert.match(p.read("out/index.md"), /^\$ seq 2\n1\n2$/m);
    await p.lp(["update", "docs/index.md"]);
    assert.match(p.read("docs/index.md"), /lp:output -->\s+```console\n\$ echo touch boom\n[^]*\n2\n```/);
    const check = async () => (await p.lp(["update", "--check", "--transcripts", "docs/index.md"])).code;
    assert.equal(await check(), 0);
    p.write({ "docs/s.txt": "$ seq 1\n1\n" });
    assert.equal(await check(), 1);
    assert.match(textOf(await p.html(page.replace(/ (src|exit)=/, " addsrc=5$&"))), /\$ seq 1\s+1/);
    const wrong = "$ echo touch boom\ntouch boom\n$ seq 2\n1\n3\n";
    p.write({ "docs/s.txt": wrong });
    await p.refuse(page, /^docs\/index\.md:3: docs\/s\.txt:3: the output differs/);
    const { code, stderr, stdout } = await p.lp(["update", "docs/index.md"]);
    assert.match(stdout + stderr, /correct it in that file/);
    assert.deepEqual([code, p.read("docs/s.txt"), p.read("docs/index.md")], [1, wrong, page]);
    p.write({ "docs/s.txt": "$ true\n$ if true; then\n" });
    await p.refuse(page, /^docs\/index\.md:3: docs\/s\.txt:2: The command does not parse/);
    assert.ok(!p.has("boom") && !p.has("docs/boom"));
  });
}

scenario(
  "a transcript from a file shares the page's shell, and may be Python's or name its prompt",
  async (p) => {
    p.write({ "docs/a.txt": "> echo $? $x\n1 5\n", "docs/b.txt": ">>> 6 * 7\n42\n" });
    await p.expect(
      block("console lp", "$ x=5; false") +
        "`lp:bash src=a.txt transcript prompt='>'`\n\n`lp:python src=b.txt`\n",
      ["", "1 5", "42"],
    );
  },
  ["python3"],
);

scenario("a transcript is never passed to a shell as a script", async (p) => {
  const transcript = "$ echo\ntouch boom";
  const late = (prompt: string, params = "") =>
    block("bash lp", `printf '%s\\n' '${prompt} echo' 'touch boom' >docs/late.txt`) +
    `\`lp:bash src=late.txt session=a${params}\`\n`;
  const pages = [block("sh lp:exec", transcript), late("$"), late("box:", " transcript prompt=box:")];
  for (const page of pages) {
    await p.refuse(page, /Cannot run code that starts with a prompt/);
    Deno.removeSync(p.at("docs"), { recursive: true });
  }
  assert.ok(!p.has("boom"));
});

scenario(
  "src and deps are expanded with the block's variables, both to run it and for the cache",
  async (p) => {
    p.write({ "docs/a/x": "$ echo a\na\n", "docs/b/x": "echo b\n" });
    const run = async (page: string) => {
      p.write({ "docs/index.md": page });
      const { code, stdout, stderr } = await p.lp(["build", "--strict"], { env: { D: "a" } });
      return `${code} ${stdout}${stderr}`;
    };
    assert.match(await run("`lp:bash src=$LP_DOCU_DIR/b/x asserts=b`\n"), /^0 /);
    const pages = [
      '`lp:bash src=$D/x env={"D":"b"} eval=auto`\n',
      block('bash lp deps=$D/x env={"D":"docs/b"} eval=auto', "sh docs/b/x"),
    ];
    for (const page of pages) {
      p.write({ "docs/b/x": "echo b\n" });
      assert.match(await run(page), /^0 [^]*1 ran/);
      assert.match(await run(page), /^0 [^]*1 cached/);
      p.write({ "docs/b/x": "false\n" });
      assert.match(await run(page), /^1 [^]*exit code 1/);
    }
    p.write({ "docs/b/x": "$ echo b\nwrong\n" });
    assert.match(await run(pages[0]), /^1 [^]*starts with a prompt[^]*no variable/);
  },
);

scenario("a secret in a transcript's file stays out of the page", async (p) => {
  p.write({ "s.txt": "$ echo $API_TOKEN\nhunter22222\n", "a.md": "`lp:bash src=s.txt`\n" });
  const update = async (...flags: string[]) =>
    (await p.lp(["update", ...flags, "a.md"], { env: { API_TOKEN: "hunter22222" } })).code;
  assert.deepEqual([await update(), await update("--check")], [0, 0]);
  assert.match(p.read("a.md"), /```console\n\$ echo \$API_TOKEN\n\*\*\*\n```/);
});
