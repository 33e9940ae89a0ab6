import { denoFolder, findProgram } from "../../../core/base/files/fs.ts";
import type { Options } from "../../../mod.ts";
import { assert, block, count, Project, scenario, sh, until } from "../../support/scenario.ts";

const PAGE_LINE = "<!-- lp:page sandbox -->\n\n";

/** @param body Gets the project, and a folder outside it that the sandbox hides. */
function traced(name: string, body: (p: Project, outside: Project) => unknown, needs: string[] = []) {
  scenario(name, async (p) => {
    await using outside = new Project();
    Object.assign(p.env, { XDG_CACHE_HOME: outside.at("cache"), DENO_DIR: denoFolder() });
    p.options = { changed: true, jobs: 2 };
    await body(p, outside);
    for (const cleanup of p.cleanups.splice(0).reverse()) await cleanup();
  }, ["bwrap", ...needs]);
}

/** Tests the pages, which must pass. Returns the status and the output of each block. */
async function results(p: Project, options?: Options): Promise<string[]> {
  const { ok, messages, blocks } = await p.test(options);
  assert.ok(ok, messages);
  return blocks.map(({ status, output }) => `${status} ${output}`);
}

/** Puts a bubblewrap on PATH that counts its starts in the file `starts`. */
function wrapBubblewrap(p: Project, outside: Project, before = "") {
  const real = findProgram("bwrap", p.env);
  outside.program("bwrap", `${before}\necho >> ${outside.at("starts")}; exec ${real} "$@"`);
  p.env.PATH = `${outside.at("bin")}:${p.env.PATH}`;
}

for (const sandbox of [false, true]) {
  const how = sandbox ? "--sandbox" : "the parameter sandbox";
  traced(`${how}: a page runs when a file, a program or a missing file changes`, async (p, outside) => {
    const page = (command: string) => (sandbox ? "" : PAGE_LINE) + sh(command);
    p.options.sandbox = sandbox;
    wrapBubblewrap(p, outside);
    outside.program("tool", "echo old");
    p.write({
      data: "old",
      "docs/a.md": page("cat data; rm data"),
      "docs/b.md": page("tool"),
      "docs/c.md": page("cat extra 2>/dev/null || echo none"),
      "docs/prose.md": "No blocks.",
    });
    assert.deepEqual(await results(p), ["ran old", "ran old", "ran none"]);
    outside.remove("starts");
    assert.deepEqual(await results(p), ["cached old", "cached old", "cached none"]);
    assert.equal(outside.runs("starts"), 0);
    p.write({ data: "new" });
    const { stdout } = await p.lp(["cache", "list", "--changed", ...sandbox ? ["--sandbox"] : []]);
    assert.match(stdout, /a\.md:\d+ +would run +"data" changed\n.*b\.md:\d+ +cached/);
    assert.equal(outside.runs("starts"), 0);
    assert.deepEqual(await results(p), ["ran new", "cached old", "cached none"]);
    outside.program("tool", "echo new");
    p.write({ extra: "there" });
    assert.deepEqual(await results(p), ["cached new", "ran new", "ran there"]);
  });
}

traced("a record serves only runs on the same side, with the same sandbox flags", async (p, outside) => {
  outside.write({ note: "seen" });
  p.write({ "docs/a.md": sh(`cat ${outside.at("note")} 2>/dev/null || echo hidden`) });
  const shown = { sandbox: true, sandboxRead: [outside.at("note")] };
  assert.deepEqual(await results(p), ["ran seen"]);
  assert.deepEqual(await results(p, { sandbox: true }), ["ran hidden"]);
  assert.deepEqual(await results(p), ["cached seen"]);
  outside.write({ note: "edited" });
  assert.deepEqual(await results(p, { sandbox: true }), ["cached hidden"]);
  assert.deepEqual(await results(p, shown), ["ran edited"]);
  outside.write({ note: "again" });
  assert.deepEqual(await results(p, shown), ["ran again"]);
  assert.deepEqual(await results(p, { ...shown, sandboxNet: true }), ["ran again"]);
  assert.deepEqual(await results(p, { params: { sandbox: true } }), ["ran hidden"]);
  assert.deepEqual(await results(p), ["ran again"]);
});

