import { assert, block, scenario, sh } from "../../support/scenario.ts";

const [HEAD, TAIL] = ["zq7made", "wk4value"];
/** The secret, in ways that do not spell it out. */
const MADE = "$(printf zq7%s-wk4%s made value)";
const JOINED = "'zq7' + 'made-wk4' + 'value'";
const tty = (...body: string[]) => block("bash lp tty timeout=20", ...body);
const python = (last: string) =>
  block("python lp:python", "import os", `os.environ['A_TOKEN'] = ${JOINED}`, last);

const SOURCES: Record<string, string> = {
  "the environment": sh("echo $GIVEN_TOKEN"),
  "an export": sh(`export A_TOKEN=${MADE}`, "printenv A_TOKEN"),
  "a plain variable": sh(`db_password=${MADE}`, "echo $db_password"),
  "one that mask names": block("bash lp mask=PIN", `PIN=${MADE}`, "echo $PIN"),
  "one that a statement's mask names": sh(`PIN=${MADE}`, "echo $PIN # lp: mask=PIN"),
  "one for a single command": sh(`A_TOKEN=${MADE} printenv A_TOKEN`),
  "one in a subshell": sh(`(A_TOKEN=${MADE}; echo $A_TOKEN)`),
  "an array": sh(`TOKENS=(first ${MADE})`, "echo ${TOKENS[1]}"),
  "a bash script, under set -x": block("bash lp:exec", "set -eux", "source values.sh"),
  "a bash script": block("bash lp:exec", "source values.sh", "echo $FILE_SECRET"),
  "a bash script that fails, on a terminal": block(
    "bash lp:exec tty",
    `A_TOKEN=${MADE}; echo $A_TOKEN; exit 1`,
  ),
  "a function's own": sh(`f() { local A_TOKEN=${MADE}; echo $A_TOKEN; }`, "f"),
  "one that is unset again": sh(`A_TOKEN=${MADE}; echo $A_TOKEN; unset A_TOKEN`),
  "read, before an exit": sh(`read A_TOKEN <<< ${MADE}; echo $A_TOKEN; exit 1`),
  "a sourced file that exits": sh("source login.sh"),
  "a sourced file, under set -a": sh("set -a; . ./values.sh; set +a", "env | grep ^FILE_"),
  "a sourced function": sh(". ./function.sh", "login"),
  "a sourced alias": sh(". ./alias.sh", "login"),
  "a sourced function that sources": sh(". ./loader.sh", "load"),
  "a sourced function that is told the name": sh(". ./setter.sh", "fill A_TOKEN"),
  "a sourced function, and a later mask": sh(". ./pin.sh", "pin # lp: mask=PIN"),
  "a function that another shell has sourced": tty("sh", ". ./keeper.sh", "keep"),
  "a file that is sourced in a condition": sh("set -a; if source values.sh; then sh app; fi"),
  "a file that env is given": sh("env $(cat values.env) sh app"),
  "a sourced function that gives it to env": sh(". ./runner.sh", "run sh app"),
  "a sourced command in a variable": sh(". ./command.sh", "$RUN sh app"),
  "a later file that is sourced in an unusual way": sh(". ./pin.sh", "set -a; X=1 . ./values.sh", "sh app"),
  "pre": block("bash lp pre='source values.sh'", "echo $FILE_SECRET"),
  "an earlier block": sh(`A_TOKEN=${MADE}; echo $A_TOKEN > kept`) + sh("cat kept"),
  "set -e": sh("set -eu", `A_TOKEN=${MADE}; echo $A_TOKEN; false`),
  "set -x": sh("set -x", `A_TOKEN=${MADE}`),
  "a time-out": block("bash lp timeout=3", `A_TOKEN=${MADE}; echo $A_TOKEN; sleep 60`),
  "a time-out, with rpl": block(
    "bash lp timeout=3 rpl=['made','']",
    `A_TOKEN=${MADE}; echo $A_TOKEN; sleep 60`,
  ),
  "a statement that is left running": tty(`A_TOKEN=${MADE}; echo $A_TOKEN up; sleep 60 # lp: expect=up`),
  "a session that exits": tty(`A_TOKEN=${MADE}; echo $A_TOKEN; exit 1`),
  "a nested sh": tty("sh", `A_TOKEN=${MADE}`, "echo $A_TOKEN"),
  "a transcript's diff": block("console lp", `$ A_TOKEN=${MADE}; echo $A_TOKEN`, "other"),
  "a pipe": block("bash lp:bash|make_file fn=docs/piped.txt", `A_TOKEN=${MADE}; echo $A_TOKEN`),
  "a line that is half written over": sh("printf '%s\\r%s\\n' $GIVEN_TOKEN ab; echo $GIVEN_TOKEN"),
  "rpl of a part": block("bash lp rpl=['made','']", "echo $GIVEN_TOKEN"),
  "rpl that copies": block("bash lp rpl=['re:(.+)-(.+)','$2 $1']", "echo $GIVEN_TOKEN"),
  "Python": python("print(os.environ.pop('A_TOKEN'))"),
  "Python's traceback": python("int(os.environ['A_TOKEN'])"),
  "Python that dies": python("print(os.environ['A_TOKEN']); os._exit(1)"),
  "a Python transcript": block(
    "python lp",
    `>>> import os; os.environ['A_TOKEN'] = ${JOINED}`,
    ">>> os.environ['A_TOKEN']",
    "'other'",
  ),
  "Deno.env": block(
    "ts lp:ts",
    `Deno.env.set('A_TOKEN', ${JOINED});`,
    "throw new Error(Deno.env.get('A_TOKEN'));",
  ),
  "process.env": block("ts lp:ts", `process.env.A_TOKEN = ${JOINED};`, "console.log(process.env.A_TOKEN);"),
  "a plugin's shell": "`lp:login`\n",
};

