import * as fc from "npm:fast-check@5.0.1";
import { denoFolder } from "../../../core/base/files/fs.ts";
import { IGNORED_VARIABLES } from "../../../core/evaluate/changed/rerun_reason.ts";
import {
  assert,
  block,
  CHECKOUT,
  isAlive,
  type Project,
  scenario,
  sh,
  until,
} from "../../support/scenario.ts";
import { REPLACEMENTS } from "../../support/serve.ts";

function traced(name: string, body: (p: Project) => unknown, needs: string[] = []) {
  scenario(name, (p) => {
    p.write({ ".cache/.keep": "" });
    Object.assign(p.env, { XDG_CACHE_HOME: p.at(".cache"), DENO_DIR: denoFolder() });
    p.options = { changed: true, jobs: 2 };
    return body(p);
  }, needs);
}

/** The pages with a block that has not come from a record or a cache, without folder and ending. */
async function whichRun(p: Project, options = {}) {
  const { blocks } = await p.test(options);
  return [
    ...new Set(
      blocks.filter(({ status }) => status === "ran" || status === "failed").map(({ page }) =>
        page.replace(/^docs\/|\.\w+$/g, "")
      ),
    ),
  ];
}

/** Each reads the file of its own name. */
const READERS: Record<string, string> = {
  shell: sh("cat data/shell"),
  session: block("bash lp session=s", "cd data", "cat session"),
  transcript: block("console lp", "$ wc -c < data/transcript"),
  python: block("python lp:python", "print(open('data/python').read())"),
  ts: block("ts lp:ts", "console.log(await Deno.readTextFile('data/ts'))"),
  plugin: "`lp:reads`",
  mode: "`lp:show_file fn=data/mode`",
  link: sh("d=$(mktemp -d); ln -s $PWD/data $d/x; cat $d/x/../data/link; rm -r $d"),
  fixture: block("bash lp scratch=data/fixtures", "cat *"),
  condition: block("bash lp if='grep -q 1 data/condition'", "echo on") + sh("true"),
  binary: sh("./static"),
  script: sh("./script"),
};

traced("every mode's inputs are found, and only the page whose input changed runs", async (p) => {
  const fileOf = (
    name: string,
  ) => ({ fixture: "data/fixtures/a", script: "data/interpreter" }[name] ?? `data/${name}`);
  p.write({
    ...Object.fromEntries(
      Object.entries(READERS).flatMap(([name, page]) => [[`docs/${name}.md`, page], [fileOf(name), "1"]]),
    ),
    "lp_plugins/reads.ts":
      "const text = await Deno.readTextFile(new URL('../data/plugin', import.meta.url)); export const run = () => text;",
    "static.c":
      '#include <stdio.h>\nint main(void) { return putchar(fgetc(fopen("data/binary", "r"))) < 0; }',
    script: `#!${p.at("data/interpreter")}\n`,
    "docs/cram.t": "  $ cat $TESTDIR/../data/cram >/dev/null\n",
    "data/cram": "1",
  });
  await p.bash(
    "cc -static -o static static.c; cp /bin/true data/interpreter; chmod +x script data/interpreter",
  );
  p.options.transcripts = true;
  const all = [...Object.keys(READERS), "cram"].sort();
  assert.deepEqual(await whichRun(p), all);
  assert.deepEqual(await whichRun(p), []);
  for (const half of [0, 1]) {
    const some = all.filter((_, i) => i % 2 === half);
    await p.bash(some.map((name) => `printf 2 >> ${fileOf(name)}`).join("\n"));
    assert.deepEqual(await whichRun(p), some);
  }
}, ["python3", "cc"]);

/** A page, and how often in a row it runs before it is reused. */
const SETTLING: Record<string, [string, number]> = {
  "a-own-files": [sh("echo a > own; cat own; mkdir -p t/u; rm -r t"), 1],
  "b-looked-then-left": [sh("test -e flag || echo new", "touch flag"), 2],
  "c-counter": [sh("echo >> n; wc -l < n"), Infinity],
  "d-renamed": [sh("echo >> m; mv m m2; cat m2; mv m2 m"), Infinity],
  "e-untraced": [block("bash lp trace=false", "true"), Infinity],
  "f-failed": [sh("false"), Infinity],
  "g-hook": [block("ts lp:ts", "ctx.lp.afterPage((html) => html)"), Infinity],
  "h-pipe": [sh("test -p fifo"), Infinity],
  "h-process-link": [sh("cat /proc/$$/cwd/.keep"), Infinity],
  "h-raw-name": [sh("touch $'\\xff'; ls >/dev/null"), Infinity],
  "i-own-server": [
    block("bash lp", "python3 -B serve.py", "cat </dev/tcp/127.0.0.1/$(cat port); rm port"),
    1,
  ],
};

