// The command line on the portable platform. `.ci/run` also runs the other tests of shells and sessions on it.
import { listProcesses, parsePs } from "../../../../core/shell/platform/portable/ps.ts";
import { assert, block, isAlive, type Project, scenario, sh } from "../../../support/scenario.ts";

const env = { LP_PLATFORM: "portable" };

/** The portable platform finds processes with `ps`. */
const scenarioWithPs: typeof scenario = (name, body, needs = []) => scenario(name, body, ["ps", ...needs]);

function testPage(p: Project, page: string, allow?: string[]) {
  p.write({ "README.md": page });
  return p.lp(["test", "README.md"], allow ? { allow } : { env });
}

Deno.test("the output of macOS's ps is parsed", () =>
  assert.deepEqual(parsePs("  812   800   812      0  815 Ss+  1-02:03:04   0:01.50 /bin/bash --norc -i\n"), [
    {
      pid: 812,
      parent: 800,
      group: 812,
      session: 0,
      foreground: 815,
      state: "Ss+",
      age: 93_784_000,
      cpuTime: 1500,
      args: "/bin/bash --norc -i",
    },
  ]));

scenarioWithPs(
  "ps lists this process with its parent",
  () => assert.equal(listProcesses().find(({ pid }) => pid === Deno.pid)?.parent, Deno.ppid),
);

const LEFT_RUNNING: Record<string, string> = {
  "a background job": sh("sleep 60 & echo $! >pid"),
  "a job in a process group of its own": sh("set -m", "sleep 60 & echo $! >pid"),
  "a session's job that ignores the hang-up": block("bash lp tty", "(trap '' HUP; sleep 60 & echo $! >pid)"),
  "a command that timed out": block("bash lp timeout=2", "sh -c 'echo $$ >pid; exec sleep 60'"),
  "a child of Python in a new session": block(
    "python lp:python",
    "import pathlib, subprocess",
    "child = subprocess.Popen(['sleep', '60'], start_new_session=True)",
    "pathlib.Path('pid').write_text(str(child.pid))",
  ),
};

for (const [name, page] of Object.entries(LEFT_RUNNING)) {
  scenarioWithPs(`the run ends ${name}`, async (p) => {
    await testPage(p, page);
    assert.ok(!isAlive(p.read("pid")));
  }, name.includes("Python") ? ["python3"] : []);
}

const DIALOG = block(
  "console lp tty timeout=20",
  `$ read -p 'Name: ' x; echo "Hi $x"`,
  "Name: Ann",
  "Hi Ann",
);

scenarioWithPs("a question is answered", async (p) => {
  const { code, stderr } = await testPage(p, DIALOG);
  assert.equal(code, 0, stderr);
});

scenarioWithPs("permissions that hide /proc choose the portable platform", async (p) => {
  const { code, stderr } = await testPage(p, DIALOG, ["-R", "-W", "-E", "-S", "--allow-run", "--allow-ffi"]);
  assert.equal(code, 0, stderr);
});

scenarioWithPs("the echo of an answer that no program reads does not make a page pass", async (p) => {
  const page = block("console lp tty timeout=20", "$ printf 'Next: '; sleep 2; echo", "Next: touch ran");
  const { code, stderr } = await testPage(p, page);
  assert.equal(code, 1);
  assert.match(stderr, /line 2: No program read the answer/);
  assert.ok(!p.has("ran"));
});

scenarioWithPs("a slow program that shows no prompt gets nothing typed", async (p) => {
  const page = block(
    "console lp tty timeout=20",
    "$ printf Working...; sleep 0.6; echo done",
    "Working...done",
  );
  const { code, stderr } = await testPage(p, page);
  assert.equal(code, 0, stderr);
});

scenarioWithPs("ps gets only options and columns that macOS has", async (p) => {
  p.program("ps", `echo "$@" >>${p.at("calls")}; PATH=/usr/bin:/bin exec ps "$@"`);
  await testPage(p, DIALOG);
  for (const call of p.read("calls").trim().split("\n")) {
    assert.match(call, /^(-A|-p \d+) -ww( -o (pid|ppid|pgid|sess|tpgid|stat|etime|time|args)=)+$/);
  }
});
