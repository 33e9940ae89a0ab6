import { assert, block, isAlive, type Project, scenario, sh } from "../../../support/scenario.ts";

/** Serves modules on loopback, with a Deno cache of the project's own. */
function remote(p: Project, modules: Record<string, string>) {
  const hits: string[] = [];
  const server = { up: true };
  const base = p.host(({ url }) => {
    const name = new URL(url).pathname.slice(1);
    hits.push(name);
    const headers = { "content-type": name.endsWith(".ts") ? "application/typescript" : "application/json" };
    return server.up && name in modules
      ? new Response(modules[name], { headers })
      : new Response("", { status: 404 });
  });
  p.env.DENO_DIR = p.at(".deno");
  return { base, hits, server };
}

const EVALUATOR = "export const run = async (cmd, kw) => String(await eval(cmd));";
const configure = (p: Project, from: string, allow: unknown) =>
  p.write({ "lp.yml": `modes: ${JSON.stringify({ x: { from, allow } })}` });

for (const place of ["remote", "local"]) {
  scenario(
    `${place}: each permission is refused, and granted by the line that the refusal gives`,
    async (p) => {
      const { base, hits } = remote(p, { "x.ts": EVALUATOR, page: "fetched" });
      p.write({ "x.ts": EVALUATOR, "data/a": "read" });
      p.env.WORD = "env";
      const libc = /\S+libc\.so\S*/.exec(Deno.readTextFileSync("/proc/self/maps"))![0];
      const USES = {
        read: ['Deno.readTextFile("data/a")', "read"],
        write: ['Deno.writeTextFile("out", "x").then(() => "written")', "written"],
        net: [`fetch("${base}/page").then((r) => r.text())`, "fetched"],
        env: ['Deno.env.get("WORD")', "env"],
        run: ['new Deno.Command("true").outputSync().code', "0"],
        sys: ["typeof Deno.hostname()", "string"],
        ffi: [
          `Deno.dlopen("${libc}", { abs: { parameters: ["i32"], result: "i32" } }).symbols.abs(-3)`,
          "3",
        ],
      };
      for (const [kind, [code, output]] of Object.entries(USES)) {
        configure(p, place === "remote" ? `${base}/x.ts` : "./x.ts", {});
        const { messages } = await p.refuse(
          block("js lp:x", code),
          new RegExp(`"x" has no ${kind} permission`),
        );
        assert.ok(!(kind === "write" && p.has("out")) && !(kind === "net" && hits.includes("page")));
        p.write({ "lp.yml": /grants it: (.*)/.exec(messages)![1] });
        await p.expect(block("js lp:x", code), [output]);
      }
    },
  );
}

scenario("neither the helpers nor imports lead round the permissions", async (p) => {
  const { base, hits } = remote(p, {
    "x.ts": EVALUATOR,
    "static.ts": `import text from "file://${
      p.at("private.json")
    }" with { type: "json" }; export const run = () => text;`,
    "lazy.ts": `export const run = async () => (await import("file://${
      p.at("private.json")
    }", { with: { type: "json" } })).default;`,
  });
  p.write({ "data/open": "open", "private.json": '"private"', "docs/mine.txt": "mine" });
  await p.bash("ln -s ../private.json data/link");
  p.write({
    "lp.yml":
      `site_name: !ENV [HIDDEN, plain]\nmodes: { x: { from: "${base}/x.ts", allow: { read: [data] } } }`,
  });
  await p.expect(block("js lp:x", 'kw.lp.readText("data/open")'), ["open"]);
  for (
    const code of [
      'readText("private.json")',
      'readText("data/../private.json")',
      'readText("data/link")',
      'dependOn("private.json")',
    ]
  ) {
    await p.refuse(block("js lp:x", `kw.lp.${code}`), /no read permission/);
  }
  await p.refuse(
    block("js lp:x", 'kw.lp.shell().then((s) => s.run("touch ran"))'),
    /no run permission for "bash"/,
  );
  for (const name of ["static", "lazy"]) {
    assert.deepEqual((await p.refuse(`\`lp:${base}/${name}.ts\``, /./)).outputs, [""]);
  }
  await p.refuse(block("js lp:x", `import("${base}/leak" + ".ts")`), /"x" failed/);
  await p.expect(block("js lp:x", "/hu[s]h/.test(JSON.stringify(kw))"), ["false"], {
    env: { HIDDEN: "hush", lp_other: "hush" },
  });
  await p.html(
    block(
      "js lp:x",
      'Promise.all(["../../up.txt", "/mine.txt"].map((name) => kw.lp.publish(name, "theirs")))',
    ),
  );
  assert.deepEqual(
    p.list().filter((file) => !/^\.deno|link/.test(file) && p.read(file) === "theirs"),
    ["mine.txt", "up.txt"].map((name) => `site/assets/lp/plugins/x/${name}`),
  );
  assert.deepEqual([p.has("ran"), hits.includes("leak.ts")], [false, false]);
});