scenario("a secret reaches no report, site, cache or page, however a block came by it", async (p) => {
  const names = Object.keys(SOURCES);
  const script = `const { output } = await (await kw.lp.shell()).run(${
    JSON.stringify(`A_TOKEN=${MADE}; echo $A_TOKEN`)
  });`;
  p.write({
    ...Object.fromEntries(names.map((name, i) => [`docs/${100 + i}.md`, SOURCES[name]])),
    "login.sh": `FILE_SECRET=${MADE}; echo $FILE_SECRET; exit 1`,
    "function.sh": `login() { local A_TOKEN=${MADE}; echo $A_TOKEN; }`,
    "alias.sh": `alias login='A_TOKEN=${MADE} printenv A_TOKEN'`,
    "loader.sh": "load() { . ./values.sh; set | grep ^FILE_; }",
    "setter.sh": `fill() { local -n to; to=$1; to=${MADE}; echo $to; }`,
    "pin.sh": `pin() { local PIN=${MADE}; echo $PIN; }`,
    "keeper.sh": `keep() { export A_TOKEN=${MADE}; echo $A_TOKEN; }`,
    "runner.sh": 'run() { env $(cat values.env | xargs) "$@"; }',
    "command.sh": `RUN="env FILE_SECRET=${MADE}"`,
    "values.env": `FILE_SECRET=${HEAD}-${TAIL}`,
    "app": "echo using $FILE_SECRET",
    "values.sh": `FILE_SECRET=${MADE}`,
    "lp_plugins/login.ts":
      `export async function run(_, kw) { ${script} kw.lp.warn(output); return output; }`,
  });
  // The environment has its own, or it would hide the others too.
  const env = { GIVEN_TOKEN: `${TAIL}-${HEAD}`, GITHUB_ACTIONS: "true" };
  const leaks = (text: string) => /zq7(made|-|$|\s)|wk4value/.test(text);
  const { stdout, stderr } = await p.lp(["test", "--json", "--junit", "docs/report.xml"], { env });
  const { blocks } = JSON.parse(stdout) as { blocks: { page: string; status: string }[] };
  const textOf = (i: number) => JSON.stringify(blocks.filter(({ page }) => page === `docs/${100 + i}.md`));
  assert.deepEqual(names.filter((_, i) => leaks(textOf(i)) || !textOf(i).includes("***")), []);
  assert.ok(!leaks(stdout + stderr));

  const failed = new Set(blocks.filter(({ status }) => status === "failed").map(({ page }) => page));
  for (const page of failed) p.remove(page);
  assert.ok(failed.size > 5 && failed.size < names.length / 2);
  await p.build({ env });
  assert.equal((await p.lp(["update", "docs"], { env })).code, 0);
  assert.deepEqual([...p.list("docs"), ...p.list("site")].filter((file) => leaks(p.read(file))), []);
}, ["python3"]);

scenario("checks see the real text, and rpl may drop a secret whole", async (p) => {
  const page = block(`bash lp asserts=${TAIL}`, "echo $GIVEN_TOKEN") +
    block("bash lp rpl=['re:zq7.+','TOKEN']", "echo $GIVEN_TOKEN");
  await p.expect(page, ["***", "TOKEN"], { env: { GIVEN_TOKEN: `${HEAD}-${TAIL}` } });
});

for (const header of ["bash lp", "bash lp tty"]) {
  scenario(`watching for secrets changes nothing that a page can see: ${header}`, (p) =>
    p.expect(
      block(
        `${header} exit=any`,
        "A_TOKEN=1; echo one two; (exit 3) | (exit 4)",
        'echo $? ${PIPESTATUS[*]} "$_" $A_TOKEN',
        "echo last word $A_TOKEN word",
        "echo $_",
        'echo "${PS4}|${BASH_XTRACEFD-none}"; case $- in *x*) echo traced;; esac',
        "set -x",
        "A_TOKEN=2",
      ),
      ["one two\n4 3 4 two 1\nlast word 1 word\nword\n+ |none\n+ A_TOKEN=2"],
    ));
}

scenario("a secret is masked where it has been quoted", (p) =>
  p.expect(
    sh("export -p | grep A_TOKEN", '(set -x; : "$A_TOKEN")', "printf '%q\\n' \"$A_TOKEN\"") +
      block(
        "python lp:python",
        "import os, urllib.parse",
        "print(repr(os.environ['A_TOKEN']), urllib.parse.quote(os.environ['A_TOKEN'], safe=\"'\"))",
      ),
    [`declare -x A_TOKEN="***"\n+ : '***'\n***`, "'***' ***"],
    { env: { A_TOKEN: `${HEAD}'s $x"\\ ${TAIL}` } },
  ), ["python3"]);

scenario("a secret that stands below shown=next is masked in a site, as in a transcript", async (p) => {
  const secret = `${HEAD}-${TAIL}`;
  const page = block("bash lp shown=next", "echo is $A_TOKEN") + block("text", `is ${secret}`) +
    block("bash lp shown=next", "echo and $A_TOKEN") + `Gives:\n\n    and ${secret}\n`;
  const html = await p.html(page, { env: { A_TOKEN: secret } });
  assert.match(html, /is \*\*\*[^]*and \*\*\*/);
  assert.deepEqual(p.list("site").filter((file) => p.read(file).includes(TAIL)), []);
});

scenario("sourced code that has no dealings with secrets leaves later statements untraced", async (p) => {
  p.write({ "plain.sh": "flags() { echo $-; }", "login.sh": "flags() { echo $- $A_TOKEN; }" });
  await p.expect(sh(". ./plain.sh", "flags") + sh(". ./login.sh", "flags"), [/^[^x]+$/, /x/]);
});
