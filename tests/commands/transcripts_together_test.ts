// Transcripts with the rest of lp: the cache, secrets, replacements, serving, tutorials and other modes.
import { assert, block, CHECKOUT, filesIn, scenario, sh, textOf, until } from "../support/scenario.ts";
import { onTerminal } from "../support/terminal.ts";
import { check, fails, holds, linesOf, pycon, shown, updated } from "../support/transcripts.ts";

const PAGE = "docs/index.md";
const SECRET = "s3cret-value-42";

scenario("a cached result is judged anew, and an edit to the output runs nothing", async (p) => {
  const page = (output: string) => shown("$ echo >> runs; echo a", output);
  p.options = { eval: "on_change" };
  p.write({ [PAGE]: page("a") });
  await p.build();
  for (const options of [{}, { cached: true }, { noExec: true }]) {
    assert.deepEqual((await holds(p, page("... # any"), { file: PAGE, ...options })).statuses, ["cached"]);
    await fails(p, page("b"), /index.md:2: in the cached result, the output differs[^]*-b\n\+a/, {
      file: PAGE,
      ...options,
    });
  }
  assert.equal(await updated(p, page("b"), { file: PAGE, cached: true }), page("a"));
  assert.equal(p.runs("runs"), 1);
});

scenario("a lie does not pass on the second build", async (p) => {
  p.write({ [PAGE]: shown("$ echo a", "b") + shown("$ ls nowhere") });
  for (const _ of [1, 2]) {
    assert.deepEqual((await p.tryBuild({ eval: "on_change" })).statuses, ["failed", "failed"]);
  }
});

scenario("for the cache, the page's shell is a session", async (p) => {
  const page = (x: number, more = "") => `<!-- lp:bash\nx=${x}\n-->\n\n` + shown(`$ echo $x${more}`, "1");
  p.options = { eval: "auto" };
  p.write({ [PAGE]: page(1) });
  await p.build();
  assert.deepEqual((await holds(p, page(1, "; true"), { file: PAGE })).statuses, ["ran", "ran"]);
  await fails(p, page(2), /-1\n\+2/, { file: PAGE });
});

scenario("a changed answer makes a cached dialog run again", async (p) => {
  const page = (answer: string) =>
    block("console lp tty", `$ read -p 'N: ' n; echo $((n + 1))`, `N: ${answer}`, "11");
  p.options = { eval: "on_change" };
  p.write({ [PAGE]: page("10") });
  await p.build();
  assert.deepEqual((await holds(p, page("10"), { file: PAGE })).statuses, ["cached"]);
  await fails(p, page("20"), /-11\n\+21/, { file: PAGE });
});

scenario("without a result, --cached and --no-exec run nothing and show the page as written", async (p) => {
  p.write({
    [PAGE]: "<!-- lp:bash\ntouch ran\n-->\n\n" + shown("$ touch ran", "claimed") +
      pycon(">>> open('ran', 'w')"),
  });
  for (const options of [{ cached: true }, { noExec: true }]) {
    const { blocks } = await p.tryBuild(options);
    assert.deepEqual(blocks.flatMap(({ statements }) => statements).filter(({ matches }) => matches), []);
    assert.ok(!p.has("ran"));
  }
  assert.match(textOf(p.read("site/index.html")), /touch ran\s+claimed/);
});

scenario("a secret matches its value and ***, and reaches no diff, page or cache", async (p) => {
  p.env.MY_TOKEN = SECRET;
  const page = (output: string) => shown("$ echo is $MY_TOKEN", output);
  for (const output of ["is ***", `is ${SECRET}`, "is s3c...", "is [\\w-]+ (re)"]) {
    p.write({ [PAGE]: page(output) });
    await p.build({ force: true, eval: "on_change" });
    await holds(p, page(output), { file: PAGE, cached: true });
    assert.ok(!p.read(`${PAGE}.lp.json`).includes(SECRET));
  }
  await fails(p, page("is other..."), /differs/, { file: PAGE, cached: true });
  assert.ok(!JSON.stringify(await fails(p, page("was"), /\+is \*\*\*/)).includes(SECRET));
  assert.equal(await updated(p, page("was")), page("is ***"));
});

scenario("what only match=any let pass does not hold in the cache without it", async (p) => {
  p.env.MY_TOKEN = SECRET;
  const page = (header: string) => block(`console lp ${header}`, "$ echo $MY_TOKEN", "wrong");
  p.write({ [PAGE]: page("match=any") });
  await p.build({ eval: "on_change" });
  await fails(p, page(""), /differs/, { file: PAGE, cached: true });
});

scenario("output is compared and written after rpl", async (p) => {
  const page = (first: string, second: string) =>
    block(
      `console lp rpl='[["re:[0-9]+", "N"]]'`,
      "$ echo pid $$",
      first,
      `$ echo ab # lp: rpl='[["a", "x"]]'`,
      second,
    );
  // Lines of the page that do not match as they stand get `rpl` too.
  assert.deepEqual((await check(p, page("pid 1", "ab"))).verdicts, [true, true]);
  assert.deepEqual((await check(p, page("job 1", "cb"))).verdicts, [false, false]);
  assert.equal(await updated(p, page("job 1", "cb")), page("pid N", "xb"));
});