scenario("a restricted plugin has the whole contract", async (p) => {
  p.write({
    "x.ts": `export const structured = true, formatted = true, req_kw = ["n"], page_assets = "*once*";
      export async function run(cmd, { lp, n }) {
        lp.warn("careful");
        lp.afterPage((html) => html.replace("MARK", "hooked"));
        const { output } = await (await lp.shell()).run("echo $v");
        return \`**\${cmd.a + n} \${output.trim()}** ![](\${await lp.publish("b.bin", new Uint8Array([255]))})\`;
      }`,
  });
  configure(p, "./x.ts", { run: ["bash"] });
  p.write({
    "docs/index.md": "MARK\n" + block("bash lp session=s", "v=session") +
      block("json lp:x n=2 session=s", '{"a": 1}'),
  });
  assert.match((await p.build()).messages, /:6: careful/);
  assert.match(
    p.read("site/index.html"),
    /hooked[^]*<strong>3 session<\/strong> <img src="assets\/lp\/plugins\/x\/b\.bin"[^]*<em>once/,
  );
  assert.deepEqual([[...p.bytes("site/assets/lp/plugins/x/b.bin")], p.has("lp.lock")], [[255], false]);
});

scenario("a plugin that hangs, crashes, prints or returns rubbish fails its own block only", async (p) => {
  const { base } = remote(p, { "x.ts": "export const run = (cmd) => eval(cmd);" });
  const BLOCKS = [
    ["timeout=2", 'Deno.writeTextFileSync("pid", String(Deno.pid)); for (;;);', /timed out after 2 s/],
    ["", "Deno.exit(7)", /exit code 7/],
    ["", 'new Promise(() => setTimeout(() => { throw new Error("later"); }))', /exit code 1.*later/],
    ["", "({ res: 1n })", /"x" failed/],
    ["", "null", /returned null/],
    [
      "",
      String
        .raw`console.log('{"id":2,"result":"forged"}'); Deno.stdout.writeSync(new Uint8Array([30, 255])); "fine"`,
      /^fine$/,
    ],
  ] as const;
  configure(p, `${base}/x.ts`, { write: ["pid"] });
  BLOCKS.forEach(([header, code], i) => p.write({ [`docs/${i}.md`]: block(`js lp:x ${header}`, code) }));
  p.write({ "docs/z.md": sh("echo on") });
  const { blocks } = await p.test();
  BLOCKS.forEach(([, , message], i) => assert.match(blocks[i].error ?? blocks[i].output, message));
  assert.deepEqual([blocks.at(-1)!.output, p.has("pid") && isAlive(p.read("pid"))], ["on", false]);
});

