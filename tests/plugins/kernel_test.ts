import { denoFolder } from "../../core/base/files/fs.ts";
import { assert, block, isAlive, scenario as anyScenario, textOf, until } from "../support/scenario.ts";

const scenario: typeof anyScenario = (name, body, needs = ["python:ipykernel"]) =>
  anyScenario(`kernel: ${name}`, body, needs);
const py = (header: string, ...body: string[]) => block(`python lp:kernel ${header}`.trim(), ...body);
const PID = "import os; print(os.getpid())";
const PIXEL =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";

scenario(
  "the blocks of a page share a kernel, a session has its own, and none outlives the run",
  async (p) => {
    const { outputs } = await p.expect(
      py("", "n = 6", PID) + block("text lp:kernel name=python3", "n * 7") + py("shown=next", "n") +
        block("text", "6") +
        py("session=s", "print('n' in dir())", PID),
      [/^\d+$/, "42", "6", /^False\n\d+$/],
    );
    assert.deepEqual([outputs[0], outputs[3].split("\n")[1]].map(isAlive), [false, false]);
  },
);

scenario("outputs are shown in order, and cached", async (p) => {
  const html = await p.html(
    py(
      "",
      "from IPython.display import *; import base64, sys",
      "print('gone'); clear_output(wait=True); print('first', flush=True)",
      "handle = display(HTML('<b>old</b>'), display_id=True)",
      `display(Markdown('*second*'), Image(base64.b64decode('${PIXEL}')))`,
      "handle.update(HTML('<b>new</b>'))",
      "print('warned', file=sys.stderr); clear_output(wait=True)",
    ) + py("stderr=hide", "print('gone'); clear_output(); print('gone', file=sys.stderr); 6 * 7"),
  );
  assert.match(html, /first[^]*<b>new<\/b>[^]*<em>second<\/em>[^]*<img src="[^"]+\.png"[^]*warned[^]*42/);
  assert.doesNotMatch(textOf(html), /gone|old/);
  assert.equal(p.bytes("site/" + /<img src="([^"]+)"/.exec(html)[1]).toBase64(), PIXEL);
  p.remove("site");
  assert.equal(
    await p.html(p.read("docs/index.md"), { noExec: true, env: { LP_PYTHON: "/no/python" } }),
    html,
  );
});

scenario("under auto, a changed block gets the state of those above it", async (p) => {
  await p.html("`lp:page eval=auto`\n\n" + py("", "n = 6") + py("", "n * 7"));
  p.edit("docs/index.md", "* 7", "* 2");
  assert.deepEqual((await p.build()).outputs, ["", "12"]);
});

scenario("an error has the page's lines, and fails the block unless exit expects it", async (p) => {
  const { outputs } = await p.refuse(
    py("", "def half(n):", "    return n / 0") + py("exit=1", "int('seven')") +
      py("", "", "print('so far')", "half(1)"),
    /^docs\/index\.md:13: [^]*docs\/index\.md:13[^]*docs\/index\.md:3, in half[^]*> 3 +return n \/ 0[^]*ZeroDivisionError/,
  );
  assert.match(outputs[1], /ValueError/);
  assert.equal(outputs[2], "so far");
});

scenario("timeout interrupts the kernel", async (p) => {
  const waits = [
    "import time",
    "try: time.sleep(600)",
    "except KeyboardInterrupt: open('interrupted', 'w').close()",
  ];
  await p.refuse(py("timeout=1", ...waits), /timed out after 1 s/);
  assert.ok(p.has("interrupted"));
});

scenario("asking for input and printing too much are errors", async (p) => {
  await p.refuse(py("", "input('Name? ')"), /index\.md:1: The block asks for input/);
  await p.refuse(
    py("max_output=1000", "import time", "while True: print('more' * 99); time.sleep(0.01)"),
    /limit of 1000 bytes/,
  );
});

scenario("a kernel that dies is an error, and the secrets that it had set stay masked", async (p) => {
  const { outputs } = await p.refuse(
    py(
      "",
      "import os, time",
      "os.environ['API_TOKEN'] = 'hunter' + '22222'",
      "display(os.environ['API_TOKEN'])",
    ) +
      py("", "os._exit(7)"),
    /index\.md:7: The kernel "python3" died: it ended with exit code 7/,
  );
  assert.equal(outputs[0], "'***'");
});

