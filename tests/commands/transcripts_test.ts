import { assert, block, scenario, sh } from "../support/scenario.ts";
import { check, fails, holds, shown } from "../support/transcripts.ts";

/** What is printed, what the page shows, and whether that holds. */
const TABLES: Record<string, [output: string, shown: string, holds: boolean][]> = {
  "": [
    ["a  \nb\n\n\n", "a\nb  ", true],
    ["a\tb\n", "a       b", true],
    ["a       b\n", "a\tb", true],
    ["a\tb\n", "a b", false],
    [" a\n", "a", false],
    ["a\n\nb\n", "a\nb", false],
    ["\na\n", "\na", true],
    ["a", "a", true],
    ["\x1b[31ma\x1b[0m\r\n10%\r99%\n", "a\n99%", true],
    ["a\nb\n", "a", false],
    ["", "a", false],
    ...["...", "…", "[...]", "  ..."].flatMap((gap): [string, string, boolean][] => [
      ["a\nb\nc\nd\n", `a\n${gap}\nd`, true],
      ["a\nd\n", `a\n${gap}\nd`, true],
      ["a\n", `a\n${gap}\na`, false],
    ]),
    ["took 12 ms\n", "took ... ms", true],
    ["took 12 ms\n", "took…ms", true],
    ["[1,2]\n", "[ ..... ]", true],
    ["took\n12 ms\n", "took ... ms", false],
    ["took 12 ms\n", "took .. ms", false],
    ["aba\n", "ab...ba", false],
    ["v12\n", "v\\d+ (re)", true],
    ["v12x\n", "v\\d+ (re)", false],
    ["ax\n", "a|b (re)", false],
    ["axyzb\n", "a...b (re)", true],
    ["axb\n", "a...b (re)", false],
    ["a #b\n", "a (re)  # why", false],
    ["a\n", "a  # why", true],
    ["a # b\n", "a # b  # why", true],
    ["a # b\n", "a # c", false],
    ["a\n", "a#b", false],
    ["a\nb\n", "a\n...  # more", true],
    ["a\n", "a\n\n# The next step", true],
    ["a\n# b\n", "a\n# b\n\n# The next step", true],
    ["a\n# b\n", "a\n# c", false],
    ["# a\n", "# b", false],
    ["a\n", "# b", false],
    ["", "# The next step", true],
    ["a\n", "\n# The next step", true],
    ["a\n", "", true],
  ],
  "match=unordered": [
    ["a\nb\na\n", "b\na\na", true],
    ["a\nb\na\n", "b\nb\na", false],
    ["a\nb\n", "b", false],
    ["ab\nac\n", "a...\n...b", true],
    ["a\nb\nc\n", "c\n...", true],
  ],
  "match=any": [["a\n", "b", true]],
  "match=exact": [
    ["a \n\tb\n", "a \n\tb", true],
    ["a \n", "a", false],
    ["a\tb\n", "a       b", false],
    ["a\n\n", "a", false],
    ["a\n\n", "a\n", true],
    ["a\n", "", false],
    ["", "", true],
    ["a\n", "...", false],
    ["abc\n", "a...", false],
    ["a\n", "a # why", false],
    ["12\n", "\\d+ (re)", true],
  ],
};

for (const [match, table] of Object.entries(TABLES)) {
  scenario(`what matches ${match && "under " + match}`.trim(), async (p) => {
    table.forEach(([output], i) => p.write({ [i]: output }));
    const body = table.flatMap(([, text], i) => [`$ cat ${i}`, ...text ? [text] : []]);
    const { verdicts } = await check(p, block(`console lp ${match}`, ...body));
    assert.deepEqual(table.map(([output, text], i) => [output, text, verdicts[i]]), table);
  });
}

scenario("when an exit code is judged", async (p) => {
  const fail = "$ echo no; (exit 3)";
  const cases: [lines: string[], holds: boolean][] = [
    [[fail, "no"], true],
    [[fail, "n..."], true],
    [[fail, "...", "no"], true],
    [[fail, "no", "..."], false],
    [[fail, "..."], false],
    [[fail, "no", "...", "", "# next"], false],
    [[fail], false],
    [[fail, "$ echo $?", "3"], true],
    [[fail, "...", '$ echo "code $?"', "code 3"], true],
    [[fail, "$ echo '$?'", "$?"], false],
    [[`${fail} # lp: exit=3`], true],
    [[`${fail} # lp: exit=any`, "..."], true],
    [[`${fail} # lp: exit=4`, "no"], false],
    [[`${fail} # lp: exit=0`, "no"], false],
    [["$ echo yes # lp: exit=3", "yes"], false],
    [[`${fail} # lp: match=any`, "no"], false],
    [[`${fail} # lp: match=unordered`, "...", "no"], false],
    [["$ no-such-program"], false],
    [["$ no-such-program", "...: command not found"], true],
    [["$ no-such-program 2>/dev/null"], false],
  ];
  const { statuses } = await check(p, cases.map(([lines]) => shown(...lines)).join(""));
  assert.deepEqual(cases.map(([lines], i) => [lines, statuses[i] === "ran"]), cases);
  await holds(p, shown(fail) + shown("$ echo $?", "3"));
  await holds(p, block("console lp exit=3", "$ true", fail));
  await fails(p, block("console lp exit=3", "$ true"), /:2: .*exit code 3/);
});