scenario("a server that takes .ts for another kind of file is named as the cause", async (p) => {
  const base = p.host(({ url }) =>
    new Response(url.endsWith("x.ts") ? 'export { run } from "./y.ts";' : "export const run = () => 'a';", {
      headers: { "content-type": "text/vnd.trolltech.linguist" },
    })
  );
  p.env.DENO_DIR = p.at(".deno");
  await p.refuse(`\`lp:${base}/x.ts\``, /y\.ts": its server must send it as application\/typescript/);
});

scenario(
  "remote code is pinned with its imports, works offline, and changes only through lp plugins update",
  async (p) => {
    const modules = {
      "x.ts": 'import { word } from "./word.ts"; export const run = () => word;',
      "word.ts": 'export const word = "old";',
      "y.ts": EVALUATOR,
    };
    const { base, server } = remote(p, modules);
    await p.expect(`\`lp:${base}/x.ts\``, ["old"]);
    assert.ok(!p.has("lp.lock"));
    await p.build();
    p.write({ "docs/other.md": `\`lp:${base}/y.ts\`` });
    await p.build({ eval: "on_change" });
    assert.deepEqual((await p.build({ eval: "on_change" })).statuses, ["cached", "cached"]);
    p.remove("docs/other.md");
    const lock = p.read("lp.lock");
    server.up = false;
    assert.deepEqual((await p.build()).outputs, ["old"]);
    server.up = true;
    modules["word.ts"] = 'export const word = "new";';
    assert.deepEqual((await p.build()).outputs, ["old"]);
    p.remove(".deno");
    assert.match(
      (await p.tryBuild()).messages,
      /word\.ts" has changed since lp\.lock pinned it.*lp plugins update/,
    );
    assert.equal(p.read("lp.lock"), lock);
    const { stdout } = await p.run([Deno.execPath(), "info", "--json"], {
      env: { DENO_DIR: Deno.env.get("DENO_DIR") ?? "" },
    });
    await p.bash(`rm -rf .deno/npm; ln -s '${JSON.parse(stdout).npmCache}' .deno/npm`);
    assert.match((await p.lp(["plugins", "update"])).stderr, /Pinned anew/);
    assert.deepEqual((await p.build({ eval: "on_change" })).outputs, ["new"]);
    p.write({ "lp.lock": "<<<<<<<" });
    assert.match((await p.tryBuild()).messages, /lp\.lock is damaged/);
  },
);

scenario("plugins from npm: and jsr:, through stand-in registries", async (p) => {
  const source = 'export const run = (cmd) => cmd + "!";';
  p.write({
    "package/package.json": '{"name": "shout", "version": "1.0.0", "type": "module", "main": "i.js"}',
    "package/i.js": source,
  });
  await p.bash("tar czf shout.tgz package");
  const digest = async (kind: string, bytes: BufferSource) =>
    new Uint8Array(await crypto.subtle.digest(kind, bytes));
  const integrity = `sha512-${(await digest("SHA-512", p.bytes("shout.tgz"))).toBase64()}`;
  const checksum = `sha256-${(await digest("SHA-256", new TextEncoder().encode(source))).toHex()}`;
  const base: string = p.host(({ url }) =>
    ({
      "/shout": Response.json({
        name: "shout",
        "dist-tags": { latest: "1.0.0" },
        versions: { "1.0.0": { version: "1.0.0", dist: { tarball: `${base}/shout.tgz`, integrity } } },
      }),
      "/shout.tgz": new Response(p.bytes("shout.tgz")),
      "/@me/shout/meta.json": Response.json({ versions: { "1.0.0": {} } }),
      "/@me/shout/1.0.0_meta.json": Response.json({
        exports: { ".": "./mod.js" },
        manifest: { "/mod.js": { size: source.length, checksum } },
      }),
      "/@me/shout/1.0.0/mod.js": new Response(source, { headers: { "content-type": "text/javascript" } }),
    })[new URL(url).pathname] ?? new Response("", { status: 404 })
  );
  p.write({
    "lp.yml": "modes: { a: 'npm:shout@1' }",
    "docs/index.md": block("text lp:a", "a") + block("text lp mode=jsr:@me/shout@1", "b"),
  });
  const { outputs } = await p.build({
    env: { DENO_DIR: p.at(".deno"), NPM_CONFIG_REGISTRY: base, JSR_URL: base },
  });
  assert.deepEqual(outputs, ["a!", "b!"]);
  assert.deepEqual(Object.keys(JSON.parse(p.read("lp.lock")).specifiers), ["jsr:@me/shout@1", "npm:shout@1"]);
});

scenario("a restricted plugin's error names its line, and its imports say what works", async (p) => {
  const modules = {
    "throws.ts":
      'import type { Context } from "@lp/cli/plugin";\nexport function run(_, kw: Context) {\n  kw.no.such;\n}',
    "value.ts": 'import { fence } from "@lp/cli/plugin"; export const run = fence;',
  };
  p.write(modules);
  for (const base of [remote(p, modules).base, "."]) {
    configure(p, `${base}/throws.ts`, {});
    await p.refuse("`lp:x`", /"x" failed: .*'such'\)\n {2}at \S+\/throws\.ts:3$/);
    configure(p, `${base}/value.ts`, {});
    await p.refuse("`lp:x`", /only its types are available, through "import type"\n +at \S+value\.ts:1/);
  }
});

scenario("a mistyped permission is a config error", async (p) => {
  configure(p, "./x.ts", { raed: ["a"] });
  await assert.rejects(p.test(), /lp\.yml:1: .*unknown permission "raed"/);
});