traced("a page is reused once its own files settle, and never if lp cannot follow it", async (p) => {
  p.write({
    ...Object.fromEntries(
      Object.entries(SETTLING).map((
        [name, [page]],
      ) => [`docs/${name}.md`, `\`lp:page cwd=${name}\`\n\n${page}`]),
    ),
    ...Object.fromEntries(Object.keys(SETTLING).map((name) => [`${name}/.keep`, ""])),
    "i-own-server/serve.py":
      "import os, socket\ns = socket.create_server(('127.0.0.1', 0))\nprint(s.getsockname()[1], file=open('port', 'w'), flush=True)\nif not os.fork(): s.accept()[0].sendall(b'hi')",
  });
  await p.bash("mkfifo h-pipe/fifo");
  p.edit("docs/i-own-server.md", "python3 -B", `${p.env.LP_PYTHON ?? "python3"} -I -B`);
  for (const round of [1, 2, 3]) {
    assert.deepEqual(
      await whichRun(p),
      Object.keys(SETTLING).filter((name) => SETTLING[name][1] >= round),
      `round ${round}`,
    );
  }
  p.remove("a-own-files/own");
  assert.match(
    (await p.lp(["cache", "list", "--changed"])).stdout,
    /a-own-files.md:3 +would run +"a-own-files\/own", which it left behind, is gone/,
  );
}, ["python3"]);

traced(
  "a socket that was not there is a missing file, and one that is there makes the page run",
  async (p) => {
    p.write({
      "docs/a.md": block(
        "python lp:python",
        "import socket",
        "print(socket.socket(socket.AF_UNIX).connect_ex('run/sock'))",
      ),
      "run/.keep": "",
    });
    await whichRun(p);
    assert.deepEqual(await whichRun(p), []);
    using _ = Deno.listen({ transport: "unix", path: p.at("run/sock") });
    for (const _ of [1, 2]) assert.deepEqual(await whichRun(p), ["a"]);
  },
  ["python3"],
);

traced("a file that changes while the page runs, and a damaged or foreign record, make it run", async (p) => {
  p.write({
    data: "1",
    "sync/.keep": "",
    "docs/a.md": sh("cat data; echo > sync/began; until [ $(cat data) = 2 ]; do sleep 0.05; done"),
  });
  const first = whichRun(p);
  await until("the read", () => p.has("sync/began"));
  p.write({ data: "2" });
  await first;
  assert.match((await p.lp(["cache", "list", "--changed"])).stdout, /changed while it ran/);
  assert.deepEqual([await whichRun(p), await whichRun(p)], [["a"], []]);
  const [record] = p.list(".cache/lp");
  for (
    const damage of [
      (text: string) => text.slice(0, -9),
      (text: string) => text.replace('"inputs":{', '"inputs":{},"x":{'),
      (text: string) => text.replace(/^lp \d+/, "lp 0"),
    ]
  ) {
    p.write({ [record]: damage(p.read(record)) });
    assert.deepEqual(await whichRun(p), ["a"]);
  }
  p.remove(".cache/lp");
  p.write({ ".cache/lp": "in the way" });
  const { ok, notes } = await p.test();
  assert.deepEqual([ok, notes.length], [true, 1]);
});

traced("what a page appends to is an input once it is read through the descriptor", async (p) => {
  p.write({ "log": "a\n", "docs/a.md": sh("exec 3>>log; echo b >&3", "wc -c </dev/fd/3") });
  assert.deepEqual([await whichRun(p), await whichRun(p)], [["a"], ["a"]]);
});

