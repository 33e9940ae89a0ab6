import { assert, block, scenario, textOf } from "../support/scenario.ts";

const make = (params: string, ...body: string[]) => block(`text lp:make_file ${params}`, ...body);

scenario("make_file writes the body as typed, and shows it under cat", async (p) => {
  const html = await p.html(
    block("json lp:make_file fn='new dir/a.json'", '{"a":  1.10, "b": "</script>"}') +
      make("fn=Makefile", "all:", "\techo é", "") + make("fn=empty"),
  );
  assert.equal(p.read("new dir/a.json"), '{"a":  1.10, "b": "</script>"}\n');
  assert.equal(p.read("Makefile"), "all:\n\techo é\n\n");
  assert.equal(p.read("empty"), "");
  assert.ok(textOf(html).includes(`$ cat 'new dir/a.json'\n{"a":  1.10, "b": "</script>"}`), textOf(html));
  assert.ok(textOf(html).includes("all:\n\techo é"));
  assert.match(html, /hljs-attr/);
});

scenario("make_file sets the mode, whatever the umask and the old file", async (p) => {
  p.write({ a: "old" });
  await p.html(
    ["a", "b chmod=0400", "c chmod=777", "d chmod=u+x,g=r"].map((fn) => make(`fn=${fn}`, "x")).join(""),
  );
  await p.build();
  const modes = ["a", "b", "c", "d"].map((file) => (Deno.statSync(p.at(file)).mode! & 0o777).toString(8));
  assert.deepEqual(modes, ["660", "400", "777", "740"]);
});

scenario("make_file fills placeholders only with replace", async (p) => {
  p.env.who = "env";
  p.env.PLACE = "here";
  await p.html(
    make("fn=a replace who=header", '{"a": {"b": "{who} {PLACE}"}} {{who}}') +
      make("fn=b replace n=3", "%(n)s%% of {who}, 5%") + make("fn=c", "{who} %(n)s"),
  );
  assert.equal(p.read("a"), '{"a": {"b": "header here"}} {who}\n');
  assert.equal(p.read("b"), "3% of {who}, 5%\n");
  assert.equal(p.read("c"), "{who} %(n)s\n");
  await p.html(make("fn=d replace version=1.10 debug=True bare", "{version} {debug} {bare}"));
  assert.equal(p.read("d"), "1.10 True true\n");
});

scenario("make_file follows cwd and a session's directory", async (p) => {
  await p.html(
    block("bash lp session=s", "mkdir -p sub/deep && cd sub") + make("fn=a session=s", "1") +
      make("fn=b cwd=sub", "2") + make("fn=c session=s cwd=deep", "3"),
  );
  assert.deepEqual(p.list("sub"), ["sub/a", "sub/b", "sub/deep/c"]);
});

scenario("make_file finds the directory of a kept session", async (p) => {
  await p.html(block("bash lp session=s", "mkdir sub && cd sub"), { keepSessions: true });
  await p.html(make("fn=a session=s", "1"), { keepSessions: true });
  assert.equal(p.read("sub/a"), "1\n");
}, ["tmux"]);

scenario("make_file keeps the checkout's absolute path out of the result", async (p) => {
  const html = await p.html(make("fn=$LP_DOCU_DIR/a.ini eval=on_change", "x=1"));
  assert.match(textOf(html), /cat docs\/a\.ini/);
  assert.ok(!p.read("docs/index.md.lp.json").includes(p.dir));
});

scenario("make_file takes a piped body", async (p) => {
  await p.html(block("bash lp mode=bash|make_file fn=a", "echo hi"));
  assert.equal(p.read("a"), "hi\n");
});

scenario("make_file refuses bad input, and writes nothing", async (p) => {
  p.write({ file: "kept" });
  await p.bash("mkfifo pipe");
  await p.refuse(make("", "x"), /needs fn=/);
  await p.refuse(make("fn", "x"), /Cannot use fn=true/);
  await p.refuse(make("fn=docs", "x"), /Cannot write "docs": it is a directory/);
  await p.refuse(make("fn=pipe", "x"), /not a regular file/);
  await p.refuse(make("fn=file/a", "x"), /a part of its path is a file/);
  await p.refuse(make("fn=file chmod=999", "x"), /chmod="999"/);
  await p.refuse(make("fn=file replace", "{constructor}"), /Cannot fill in "\{constructor\}"/);
  assert.equal(p.read("file"), "kept");
});