scenario("the kernel ends when lp is killed", async (p) => {
  p.write({
    "docs/index.md": py(
      "",
      "import os, time",
      "with open('pid', 'w') as f: f.write(str(os.getpid()))",
      "time.sleep(600)",
    ),
  });
  const { child } = p.start(["test"]);
  await until("the kernel", () => p.read("pid"), 60_000);
  child.kill("SIGKILL");
  await until("its end", () => !isAlive(p.read("pid")));
});

scenario("a missing package or kernel gives a one-line error that says how to install it", async (p) => {
  await p.refuse(
    block("cobol lp:kernel", "x"),
    /^.*Cannot find a kernel for "cobol"\. Install .* python3 \(python\).*$/,
  );
  await p.refuse(py("name=absent", "1"), /^.*Cannot find the kernel "absent"\. Install.*$/);
  p.write({
    "kernels/odd/kernel.json": JSON.stringify({
      argv: ["no-such-program"],
      language: "odd",
      display_name: "",
    }),
  });
  await p.refuse(block("odd lp:kernel", "x"), /^.*"no-such-program" cannot be run.*$/, {
    env: { JUPYTER_PATH: p.dir },
  });
  p.program("bare", `exec ${p.env.LP_PYTHON ?? "python3"} -S "$@"`);
  await p.refuse(
    py("", "1"),
    /^.*Python has no "jupyter_client"\. Run ".* -m pip install jupyter_client.*$/,
    { env: { LP_PYTHON: "bare" } },
  );
});

scenario("R keeps state, draws, masks, and is refused input", async (p) => {
  const r = (header: string, ...body: string[]) => block(`r lp:kernel ${header}`.trim(), ...body);
  const { outputs } = await p.refuse(
    r("", "n <- 6") + r("", "n * 7") + r("", "plot(1:3)") + r("exit=1", "stop('on purpose')") +
      r("", "Sys.setenv(API_TOKEN = paste0('hunter', 22222)); cat(Sys.getenv('API_TOKEN'))") +
      r("", "readline('Name? ')"),
    /index\.md:21: The block asks for input/,
  );
  assert.deepEqual(outputs.slice(0, 3), ["", "[1] 42", "[Picture]"]);
  assert.match(outputs[3], /on purpose/);
  assert.equal(outputs[4], "***");
}, ["kernel:ir"]);

scenario("scratch, env and cwd apply to a kernel, also when it is already running", (p) =>
  p.expect(
    "`lp:page scratch`\n\n" +
      py(
        "",
        "import os; os.mkdir('sub'); print(os.getcwd(), os.environ['HOME'], os.getenv('MPLBACKEND') == 'agg')",
      ) +
      py(`cwd=sub env={"BIRD":"wren"}`, "print(os.getcwd(), os.environ['BIRD'])"),
    ["/tmp/scratch /home/user False", "/tmp/scratch/sub wren"],
  ));

scenario(
  "kernels and exec run in the sandbox",
  (p) =>
    p.expect(py("", "open('made', 'w').close(); 6 * 7") + block("sh lp:exec stderr=fail", "ls made"), [
      "42",
      "made",
    ], { sandbox: true })
      .then(() => assert.ok(!p.has("made"))),
  ["python:ipykernel", "bwrap"],
);

scenario("--changed sees what a kernel imports", async (p) => {
  p.write({ "lib.py": "n = 1", ".cache/keep": "", "docs/index.md": py("", "import lib; lib.n") });
  const env = { XDG_CACHE_HOME: p.at(".cache"), DENO_DIR: denoFolder(), DENO_NO_UPDATE_CHECK: "1" };
  const run = async () => JSON.parse((await p.lp(["test", "--changed", "--json"], { env })).stdout).blocks[0];
  await run();
  const { status, reason } = await run();
  assert.equal(status, "cached", reason);
  p.edit("lib.py", "1", "22");
  assert.equal((await run()).output, "22");
});

scenario("a kernel that dies between two blocks fails the second", async (p) => {
  const kill =
    "kill -9 $(cat pid); while grep -qs '^State:.[^Z]' /proc/$(cat pid)/status; do sleep 0.05; done";
  await p.refuse(
    py("", "import os, pathlib; pathlib.Path('pid').write_text(str(os.getpid()))") + block("bash lp", kill) +
      py("", "1"),
    /index\.md:9: The kernel "python3" died: it ended with exit code 137/,
  );
});

scenario("a shell command that is not found gets a warning", async (p) => {
  const { warnings } = await p.expect(py("", "!no-such-tool | cat"), [/not found/]);
  assert.match(warnings.map(({ message }) => message).join(), /^The command "no-such-tool" was not found/);
});