traced("a file that is appended to is an input for every program that could ask its size", async (p) => {
  p.write({
    "docs/a.md": sh(`perl -e 'open F, ">>a.log"; print -s F; print F "x"'`),
    "docs/b.md": sh("exec 3>>b.log; echo x >&3", `perl -e 'open F, ">>&=3"; print -s F'`),
    "docs/c.md": sh("echo x >>c.log", "date >>d.log"),
  });
  assert.deepEqual([await whichRun(p), await whichRun(p)], [["a", "b", "c"], ["a", "b"]]);
}, ["perl"]);

traced("a program that is run again is followed again, once its interpreter's link has moved", async (p) => {
  const run = (name: string) => `ln -sfn ${p.at(name)} link; ./link; ./script`;
  p.write({
    "script": `#!${p.at("link")}\n`,
    "docs/a.md": sh(run("one"), `ln -sfn ${p.at("two")} link; ./script`, "rm link"),
  });
  await p.bash("cp /bin/true one; cp /bin/true two; chmod +x script");
  assert.deepEqual([await whichRun(p), await whichRun(p)], [["a"], []]);
  await p.bash("cp /bin/echo two");
  assert.deepEqual(await whichRun(p), ["a"]);
});

traced("clients that keep trying a port do not starve the server that they wait for", async (p) => {
  const code = [
    "import socket, subprocess, threading",
    "free = socket.socket(); free.bind(('127.0.0.1', 0)); address = free.getsockname(); free.close()",
    "server = socket.socket(); server.bind(address)",
    "def knock():",
    "    while socket.socket().connect_ex(address): pass",
    "clients = [threading.Thread(target=knock) for _ in range(4)]",
    "for client in clients: client.start()",
    "subprocess.run(['bash', '-c', 'for i in {1..3000}; do test -e none; done'])",
    "server.listen()",
    "for client in clients: client.join()",
  ];
  p.write({ "docs/a.md": block("python lp:python timeout=60", ...code) });
  assert.deepEqual([await whichRun(p), await whichRun(p)], [["a"], []]);
}, ["python3"]);

traced("a change that keeps a file's size and date is seen", async (p) => {
  p.write({ data: "1", "docs/a.md": sh("cat data") });
  await p.bash("touch -d 2020-01-01 data");
  await whichRun(p);
  await p.bash("printf 2 > data; touch -d 2020-01-01 data");
  assert.deepEqual((await p.test()).outputs, ["2"]);
});

traced("a project in another run's scratch folder has inputs like any other", async (p) => {
  const folder = "lp-kept-0123456789abcdef/project";
  p.write({ [`${folder}/lp.yml`]: "", [`${folder}/docs/a.md`]: sh("cat ../data") });
  for (const data of ["1", "2"]) {
    p.write({ [`${folder}/../data`]: data });
    assert.deepEqual((await p.test({ cwd: p.at(folder) })).outputs, [data]);
  }
});

traced("a run that only compared a side file is not reused", async (p) => {
  p.write({
    "lp_plugins/keeps.ts":
      "export const run = (_, { lp }) => (lp.keepFile(lp.page.dir + '/kept', 'new'), '');",
    "docs/a.md": "`lp:keeps`\n",
  });
  await p.lp(["update", "docs"]);
  p.write({ "docs/kept": "old" });
  for (const _ of [1, 2]) {
    assert.match((await p.lp(["update", "--check", "--changed", "docs"])).stderr, /"kept" is out of date/);
  }
  await p.test();
  assert.equal(p.read("docs/kept"), "new");
});

traced("--keep-scratch runs the pages that use a scratch folder", async (p) => {
  p.env.TMPDIR = p.at(".cache");
  p.write({ "docs/a.md": block("bash lp scratch", "true"), "docs/b.md": sh("true") });
  await whichRun(p);
  assert.deepEqual(await whichRun(p, { keepScratch: true }), ["a"]);
});

traced("a folder's listing holds the kinds of its entries", async (p) => {
  p.write({ "data/a": "", "docs/a.md": sh("find data -type f") });
  await whichRun(p);
  await p.bash("ln -sf none data/a");
  assert.deepEqual((await p.test()).outputs, [""]);
});