traced("only linked pages see what a page has written in the sandbox", async (p) => {
  const reader = sh("cat made 2>/dev/null || echo none");
  p.options = { changed: true, sandbox: true, jobs: 1 };
  p.write({
    "docs/a.md": sh("echo one > made"),
    "docs/b.md": "<!-- lp:page after=a.md -->\n\n" + reader,
    "docs/c.md": reader,
  });
  assert.deepEqual(await results(p), ["ran ", "ran one", "ran none"]);
  p.edit("docs/b.md", "none", "nothing");
  assert.deepEqual(await results(p), ["ran ", "ran one", "cached none"]);
});

traced("a page with blocks on both sides depends on what either side uses", async (p) => {
  p.write({ a: "1", b: "1", "docs/a.md": sh("cat a > copy") + block("bash lp sandbox", "cat copy b") });
  assert.deepEqual(await results(p), ["ran ", "ran 11"]);
  assert.deepEqual(await results(p), ["cached ", "cached 11"]);
  p.write({ a: "2" });
  assert.deepEqual(await results(p), ["ran ", "ran 21"]);
  p.write({ b: "2" });
  assert.deepEqual(await results(p), ["ran ", "ran 22"]);
});

traced("a source file that the config sandboxes depends on the modules that it imports", async (p) => {
  p.write({
    "lp.yml": "include: [{ files: lib.py, sandbox: true }]",
    "docs/index.md": "No blocks.",
    "lib.py": '"""\n>>> import other; open("made", "w").close(); other.N\n1\n"""\n',
    "other.py": "N = 1\n",
  });
  assert.deepEqual((await p.test()).statuses, ["ran"]);
  assert.ok(!p.has("made"));
  assert.deepEqual((await p.test()).statuses, ["cached"]);
  p.write({ "other.py": "N = 2\n" });
  assert.deepEqual((await p.test()).statuses, ["failed"]);
}, ["python3"]);

traced(
  "an input is found behind a link that only the sandbox has, and after a write that failed",
  async (p, outside) => {
    const file = outside.at("read-only");
    p.options = { changed: true, sandbox: true, sandboxRead: [file] };
    const write = (text: string) => p.write({ a: text, b: text, [file]: text });
    write("1");
    p.write({
      "docs/a.md": sh("ln -s $PWD /tmp/link; cat /tmp/link/a"),
      "docs/b.md": sh("ln -s $PWD /dev/shm/link; cat /dev/shm/link/b"),
      "docs/c.md": sh(`{ echo > ${file}; } 2>/dev/null || cat ${file}`),
    });
    await results(p);
    assert.deepEqual(await results(p), ["cached 1", "cached 1", "cached 1"]);
    write("2");
    assert.deepEqual(await results(p), ["ran 2", "ran 2", "ran 2"]);
  },
);

traced("a page that reaches a server under --sandbox-net always runs", async (p) => {
  const { port } = new URL(p.host(() => new Response()));
  p.options.sandbox = true;
  p.write({ "docs/a.md": sh(`(: </dev/tcp/127.0.0.1/${port}) 2>/dev/null && echo up || echo down`) });
  await results(p);
  assert.deepEqual(await results(p), ["cached down"]);
  await results(p, { sandboxNet: true });
  assert.deepEqual(await results(p, { sandboxNet: true }), ["ran up"]);
});

traced(
  "without overlays, large folders are shown read-only instead of copied, and still count as inputs",
  async (p, outside) => {
    const measure = `find ${outside.at("tmp")} -name marker > ${outside.at("copied")}`;
    wrapBubblewrap(
      p,
      outside,
      `[[ $* = *--tmp-overlay* ]] && { echo 'Unknown option --overlay-src' >&2; exit 1; }; ${measure}`,
    );
    const files = ["node_modules", "pkg/node_modules", ".git", ".venv", "target", "src/target"].map((
      folder,
    ) => `${folder}/marker`);
    outside.write({ "tmp/.keep": "" });
    p.write({
      ...Object.fromEntries(files.map((file) => [file, "1"])),
      "docs/a.md": sh(`cat ${files.join(" ")}; rm -f ${files.join(" ")} 2>/dev/null || true`),
    });
    const run = async () => {
      const { stdout } = await p.lp(["test", "--sandbox", "--changed", "--json"], {
        env: { TMPDIR: outside.at("tmp") },
      });
      const [{ status, output }] = JSON.parse(stdout).blocks;
      return `${status} ${output}`;
    };
    assert.equal(await run(), "ran 111111");
    assert.match(outside.read("copied"), /^.*\/src\/target\/marker\n$/);
    assert.deepEqual(files.filter(p.has), files);
    assert.equal(await run(), "cached 111111");
    p.write({ "node_modules/marker": "2" });
    assert.equal(await run(), "ran 211111");
  },
);

