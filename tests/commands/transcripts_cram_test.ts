import { assert, isAlive, scenario, until } from "../support/scenario.ts";
import { check, fails, holds, linesOf, tryUpdate, updated } from "../support/transcripts.ts";

const cram = (...lines: string[]) => linesOf(...lines.map((line) => "  " + line));
const T = { file: "a.t" };

/** Files that are right, and files that are wrong. */
const FILES = [
  cram("$ echo a", "a"),
  cram("$ echo a", "b"),
  cram("$ echo a"),
  cram("$ echo 'a '", "a"),
  cram("$ echo a", "a "),
  cram("$ echo a", "..."),
  cram("$ echo a", "a # why"),
  cram("$ echo a; echo", "a", ""),
  cram("$ echo a; echo", "a"),
  cram("$ echo a >&2; echo b", "a", "b"),
  cram("$ false", "[1]"),
  cram("$ false"),
  cram("$ true", "[0]"),
  cram("$ echo '[1]'", "[1]"),
  cram("$ (exit 3)", "[3]", "$ echo $?", "3"),
  cram("$ (exit 3)", "[3]", "$ echo $?", "0"),
  cram("$ (exit 3)", "\\[\\d\\] (re)"),
  cram("$ f() { echo $?; }", "$ (exit 3)", "[3]", "$ f", "0"),
  cram("$ test -p /dev/stdin", "$ echo a", "a"),
  cram("$ echo a", "a", "$ echo b", "b", "$ exit"),
  cram("$ echo a > >(cat); sleep 0.1", "a", "$ echo b", "b", "$ # Aside", "$ echo c", "c"),
  cram(...Array.from({ length: 230 }, (_, i) => [`$ echo ${i}`, `${i}`]).flat()),
  cram("$ no-such-program 2>/dev/null", "[127]"),
  cram("$ printf a", "a (no-eol)"),
  cram("$ printf a", "a"),
  cram("$ printf a; false", "a (no-eol)", "[1]"),
  cram("$ printf ab", "a. \\(no-eol\\) (re)"),
  cram("$ printf 'a\\tb\\n'", "a\\tb (esc)"),
  cram("$ printf 'a\\tb\\n'", "a\tb"),
  cram("$ printf 'a\\tb\\n'", "a       b"),
  cram("$ printf 'a\\tb\\n'", "a\\tb (re)"),
  cram("$ printf 'a\\tb\\n'", "a?b (glob)"),
  cram("$ printf 'a\\tb\\n'", "a*b (esc) (glob)"),
  cram("$ printf 'a\\r\\n'", "a\\r (esc)"),
  cram("$ printf 'a\\r\\n'", "a"),
  cram("$ printf 'a\\rb\\n'", "a\\r (no-eol) (esc)", "b"),
  cram("$ printf '\\0\\377\\\\\\n'", "\\x00\\xff\\\\ (esc)"),
  cram("$ printf '\\377\\n'", "\\xfe (esc)"),
  cram("$ printf '\\033[1ma\\n'", "\\x1b[1ma (esc)"),
  cram("$ printf '\\033[1ma\\n'", "a"),
  cram("$ echo é", "é"),
  cram("$ echo é", "\\xc3\\xa9 (esc)"),
  cram("$ echo é1", "é\\d (re)"),
  cram("$ echo a", "\\x61 (esc)"),
  cram("$ echo '\\x61 (esc)'", "a"),
  cram("$ echo v12", "v\\d+ (re)"),
  cram("$ echo v12x", "v\\d+ (re)"),
  cram("$ echo aa", "(?P<x>a)(?P=x) (re)"),
  cram("$ echo aa", "a{,2} (re)"),
  cram("$ echo 'id | 12'", "id | \\d+ (re)"),
  cram("$ echo bc", "a|b (re)"),
  cram("$ echo a; exit 0", "a (no-eol)"),
  cram("$ echo a; exit 0", "b (no-eol)"),
  cram("$ echo ']'", "[]a] (re)"),
  cram("$ echo '( (re)'", "( (re)"),
  cram("$ echo a", "( (re)"),
  cram("$ echo a/b.c", "a*.? (glob)"),
  cram("$ echo ab", "a\\* (glob)"),
  cram("$ echo 'a*'", "a\\* (glob)"),
  cram("$ echo a", "[a] (glob)"),
  cram("$ echo", "* (glob)"),
  cram("$ seq 2", "* (glob)"),
  cram("$ for n in 1 2; do", ">   echo $n", "> done", "1", "2"),
  cram("$ echo a", "> echo b; false", "a", "b", "[1]"),
  cram("$ cat <<E", "> $ a", "> ", "> E", "\\$ a (re)", ""),
  cram("$ cat >f <<E", "> a # lp: x", "> E", "$ cat f", "a # lp: x"),
  cram("$ # only a comment", "$ x=1; f() { echo $x; }; mkdir d; cd d", "$ f; basename $PWD", "1", "d"),
  cram(
    "$ ls -A",
    "$ basename $PWD | grep -c t$",
    "1",
    '$ [ -f "$TESTDIR/$TESTFILE" -a -d "$TMPDIR" -a -d "$CRAMTMP" ]',
  ),
  cram("$ echo $LANG $LC_ALL $LANGUAGE $TZ $COLUMNS [$CDPATH$GREP_OPTIONS]", "C C C GMT 80 []"),
  cram("$ [ -t 1 ]", "[1]"),
  cram("$ echo 'a!b' \"c!d\"", "a!b c!d"),
  cram("$ set -e", "$ echo a", "a"),
  cram("$ set -u", "$ echo a", "a"),
  cram("$ exec 2>/dev/null", "$ echo a >&2"),
  cram("$ shopt -s extglob", "$ echo !(*)", "!(*)"),
  cram("$ echo a", "a", "$ exit 0"),
  cram("$ exit 1", "$ echo a", "a"),
  cram("$ exit 0", "$ echo a"),
  cram("$ echo a", "b", "$ exit 80"),
  cram("$ (exit 80)", "[80]", "$ echo a", "b"),
  "Prose\n$ false\n $ false\n\n" + cram("$ echo a", "a") + "More\n" + cram("$ echo b", "b"),
  cram("$ echo a") + "\n" + cram("a"),
  "  $ echo a\n  a",
];

