import { assert, block, scenario, sh } from "../support/scenario.ts";
import { check, fails, holds, shown, tryUpdate, updated } from "../support/transcripts.ts";

const HIDDEN = "no-such-tool --help | head -1";
const region = (...lines: string[]) => `<!-- lp:output -->\n${block("", ...lines)}<!-- lp:end -->\n`;
const withNext = (command: string, ...lines: string[]) =>
  block("bash lp shown=next", command) + block("text", ...lines);

scenario("update fails and keeps the page where a pipeline hides a missing command", async (p) => {
  for (
    const page of [
      shown(`$ ${HIDDEN}`, "Usage"),
      shown("$ no-such-tool", "$ echo $?", "0"),
      withNext(HIDDEN, "Usage"),
      sh(HIDDEN) + region(`$ ${HIDDEN}`, "Usage"),
    ]
  ) {
    const { ok, messages, text } = await tryUpdate(p, page);
    assert.equal(ok, false, page);
    assert.match(messages, /README.md:\d: Not updated: the command "no-such-tool" was not found/);
    assert.equal(text, page);
  }
});

scenario("update writes a 'command not found' that is intended or only quoted", async (p) => {
  assert.match(await updated(p, block("console lp exit=any", `$ ${HIDDEN}`, "Usage")), /command not found/);
  p.write({ log: "bash: other: command not found\n" });
  assert.match(await updated(p, shown("$ cat log", "old")), /other: command not found/);
});

scenario("a missing command before 'echo $?' gets a warning, unless the page shows the code", async (p) => {
  const { messages } = await check(p, shown("$ no-such-tool", "$ echo $?"));
  assert.match(messages, /README.md:2: The command "no-such-tool" was not found/);
  assert.equal((await holds(p, shown("$ no-such-tool", "$ echo $?", "127"))).messages, "");
});

scenario("dots that a failed command printed are no wildcard", async (p) => {
  const deploy = "$ echo 'Deploying... error: no key'";
  await fails(p, shown(`${deploy}; false`, "Deploying..."), /differs/);
  await holds(p, shown(`${deploy}; false`, "Deploying... error: ..."));
  await holds(p, shown(deploy, "Deploying..."));
  await holds(p, shown("$ cat a", "cat: a: No such file..."));
  assert.match(await updated(p, shown(`${deploy}; false`, "Deploying...")), /^Deploying... error: no key$/m);
});

scenario("a last line of four dots needs a command that succeeds", async (p) => {
  await fails(p, shown("$ seq 2; false", "1", "...."), /exit code 1, which the wildcard/);
  await holds(p, shown("$ seq 2", "1", "...."));
  await holds(p, shown("$ echo ....; false", "...."));
});

scenario("# lines at the end of an output block are output", async (p) => {
  const page = withNext("echo '# Changes'", "# Changes", "", "## 1.0");
  await fails(p, page, /differs/);
  assert.equal(await updated(p, page), withNext("echo '# Changes'", "# Changes"));
});

scenario("under match=exact, # lines that the output lacks get a note", async (p) => {
  p.write({ "README.md": block("console lp match=exact", "$ echo a", "a", "# b") });
  const { code, stderr } = await p.lp(["test", "--strict", "README.md"]);
  assert.equal(code, 0);
  assert.match(stderr, /The output lacks "# b"/);
});

scenario("update keeps a hard link, whether the page grows or shrinks", async (p) => {
  await p.bash("touch README.md; ln README.md twin");
  for (const old of ["o", "much longer"]) {
    await tryUpdate(p, shown("$ echo new", old));
    assert.equal(p.read("twin"), shown("$ echo new", "new"));
  }
});

scenario("update keeps the owner and the group of a page", async (p) => {
  // Only root can give a file away. Another user can still choose among their own groups.
  await p.bash('touch README.md; chown 1234:1235 README.md || chgrp "$(id -G | sed "s/.* //")" README.md');
  const before = await p.bash("ls -ln README.md | awk '{print $3, $4}'");
  assert.equal((await tryUpdate(p, shown("$ echo new", "old"))).text, shown("$ echo new", "new"));
  assert.equal(await p.bash("ls -ln README.md | awk '{print $3, $4}'"), before);
});

scenario("update refuses a read-only page", async (p) => {
  const page = shown("$ echo new", "old");
  p.write({ "README.md": page });
  Deno.chmodSync(p.at("README.md"), 0o444);
  const { code, stderr } = await p.lp(["update", "README.md"]);
  assert.equal(code, 1);
  assert.match(stderr, /Not updated: the file is read-only/);
  assert.equal(p.read("README.md"), page);
});

scenario("a write that fails leaves the old page, with or without a hard link", async (p) => {
  // The new output takes the page over the limit of 1024 KiB on the size of a file.
  const page = ("x".repeat(1023) + "\n").repeat(1023) + "\n" + shown("$ seq 1000", "old");
  p.write({ "README.md": page });
  for (const setup of ["true", "ln README.md twin"]) {
    const limited = `${setup}; trap '' XFSZ; ulimit -f 1024; exec "$@" update README.md`;
    const { stderr } = await p.run(["bash", "-c", limited, "-", ...p.command()]);
    assert.match(stderr, /Not updated: .*too large/);
    assert.ok(p.read("README.md") === page, setup);
  }
});

scenario("adopt --write keeps a hard link, and leaves a read-only page alone", async (p) => {
  const page = block("console", "$ echo a", "a");
  p.write({ "linked.md": page, "locked.md": page });
  await p.bash("ln linked.md twin; chmod 444 locked.md");
  const { stderr } = await p.lp(["adopt", "--write", "linked.md", "locked.md"]);
  assert.match(p.read("twin"), /^```console lp/m);
  assert.equal(p.read("locked.md"), page);
  assert.match(stderr, /the file is read-only/);
});