scenario("a command that fails in silence is a note", async (p) => {
  const { notes, warnings } = await holds(p, shown("$ echo a | grep b"), { strict: true });
  assert.deepEqual([notes.map(({ line }) => line), warnings], [[2], []]);
});

scenario(
  "transcripts, shown=next and hidden blocks share a shell, and other blocks have their own",
  async (p) => {
    const page = "<!-- lp:bash\nmkdir -p d; cd d; x=1; f() { echo f; }\n-->\n\n" + sh("echo ${x-none}; x=2") +
      block("bash lp shown=next", "y=$x; f") + block("", "f") + shown("$ echo $y ${PWD##*/}", "1 d");
    assert.deepEqual((await holds(p, page)).outputs, ["", "none", "f", "1 d"]);
  },
);

scenario("there is a terminal only with tty or session, and the shell is shared all the same", async (p) => {
  const probe = "$ [ -t 1 ] && echo terminal $((++n)) || echo none $((++n))";
  await holds(
    p,
    shown(probe, "none 1", "$ cat") + block("console lp tty", probe, "terminal 2") + shown(probe, "none 3") +
      block("console lp session=s", probe, "terminal 1"),
  );
});

scenario("an output line is never run, whatever the parameters", async (p) => {
  const headers = [
    "",
    "tty",
    "session=s",
    "exit=any",
    "match=any",
    "isolate",
    "tty expect=x timeout=1",
    "silent",
  ];
  for (const header of headers) {
    const page = block(
      `bash lp ${header}`,
      "$ echo x; touch began",
      "touch ran",
      "> touch ran",
      "; touch ran",
    );
    await check(p, page);
    assert.deepEqual([p.has("began"), p.has("ran")], [true, false], header);
    p.remove("began");
  }
});

scenario("the page goes on after a lie, a failure and an exit, but not after a failed cd", async (p) => {
  const page = shown("$ echo a", "b", "$ ls nowhere", "$ exit", "$ echo c", "d") + shown("$ echo e", "e");
  const { claims, statuses } = await check(p, page);
  assert.deepEqual(claims.filter(({ matches }) => !matches).map(({ line }) => line), [2, 4, 6]);
  assert.deepEqual(statuses, ["failed", "ran"]);
  for (const cmd of ["cd nowhere", "cd nowhere; ls", "true; pushd nowhere", "ls 'no such' && cd /tmp"]) {
    await fails(p, shown(`$ ${cmd}`, "$ touch ran") + shown("$ touch ran"), /:2: .*cd failed/);
    assert.ok(!p.has("ran"), cmd);
  }
  for (const cmd of ["(cd nowhere)", "mkdir d && cd d && ls nowhere", "sh -c 'ls nowhere && cd /'"]) {
    assert.deepEqual((await check(p, shown(`$ ${cmd}`, "$ echo a", "a"))).verdicts, [false, true], cmd);
  }
  await holds(p, shown("$ cd nowhere", "...cd: nowhere: No such file or directory", "$ echo a", "a"));
});

scenario("a command that does not parse fails alone if unmarked, and stops its page if marked", async (p) => {
  const rest = block("", "$ touch ran");
  await fails(p, shown("$ tool <file>") + rest, /README.md:2: .*does not parse/, { transcripts: true });
  assert.ok(!p.has("ran"));
  const { statuses } = await check(p, block("", "$ tool <file>") + rest, { transcripts: true });
  assert.deepEqual([statuses, p.has("ran")], [["failed", "ran"], true]);
});

scenario("skip_this leaves one out", async (p) => {
  const page = "<!-- lp: skip_this -->\n" + block("", "$ touch ran <x>") + block("", "$ echo a", "a");
  assert.deepEqual((await holds(p, page, { transcripts: true })).statuses, ["skipped", "ran"]);
  assert.ok(!p.has("ran"));
});

