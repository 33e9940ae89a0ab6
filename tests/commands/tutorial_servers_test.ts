/** Commands that the reader leaves running, or stops with Ctrl-C. */
import { assert, block, isAlive, type Project, scenario } from "../support/scenario.ts";

const TUTORIAL = "<!-- lp:page tutorial -->\n\n";
const marked = (parameters: string, fence: string) => `<!-- lp: ${parameters} -->\n${fence}`;

async function check(p: Project, page: string) {
  p.write({ "docs/index.md": page });
  return await p.test();
}

async function passes(p: Project, page: string) {
  const report = await check(p, page);
  assert.equal(report.messages, "");
  assert.ok(report.ok);
  return report;
}

/** A server on a free port, which it writes to the file `port`. It fails at `/fail`, and exits at `/crash`. */
const server = (p: Project) =>
  block(
    "python [server.py]",
    "import http.server, os",
    "class Handler(http.server.BaseHTTPRequestHandler):",
    "    def log_message(self, *args): pass",
    "    def do_GET(self):",
    "        print('asked for', self.path)",
    "        if self.path == '/crash': os._exit(3)",
    "        self.send_response(200); self.end_headers(); self.wfile.write(b'hello')",
    "server = http.server.HTTPServer(('127.0.0.1', 0), Handler)",
    "open('port', 'w').write(str(server.server_port))",
    `open('${p.at("pid")}', 'w').write(str(os.getpid()))`,
    "print('listening'); print('a line that the page leaves out')",
    "server.serve_forever()",
  );
const START = block("console", "$ python3 server.py", "listening");
const get = (path: string) => `curl -sS --noproxy '*' http://127.0.0.1:$(cat port)/${path}`;
const NEEDS = ["python3", "curl", "lsof", "ps"];

/** A cleanup block puts the page's shell on a terminal. */
const SHELLS = { "a pipe": "", "a terminal": marked("cleanup", block("sh", "true")) };

for (const [name, end] of Object.entries(SHELLS)) {
  scenario(`on ${name}, an unmarked server is left running, and the page keeps its state`, async (p) => {
    const state = block(
      "sh",
      "mkdir 'a b'; cd 'a b'",
      "A=(1 $'2\\n'); export B=3; unset TZ",
      "f() { echo $1; }",
      "set -u",
    );
    const later = block(
      "console",
      '$ f ${A[1]}$(printenv B); echo ${TZ-none} "${PWD##*/}" ${-//[^eu]}',
      "2",
      "none a b u",
    );
    const { notes } = await passes(
      p,
      TUTORIAL + state + server(p) + START + block("sh", get("")) + block("text", "hello") + later +
        block("console", "$ printenv B", "3") + end,
    );
    assert.deepEqual(notes.map(({ message }) => /left running/.test(message)), [true]);
    assert.ok(!isAlive(p.read("pid")));
  }, NEEDS);

  scenario(`on ${name}, ^C interrupts a command, and spares the shell and its jobs`, async (p) => {
    const trapping = `sh -c 'trap "echo Stopped; exit 1" INT; echo Up; while :; do sleep 0.1; done'`;
    await passes(
      p,
      block("console lp", "$ A=1; (trap - INT; sleep 100) & JOB=$!") +
        block("console lp", "$ cd /; echo Up; echo more; sleep 100; echo unreached", "Up", "^C") +
        block("console lp", `$ ${trapping}`, "Up", "^C", "Stopped", `$ ${trapping}`, "Up", "^CStopped") +
        block("console lp", "$ sleep 100", "^C", "$ kill $JOB && echo $A $PWD", "1 /") + end,
    );
  }, ["ps"]);
}

scenario("^C works under tty, and in a session", (p) =>
  passes(
    p,
    ["tty", "session=s"].map((where) =>
      block(`console lp timeout=30 ${where}`, "$ echo Up; sleep 100", "Up", "^C", "$ echo next", "next")
    ).join(""),
  ), ["ps"]);

scenario("a command that prints ^C itself, or has ended, is not interrupted", async (p) => {
  await passes(p, block("console lp", "$ printf 'a\\n^C\\n'; sleep 0.5; echo b", "a", "^C", "b"));
  assert.match((await check(p, block("console lp", "$ echo a", "a", "^C"))).messages, /differs/);
});

scenario("a slow command without a port, or beside another's port, is waited for", async (p) => {
  const page = TUTORIAL + server(p) + block("sh", "python3 server.py >/dev/null &") +
    block("console", "$ echo one; sleep 1.5; echo two", "one") + block("sh", "true");
  assert.deepEqual((await check(p, page)).statuses, ["ran", "ran", "failed", "ran"]);
}, NEEDS);