traced("what a background process reads after its page has ended is that page's input", async (p) => {
  p.write({
    "data": "1",
    "docs/a.md": sh("(until pgrep -f 'sleep 0.4321$'; do sleep 0.05; done; cat data > seen) >/dev/null &"),
    "docs/b.md": block("bash lp trace=false", "until [ -s seen ]; do sleep 0.4321; done"),
  });
  await whichRun(p, { jobs: 1 });
  p.write({ data: "2" });
  assert.match((await p.lp(["cache", "list", "--changed"])).stdout, /a.md:1 +would run +"data" changed/);
}, ["pgrep"]);

traced("linked pages run together, and other policies stay as they are", async (p) => {
  p.write({
    data: "1",
    "docs/a.md": block("bash lp session=s", "X=set"),
    "docs/b.md": block("bash lp session=s", "echo $X; cat data"),
    "docs/c.md": "`lp:page after=b.md`\n\n" + sh("true"),
    "docs/d.md": block("bash lp eval=on_change", "cat data") + block("bash lp eval=never", "false") +
      sh("true"),
  });
  await p.build();
  assert.deepEqual([await whichRun(p)], [[]]);
  p.write({ data: "2" });
  const { outputs, statuses } = await p.build();
  assert.deepEqual([outputs, statuses], [["", "set\n2", "", "1", "", ""], [
    "ran",
    "ran",
    "ran",
    "cached",
    "skipped",
    "ran",
  ]]);
  p.remove("docs/d.md.lp.json");
  assert.deepEqual(await whichRun(p), ["d"]);
});

traced("a reused page is compared again, keeps its warnings and secrets, and fills the cache", async (p) => {
  p.env.A_TOKEN = "made-up-value";
  p.write({ "docs/a.md": block("console lp", "$ echo a $A_TOKEN", "a ***") + block("bash lp tty", "false") });
  await whichRun(p);
  const { statuses, warnings } = await p.build();
  assert.deepEqual([statuses, warnings.length, p.has("docs/a.md.lp.json")], [["cached", "cached"], 1, true]);
  assert.ok(p.list(".cache").every((file) => !p.read(file).includes("made-up-value")));
  p.edit("docs/a.md", "a ***", "b ***");
  assert.match((await p.test()).messages, /in the cached result, the output differs/);
});

traced("variables that only name a terminal or a job do not count, unless a block names them", async (p) => {
  p.write({ "docs/a.md": sh("true"), "docs/b.md": sh("echo $GITHUB_RUN_ID") });
  await whichRun(p, { env: { GITHUB_RUN_ID: "1" } });
  assert.deepEqual(await whichRun(p, { env: { GITHUB_RUN_ID: "2", TMUX_PANE: "%3" } }), ["b"]);
  const manual = Deno.readTextFileSync(`${CHECKOUT}/docs/changed.md`);
  assert.deepEqual(IGNORED_VARIABLES.filter((name) => !manual.includes(`\`${name}\``)), []);
});

traced("after any edit, --changed gives what a full run gives", async (p) => {
  const names = fc.constantFrom("a", "b", "sub/a", "bin/tool", "bin2/tool");
  const edit = fc.oneof(
    fc.tuple(names, fc.nat(2)).map(([name, n]) =>
      `printf '#!/bin/sh\\necho ${n}\\n' > ${name}; chmod +x ${name}`
    ),
    fc.tuple(names, names).map(([from, to]) => `mv ${from} ${to}`),
    fc.tuple(names, names).map(([from, to]) => `ln -sfn $PWD/${from} ${to}`),
    names.map((name) => `rm ${name}`),
    fc.tuple(names, fc.constantFrom("+x", "-x")).map(([name, mode]) => `chmod ${mode} ${name}`),
    fc.constantFrom("PATH=w/bin", "PATH=w/bin2", "STAGE=a", "STAGE=b", "mv sub sub2; ln -s sub2 sub"),
  );
  const pages = [
    "cat a",
    "ls -F . sub",
    "tool; echo $STAGE",
    "test -x b && readlink -f b",
    "cat sub/* > ../out; cat ../out",
  ];
  p.write({ "w/a": "", "w/sub/a": "", "w/bin/.keep": "", "w/bin2/.keep": "" });
  p.write(
    Object.fromEntries(
      pages.map((line, i) => [`docs/${i}.md`, block(`bash lp cwd=w ${i ? "exit=any" : ""}`, line)]),
    ),
  );
  const env: Record<string, string> = {};
  let reused = 0;
  for (
    const step of await fc.sample(edit, {
      seed: Number(Deno.env.get("SEED") ?? 18),
      numRuns: Number(Deno.env.get("RUNS") ?? 14),
    })
  ) {
    const [, name, value] = /^([A-Z]+)=(.*)/.exec(step) ?? [];
    if (name) env[name] = name === "PATH" ? `${p.at(value)}:${p.env.PATH}` : value;
    else await p.run(["bash", "-c", step], { cwd: "w" });
    const [quick, full] = [await p.test({ env, jobs: 1 }), await p.test({ env, changed: false })];
    assert.deepEqual([quick.ok, quick.outputs], [full.ok, full.outputs], step);
    reused += quick.statuses.filter((status) => status === "cached").length;
  }
  assert.ok(reused > 10);
});