scenario("a transcript is checked in a list, a quote or an admonition, with any line ends", async (p) => {
  const body = (
    output: string,
  ) => ["```console lp", "$ cat <<E", "a", "", "  b", "E", "a", "", output, "```"];
  const margins = [["1. x", "   "], ["> x", "> "], ["> - x", ">   "], ["!!! note", "    "], ["- x", "\t"]];
  for (const eol of ["\n", "\r\n"]) {
    const page = (output: string) =>
      margins.map(([opener, margin]) =>
        linesOf(opener, ...["", ...body(output)].map((line) => (margin + line).trimEnd()), "", "End", "")
      )
        .join("").replaceAll("\n", eol);
    assert.deepEqual((await check(p, page("b"))).verdicts, margins.map(() => false));
    assert.equal(await updated(p, page("b")), page("  b"));
  }
});

scenario("a site shows a transcript as written, in its real colours, and gfm gives it back", async (p) => {
  const transcript = shown("$ printf '\\033[31mred\\033[0m\\n'; seq 70 79", "red", "...", "79  # the last");
  const html = await p.html("<!-- lp:bash\necho unseen\n-->\n\n" + transcript);
  assert.match(textOf(html), /seq 70 79\nred\n\.\.\.\n79 {2}# the last/);
  assert.match(html, /<span [^>]*>red<\/span>/);
  assert.doesNotMatch(html, /unseen/);
  await p.build({ format: "gfm", out: "gfm" });
  assert.ok(p.read("gfm/index.md").includes(transcript.trim()), p.read("gfm/index.md"));
});

scenario("serve shows a lie, and its correction runs nothing", async (p) => {
  p.write({ [PAGE]: shown("$ echo >> runs; x=alpha; echo $x", "alpha") });
  const { seen } = p.start(["serve", "--port", "0"]);
  await until("the first build", () => /^Passed/m.test(seen.stderr));
  const shows = (text: string) =>
    until(
      text,
      async () => textOf(await (await fetch(/Serving at (\S+)/.exec(seen.stderr)![1])).text()).includes(text),
    );
  p.edit(PAGE, "\nalpha", "\nbeta");
  await until("the diff", () => /index.md:2: [^]*-beta\s+\+alpha/.test(seen.stderr));
  p.edit(PAGE, "\nbeta", "\nal...");
  await shows("al...");
  assert.equal(p.runs("runs"), 1);
  p.write({ [PAGE]: p.read(PAGE) + shown("$ echo $x $((++n))", "alpha 1  # added") });
  await shows("# added");
  assert.match(seen.stderr.match(/^(Passed|Failed)/gm)!.join(), /^Passed,Failed/);
});

const step = (...lines: string[]) => block("console lp runner", ...lines);

scenario(
  "a tutorial's steps share a shell, and stop only at an error that the page does not show",
  async (p) => {
    p.write({
      "a.md": step("$ mkdir d; cd d; echo mine", "touch ran", "$ ls nowhere", "ls: ...") +
        step("$ touch two") +
        step("$ ls nowhere") + step("$ touch four"),
    });
    const { code, stdout, stderr } = await p.lp(["run", "a.md", "--yes"]);
    assert.deepEqual([code, ...["d/ran", "d/two", "d/four"].map(p.has)], [1, false, true, false]);
    assert.match(stdout, /^mine$/m);
    assert.match(stderr, /a.md:13: exit code 2/);
  },
);

scenario(
  "on a terminal, each step of the shared shell has the keyboard, and its exit trap waits",
  async (p) => {
    const ask = (name: string) => `$ read -p "${name}$((1 + 1)): " ${name} </dev/tty 2>/dev/tty`;
    p.write({
      "a.md": step("$ mkdir d; trap 'rm -r d' EXIT", ask("a")) + step(ask("b"), "$ read c") +
        step("$ ls -d d && echo $a$b$c > got"),
    });
    const { see, type } = onTerminal(p, ["run", "a.md", "--yes"]);
    await see(/a2:/);
    type("x\r");
    await see(/b2:/);
    type("y\rz\r");
    await see(/ended with 0/);
    assert.equal(p.read("got"), "xyz\n");
  },
);

scenario("hidden and shown=next blocks of other modes share their page's names and folder", async (p) => {
  const page = "<!-- lp:ts\nconst n = 21;\n-->\n\n" + block("ts lp:ts shown=next", "console.log(n * 2)") +
    block("", "42") +
    shown("$ mkdir d; cd d") + "<!-- lp:make_file fn=made\ntext\n-->\n\n" + shown("$ cat made", "text");
  await holds(p, page);
  assert.deepEqual([p.has("d/made"), p.has("made")], [true, false]);
});

scenario("a run without transcripts loads none of their code", async (p) => {
  // Coverage is recorded for each module that is loaded.
  const loadedBy = async (page: string, folder: string) => {
    p.write({ "README.md": page });
    const { code } = await p.lp(["test", "README.md"], { allow: ["-A", `--coverage=${folder}`] });
    assert.equal(code, 0);
    const urls = filesIn(p.at(folder)).filter((file) => file.endsWith(".json")).map((file) =>
      JSON.parse(p.read(file)).url
    );
    return new Set(
      urls.flatMap((url) =>
        /syntaxes\/shell\/read|evaluate\/compare|bash\/transcript/.exec(url.split(CHECKOUT)[1] ?? "") ?? []
      ),
    );
  };
  assert.equal((await loadedBy(shown("$ echo a", "a"), "with")).size, 3);
  assert.deepEqual(await loadedBy(sh("echo a") + block("console", "$ echo a", "a"), "without"), new Set());
});