scenario("a step that does not end fails with a hint that names background", async (p) => {
  const page = (step: string) => TUTORIAL + server(p) + marked("timeout=2", step);
  const later = block("sh", "true");
  const hint = /timed out after 2 s.*"background"/;
  assert.match((await check(p, page(block("sh", "python3 server.py")) + later)).messages, hint);
  assert.match((await check(p, page(START))).messages, hint);
  assert.match((await check(p, page(START.replace("listening", "ready")) + later)).messages, hint);
  assert.ok(!isAlive(p.read("pid")));
}, NEEDS);

scenario("a later failure shows what the server printed during that step", async (p) => {
  const page = TUTORIAL + server(p) + START + block("sh", get("first")) +
    block("console", `$ ${get("second")}`, "bye");
  const { blocks } = await check(p, page);
  assert.match(blocks[3].error, /background command at line 19 printed:\nasked for \/second$/);
  const { stderr } = await p.lp(["test"]);
  assert.match(stderr, /asked for \/second/);
}, NEEDS);

scenario("a server that crashes is an error at its line, besides the step that it fails", async (p) => {
  const { messages, statuses } = await check(
    p,
    TUTORIAL + server(p) + START + block("sh", get("crash")) + block("sh", "true"),
  );
  assert.match(messages, /:24: exit code 52[^]*asked for \/crash/);
  assert.match(messages, /:19: The background command ended with exit code 3/);
  assert.equal(statuses.at(-1), "skipped");
}, NEEDS);

scenario(
  "a later step may stop the server",
  (p) => passes(p, TUTORIAL + server(p) + START + block("sh", `kill $(cat ${p.at("pid")})`, "sleep 0.5")),
  NEEDS,
);

scenario("background has the page's folder and exported variables, and changes neither", async (p) => {
  const pid = `echo $$ > ${p.at("pid")}`;
  await passes(
    p,
    block("console lp", "$ cd docs; export A=1; B=2") +
      block(
        "console lp background",
        "$ export A=3$A; cd ..",
        `$ sh -c '${pid}; echo $A$B; sleep 100'`,
        "31",
      ) +
      block("console lp", "$ ls; sleep 100 # lp: background", "index.md", "$ echo $A; ls", "1", "index.md"),
  );
  assert.ok(!isAlive(p.read("pid")));
});

scenario("background waits for expect or an output fence, and otherwise not at all", async (p) => {
  const late = (name: string) => `sleep 0.3; touch ${name}; echo ready; sleep 100`;
  await passes(
    p,
    block("sh lp background expect=ready", late("a")) + block("console lp", "$ ls a", "a") +
      block("sh lp background shown=next", late("b")) + block("text", "ready") +
      block("console lp", "$ ls b", "b") +
      block("sh lp background tty expect=dev", "tty; sleep 100") + block("sh lp background", "sleep 100"),
  );
});

scenario("a background command that fails, early or late, is an error at its line", async (p) => {
  const early = block("console lp background", "$ echo up; echo no port; false", "up");
  assert.match((await check(p, early + block("sh lp", "sleep 1"))).messages, /:2: .*exit code 1[^]*no port/);
  const late = block("sh lp background", "until test -e go; do sleep 0.05; done; echo $A_TOKEN; exit 3");
  p.env.A_TOKEN = "made-up-value";
  const { messages } = await check(p, late + block("sh lp", "touch go; sleep 1"));
  assert.match(messages, /:2: The background command ended with exit code 3. It printed:\n\*\*\*$/);
});

scenario("a background command is ready when the page shows *** for its secret", (p) => {
  p.env.A_TOKEN = "made-up-value";
  return passes(p, block("console lp background timeout=20", "$ echo up $A_TOKEN; sleep 100", "up ***"));
});

scenario("a server's cached result is not used once the page waits for other lines", async (p) => {
  const page = (...lines: string[]) =>
    block("console lp background eval=auto", "$ seq 2; sleep 100", ...lines);
  await p.html(page("1"));
  assert.deepEqual((await p.build()).statuses, ["cached"]);
  await p.html(page("1", "2"));
});

scenario("a server is found in the sandbox, and its output reaches the message", async (p) => {
  p.write({ "a.md": TUTORIAL + server(p) + START + block("console", `$ ${get("x")}`, "bye") });
  const { stderr } = await p.lp(["test", "--sandbox", "a.md"]);
  assert.match(stderr, /\+hello[^]*asked for \/x/);
}, [...NEEDS, "bwrap"]);