traced(
  "timeouts and background servers work under --changed, and no process hangs after lp is killed",
  async (p) => {
    p.write({
      "docs/a.md": sh("sleep 600 & echo $! > pid") + sh("kill -0 $(cat pid)") +
        block("bash lp timeout=0.3", "sleep 600"),
    });
    const { statuses, messages } = await p.test();
    assert.deepEqual([statuses, /timed out/.test(messages), isAlive(p.read("pid"))], [
      ["ran", "ran", "failed"],
      true,
      false,
    ]);
    p.write({
      "docs/a.md": sh(
        "setsid bash -c 'echo $$ > reader; while cat reader; do sleep 0.05; done' >/dev/null 2>&1 &",
        "sleep 600",
      ),
    });
    const { child } = p.start(["test", "--changed"]);
    await until("the reader", () => p.read("reader"));
    child.kill("SIGKILL");
    await until("its end", () => !isAlive(p.read("reader")));
  },
  ["setsid"],
);

traced("inside another tracer, everything runs and one note says why", async (p) => {
  p.write({
    "inner/a.md": sh("true"),
    "inner/b.md": sh("true"),
    "docs/a.md": sh(`cd inner; ${p.command().join(" ")} test --changed 2>&1`),
  });
  const [output] = (await p.test()).outputs;
  assert.match(
    output,
    /^note: Every page runs, since lp cannot trace here: another tracer[^\n]*\n[^]*2 ran\), 1 note/,
  );
});

traced("--watch follows pages and inputs, and a page's own writes start no run", async (p) => {
  p.write({ data: "1", "docs/a.md": sh("echo >> runs; wc -l < runs; grep 2 data") });
  const { seen } = p.start(["test", "--watch"]);
  const rounds = (count: number) =>
    until(`round ${count}`, () => seen.stderr.split("Watching").length > count);
  await rounds(1);
  p.write({ data: "2" });
  await rounds(2);
  p.write({ "docs/b.md": sh("true") });
  await rounds(3);
  assert.deepEqual([seen.stderr.match(/^(Passed|Failed): \d/gm), p.runs("runs")], [[
    "Failed: 1",
    "Passed: 1",
    "Passed: 2",
  ], 3]);
});

traced("serve --changed follows a tool's source, and runs nothing for prose", async (p) => {
  p.program("tool", "echo one");
  p.write({ "docs/index.md": sh("echo >> runs; tool") });
  const { seen } = p.start(["serve", "--changed", "--port", "0"]);
  await until("the server", () => seen.stderr.includes("Passed"));
  const shows = (word: string) =>
    until(
      word,
      async () => (await (await fetch(/Serving at (\S+)/.exec(seen.stderr)![1])).text()).includes(word),
    );
  p.edit("bin/tool", "one", "second");
  await shows("second");
  const runs = p.runs("runs");
  p.write({ "docs/index.md": "Fresh prose.\n\n" + p.read("docs/index.md") });
  await shows("Fresh prose");
  assert.equal(p.runs("runs"), runs);
});