scenario("lp gives cram's verdict on each file", async (p) => {
  const names = FILES.map((_, i) => `t/${String(i).padStart(2, "0")}.t`);
  names.forEach((name, i) => p.write({ [name]: FILES[i] }));
  const { stdout } = await p.run(["cram3", "--shell=bash", "--quiet", "--verbose", ...names]);
  const theirs = names.map((name) => new RegExp(`^${name}: (\\w+)`, "m").exec(stdout)?.[1]);
  assert.deepEqual(new Set(theirs), new Set(["passed", "failed", "skipped"]));
  const { blocks, errors } = await p.test({ paths: names });
  const ours = names.map((name) => {
    const statuses = blocks.filter(({ page }) => page === name).map(({ status }) => status);
    if (statuses.includes("failed") || errors.some(({ page }) => page === name)) return "failed";
    return statuses.every((status) => status === "skipped") ? "skipped" : "passed";
  });
  assert.deepEqual(FILES.flatMap((file, i) => ours[i] === theirs[i] ? [] : [[file, theirs[i], ours[i]]]), []);
}, ["cram3"]);

scenario("update writes what cram would", async (p) => {
  const commands = ["printf 'a\\tb\\r\\n\\n\\377\\0 é \\\\'", "echo ' a '; (exit 3)", "true", "seq 2"];
  const file = "Prose\n\n" + cram(...commands.flatMap((cmd) => [`$ ${cmd}`, "old"])) + "\nEnd\n";
  p.write({ "b.t": file });
  await p.run(["cram3", "--shell=bash", "b.t"]);
  assert.equal(await updated(p, file, T), p.read("b.t.err"));
}, ["cram3"]);