traced("--sandbox --changed exits with 2 where bubblewrap is refused", async (p, outside) => {
  wrapBubblewrap(p, outside, "exit 1");
  p.write({ "docs/a.md": sh("touch ran") });
  assert.equal((await p.lp(["test", "--sandbox", "--changed"])).code, 2);
  assert.ok(!p.has("ran"));
});

traced("--watch and serve run only the sandboxed page whose input has changed", async (p, outside) => {
  wrapBubblewrap(p, outside);
  p.write({
    "src/a": "first",
    "docs/index.md": PAGE_LINE + sh("cat src/a"),
    "docs/b.md": PAGE_LINE + sh("true"),
  });
  const watch = p.start(["test", "--watch"]);
  await until("the first run", () => watch.seen.stderr.includes("Passed"));
  p.write({ "src/a": "second" });
  await until("the second run", () => count(watch.seen.stderr, "Passed") === 2);
  watch.child.kill();
  await watch.done;
  assert.equal(outside.runs("starts"), 3);

  const { seen } = p.start(["serve", "--changed", "--port", "0"]);
  const shows = async (text: string) =>
    (await (await fetch(/http:\S+/.exec(seen.stdout + seen.stderr)![0])).text()).includes(text);
  await until("the first build", () => shows("second"));
  p.write({ "src/a": "third" });
  await until("the second build", () => shows("third"));
  assert.equal(outside.runs("starts"), 4);
});

traced(
  "where lp cannot trace, a sandboxed page has no record, and --watch runs it at any change",
  async (p) => {
    p.env.LP_PLATFORM = "portable";
    p.write({ "src/a": "first", "docs/a.md": PAGE_LINE + sh("cat src/a") });
    const { seen } = p.start(["test", "--watch"]);
    await until("the first run", () => seen.stderr.includes("Passed"));
    assert.match(seen.stderr, /lp cannot trace here/);
    assert.match((await p.lp(["cache", "list", "--changed"])).stdout, /there is no record/);
    p.write({ "src/a": "second" });
    await until("the second run", () => count(seen.stderr, "Passed") === 2);
  },
);

traced("a sandboxed page keeps its post-page hook, and always runs", async (p) => {
  p.options.sandbox = true;
  p.write({
    "lp_plugins/own.ts":
      'export const run = (_, kw) => (kw.lp.afterPage((html) => html.replaceAll("plain", "hooked")), "plain");',
    "docs/index.md": "`lp:own`",
  });
  await p.build();
  assert.deepEqual((await p.build()).statuses, ["ran"]);
  assert.match(p.read("site/index.html"), /hooked/);
});

traced("a page that calls npm is reused in the next GitHub job", async (p, outside) => {
  p.write({ "package.json": '{ "scripts": { "hi": "echo hi" } }', "docs/a.md": sh("npm run -s hi") });
  const job = async (n: number) => {
    await outside.bash("rm -rf home tmp; mkdir home tmp");
    const names =
      "GITHUB_ARTIFACTS GITHUB_ARTIFACTS_LIST GITHUB_REF ACTIONS_ORCHESTRATION_ID ACTIONS_ID_TOKEN_REQUEST_URL";
    const perJob = Object.fromEntries(names.split(" ").map((name) => [name, `job-${n}`]));
    return results(p, {
      env: { ...perJob, CI: "true", HOME: outside.at("home"), TMPDIR: outside.at("tmp") },
    });
  };
  assert.deepEqual(await job(1), ["ran hi"]);
  assert.deepEqual(await job(2), ["cached hi"]);
  p.edit("package.json", "echo hi", "echo ho");
  assert.deepEqual(await job(3), ["ran ho"]);
}, ["npm"]);