traced("an interpreter with a relative path is an input, from each working directory", async (p) => {
  p.write({
    "tool": "#! interpreter a\n",
    "nested": "#!./tool\n",
    "main.c": "int main(void) { return 0; }",
    "docs/binary.md": sh("./binary"),
    "docs/descriptor.md": sh(
      `python3 -I -c "import os; f = os.open('tool', 0); os.set_inheritable(f, True); os.execve(f, ['tool'], {})"`,
    ),
    "docs/nested.md": sh("./nested"),
    "docs/script.md": sh("./tool", "cd sub", "../tool"),
  });
  await p.bash(`
    mkdir sub; chmod +x tool nested; cp /bin/true interpreter; cp /bin/true sub/interpreter
    cp "$(ldd /bin/true | grep -o '/[^ ]*/ld-[^ ]*')" loader; cc -Wl,--dynamic-linker=./loader -o binary main.c`);
  await p.build();
  assert.deepEqual(await whichRun(p), []);
  await p.bash("cp /bin/echo sub/interpreter");
  assert.deepEqual(await whichRun(p), ["script"]);
  await p.bash("cp /bin/echo interpreter");
  assert.deepEqual(await whichRun(p), ["descriptor", "nested", "script"]);
  await p.bash("echo >> loader");
  assert.deepEqual(await whichRun(p), ["binary"]);
}, ["cc", "python3"]);

traced("a folder that is only named like lp's temporary folders holds inputs", async (p) => {
  const [tmp, kept, made] = ["lp-tmp-0123456789abcdef", "lp-kept-0123456789abcdef", "out/lp-tmp-01234567"];
  p.write({
    [`${tmp}/data`]: "1",
    [`${kept}/data`]: "1",
    "out/.keep": "",
    "docs/kept.md": sh(`mkdir -p -m 700 ${kept}; cat ${kept}/data`),
    "docs/made.md": sh(`mkdir -p -m 700 ${made}; echo 1 > ${made}/data`),
    "docs/scratch.md": block("bash lp scratch", "echo 1 > data; cat data"),
    "docs/tmp.md": sh(`cat ${tmp}/data`),
  });
  await p.build();
  // The second run finds the folder that the first has made.
  assert.deepEqual(await whichRun(p), ["made"]);
  assert.deepEqual(await whichRun(p), []);
  for (const folder of [tmp, kept, made]) p.write({ [`${folder}/data`]: "2" });
  assert.deepEqual(await whichRun(p), ["kept", "made", "tmp"]);
});

traced("a system call that lp does not model makes the page run", async (p) => {
  const calls = {
    handle:
      "name_to_handle_at(-100, b'data', ctypes.create_string_buffer(136), ctypes.create_string_buffer(8), 0)",
    harmless: "getppid()",
    queue: "msgctl(-1, 2, None)",
    unknown: "syscall(400)",
  };
  for (const [name, call] of Object.entries(calls)) {
    p.write({ [`docs/${name}.md`]: sh(`python3 -IB -c "import ctypes; ctypes.CDLL(None).${call}"`) });
  }
  await p.build();
  assert.deepEqual(await whichRun(p), ["handle", "queue", "unknown"]);
  assert.match((await p.lp(["cache", "list", "--changed"])).stdout, /unknown.md.*system call number 400/);
}, ["python3"]);

traced("without Deno's permission for /proc, every page runs and a note says why", async (p) => {
  p.write({ "docs/a.md": sh("echo >> runs") });
  const allow = ["-R", "-W", "-E", "-S", "--allow-run", "--allow-ffi"];
  for (const runs of [1, 2]) {
    const { seen, done } = p.start(["test", "--changed"], { allow });
    await until("the report", () => seen.stderr.includes("Passed"));
    assert.equal((await done).code, 0);
    assert.match(seen.stderr, /note: Every page runs.*Deno's -A/);
    assert.equal(p.runs("runs"), runs);
  }
});

for (const [how, command] of Object.entries(REPLACEMENTS)) {
  traced(`--watch follows an input after its folder is ${how}`, async (p) => {
    p.write({ "build/dist/f": "0", "docs/a.md": sh("cat build/dist/f") });
    const { seen } = p.start(["test", "--watch", "--json"]);
    const prints = (text: string) => until(text, () => new RegExp(`"output": ?"${text}"`).test(seen.stdout));
    await prints("0");
    for (const round of [1, 2]) {
      await p.bash(`${command}; printf new${round} > build/dist/f`);
      await prints(`new${round}`);
      p.write({ "build/dist/f": `saved${round}` });
      await prints(`saved${round}`);
    }
  });
}