scenario("a run that found no block says so, and counts the unmarked transcripts", async (p) => {
  const noteOn = async (page: string) => (await check(p, page)).notes.map(({ message }) => message).join();
  assert.match(await noteOn(block("", "$ a") + block("py", ">>> 1") + block("sh", "a")), /2 .*--transcripts/);
  assert.match(await noteOn("Text\n"), /^(?!.*--transcripts).*block/);
  assert.equal(await noteOn(sh("true") + block("", "$ a")), "");
});

scenario("shown=next compares the whole block's output, in any mode", async (p) => {
  const next = (header: string, body: string, ...lines: string[]) =>
    block(`${header} shown=next`, body) + block("text", ...lines);
  await holds(p, next("bash lp", "echo a\necho\nseq 9", "a", "", "1", "..."));
  await holds(p, next("ts lp:ts", "console.log(6 * 7)", "42"));
  await holds(p, next("bash lp", "echo no; false", "no"));
  await fails(p, next("bash lp", "echo no; false", "..."), /exit code 1/);
  await fails(p, next("bash lp", "echo a"), /differs/);
  const { statuses } = await check(p, next("bash lp", "echo a", "b") + next("bash lp", "echo a", "a"));
  assert.deepEqual(statuses, ["failed", "ran"]);
});

scenario("every lie has its line and its diff, in every form of the report", async (p) => {
  p.write({ "README.md": shown("$ seq 2", "1", "<3>", "$ echo ok", "ok", "$ echo b", "a") });
  const run = await p.lp(["test", "README.md", "--json", "--junit", "j.xml"]);
  const [first, second] = JSON.parse(run.stdout).blocks[0].statements;
  assert.deepEqual(
    [run.code, first.line, first.expected, first.matches, first.diff, second.matches],
    [1, 2, "1\n<3>", false, " 1\n-<3>\n+2", true],
  );
  assert.match(p.read("j.xml"), /<failure[^]*-(&lt;|&#60;)3(&gt;|&#62;)\s+\+2[^]*-a\s+\+b/);
  const actions = await p.lp(["test", "README.md"], { env: { GITHUB_ACTIONS: "true" } });
  assert.match(
    actions.stdout + actions.stderr,
    /::error file=README.md,line=2.*-<3>%0A\+2[^]*::error .*line=7.*-a%0A\+b/,
  );
});

scenario("a pattern that never ends is given up, at its command's line", async (p) => {
  await fails(p, shown(`$ echo ${"a".repeat(50)}`, "(a+)+b (re)"), /README.md:2: Gave up/);
});

scenario("a $? reads no exit code in a comment, a skipped block or another shell", async (p) => {
  for (const header of ["skip_this", "isolate"]) {
    const page = shown("$ ls no-such-file") + block(`console lp ${header}`, "$ echo $?", "0");
    await fails(p, page, /README.md:2: exit code 2/);
  }
  await fails(p, shown("$ ls no-such-file", "$ echo a # sets $?", "a"), /README.md:2: exit code 2/);
  await holds(p, shown("$ ls no-such-file", '$ echo "code #$?"', "code #2"));
});

scenario(
  "a tab fills the cells that accents and symbols leave",
  (p) =>
    holds(
      p,
      shown("$ printf 'e\u0301\\ta\\n✅\\tb\\n😀\\tc\\n'", "e\u0301       a", "✅      b", "😀      c"),
    ),
);

scenario("match or stderr cannot undo an earlier one", async (p) => {
  await fails(
    p,
    block("console lp match=exact match=any", "$ echo a", "b"),
    /md:1: Cannot use both match=exact/,
  );
  await fails(p, shown("$ echo a >&2 # lp: stderr=fail stderr=hide"), /md:2: Cannot use both stderr=fail/);
});

scenario("a console block that starts with a bare # gets a note", async (p) => {
  const notesOn = async (page: string) => (await check(p, page)).notes.map(({ message }) => message).join();
  assert.match(await notesOn(shown("# touch ran")), /add: transcript prompt='#'/);
  assert.match(await notesOn(shown("# Greet", "echo a")), /add: transcript prompt='#'/);
  assert.equal(await notesOn(shown("# Greet", "$ echo a") + block("bash lp", "# Nothing yet")), "");
});

scenario("a $? still reads an exit code in the cached result of a block that no longer runs", async (p) => {
  const page = (header: string) => block(`console lp ${header}`, "$ ls no-such-file", "$ echo $?", "2");
  await p.html(page(""));
  assert.match(await p.html(page("eval=never")), /no-such-file/);
});