scenario("each command is a block, aliases work, and the folder is gone afterwards", async (p) => {
  const file = "Title\n\n" + cram("$ alias hi='echo hi'", "$ hi", "hi", "$ touch made; pwd", "* (glob)");
  const { blocks, outputs } = await holds(p, file, T);
  assert.deepEqual(blocks.map(({ line }) => line), [3, 4, 6]);
  assert.deepEqual([p.has(outputs[2]), p.list()], [false, ["a.t"]]);
});

scenario("a folder's cram files are taken only with --transcripts", async (p) => {
  p.write({ "t/a.md": "Text\n", "t/a.t": cram("$ echo a", "b"), "t/perl.t": "use Test;\n  ok(1);\n" });
  assert.deepEqual((await p.test({ paths: ["t"] })).statuses, []);
  const { statuses, errors } = await p.test({ paths: ["t"], transcripts: true });
  assert.deepEqual([statuses, errors], [["failed"], []]);
});

scenario("files run side by side", async (p) => {
  const meet = (own: string, other: string) =>
    cram(`$ cd "$TESTDIR"; touch ${own}; until [ -e ${other} ]; do sleep 0.02; done`);
  p.write({ "a.t": meet("a", "b"), "b.t": meet("b", "a") });
  assert.deepEqual((await p.test({ paths: ["a.t", "b.t"], jobs: 2 })).statuses, ["ran", "ran"]);
});

scenario("exit 80 skips a file, which update then leaves alone", async (p) => {
  const file = cram("$ echo a", "b", "$ exit 80", '$ touch "$TESTDIR/ran"');
  assert.deepEqual((await check(p, file, T)).statuses, ["skipped", "skipped", "skipped"]);
  const { ok, text } = await tryUpdate(p, file, T);
  assert.deepEqual([ok, text, p.has("ran")], [true, file, false]);
});

scenario("a file that cannot be read is an error at its line", async (p) => {
  await fails(p, cram("$ true", "$ echo 'open"), /a.t:2: .*does not parse/, T);
  await fails(p, cram("$ true") + "Prose\n" + cram("stray"), /a.t:3: .*below no command/, T);
});

scenario("prose that is no UTF-8 keeps its bytes through an update", async (p) => {
  const file = (last: string) =>
    Uint8Array.from(`Caf\xe9\n${cram("$ printf 'caf\\351\\n'", last)}`, (char) => char.charCodeAt(0));
  p.write({ "a.t": file("old") });
  await p.lp(["update", "a.t"]);
  assert.deepEqual(p.bytes("a.t"), file("caf\\xe9 (esc)"));
});

scenario("commands do not run ahead of a check, of a secret, or under --fail-fast", async (p) => {
  const after = '$ touch "$TESTDIR/ran"';
  await fails(p, cram("$ true", "$ echo a # lp: asserts=b", "a", after), /a.t:2: /, T);
  await fails(p, cram("$ echo a", "b", after), /a.t:1: /, { ...T, failFast: true });
  assert.ok(!p.has("ran"));
  const secret = cram("$ true", "$ A_TOKEN=$(echo long)-enough", "$ set | grep ^A_", "A_TOKEN=* (glob)");
  assert.equal((await holds(p, secret, T)).outputs.at(-1), "A_TOKEN=***");
});

scenario("Ctrl-C stops the commands that were sent ahead", async (p) => {
  p.write({
    "a.t": cram('$ cd "$TESTDIR"; trap : HUP INT', "$ sleep 60 & echo $! > pid; wait", "$ touch ran"),
  });
  const { child, done } = p.start(["test", "a.t"]);
  await until("the command", () => p.runs("pid"));
  child.kill("SIGINT");
  assert.deepEqual([(await done).code, isAlive(p.read("pid")), p.has("ran")], [130, false, false]);
});
