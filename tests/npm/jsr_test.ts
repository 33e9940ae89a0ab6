import { brokenJsrRules } from "../support/jsr_rules.ts";
import { assert, CHECKOUT, type Project, scenario } from "../support/scenario.ts";
import { smoke, SMOKE_NEEDS } from "../support/smoke_test_install.ts";

/** As much of JSR as `deno publish` and `deno run` ask for. It serves what is uploaded to it. */
function registry(p: Project) {
  const { version, exports } = JSON.parse(Deno.readTextFileSync(`${CHECKOUT}/deno.json`));
  const manifest: Record<string, { size: number; checksum: string }> = {};
  return p.host(async (request) => {
    const { pathname } = new URL(request.url);
    if (request.method === "POST") {
      p.write({ "upload.tgz": await request.bytes() });
      await p.bash("mkdir published; tar xzf upload.tgz -C published");
      for (const file of p.list("published")) {
        const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", p.bytes(file)));
        manifest[file.slice("published".length)] = {
          size: p.bytes(file).length,
          checksum: `sha256-${digest.toHex()}`,
        };
      }
      return Response.json({ id: "1", status: "success", error: null });
    }
    if (pathname === "/api/scopes/lp/packages/cli") {
      return Response.json({ scope: "lp", name: "cli", latestVersion: null });
    }
    if (pathname === "/@lp/cli/meta.json" && p.has("published")) {
      return Response.json({ versions: { [version]: {} } });
    }
    if (pathname === `/@lp/cli/${version}_meta.json` && p.has("published")) {
      return Response.json({ exports, manifest });
    }
    const file = pathname.replace(`/@lp/cli/${version}`, "");
    if (file in manifest) return new Response(p.bytes(`published${file}`));
    return Response.json({ code: "packageVersionNotFound", message: "not found" }, { status: 404 });
  });
}

scenario(
  "what deno task jsr uploads meets JSR's rules, and runs every mode outside any checkout",
  async (p) => {
    const { stdout } = await p.run([Deno.execPath(), "info", "--json"]);
    await p.bash(`mkdir .deno; ln -s '${JSON.parse(stdout).npmCache}' .deno/npm`);
    p.env.JSR_URL = registry(p);
    const command = [Deno.execPath(), "task", "jsr", "--no-check", "--token", "stand-in"];
    const published = await p.run(command, { cwd: CHECKOUT });
    assert.equal(published.code, 0, published.stderr);
    const files = p.list("published").map((file) => [file.slice("published".length), p.read(file)]);
    assert.deepEqual(brokenJsrRules(Object.fromEntries(files)), []);

    p.env.DENO_DIR = p.at(".deno");
    await smoke(p, `${Deno.execPath()} run -A jsr:@lp/cli`);
  },
  SMOKE_NEEDS,
);

Deno.test("the check of JSR's rules finds each kind of fault", () => {
  const valid = {
    "/deno.json": '{ "exports": { ".": "./mod.ts" } }',
    "/mod.ts": "",
    "/a.css": "",
    "/b.cjs": "",
  };
  assert.deepEqual(brokenJsrRules(valid), []);
  for (
    const [code, rule] of [
      ['import a from "./a.css" with { type: "text" };', /type "text"/],
      ['export { default } from "./a.css" with { type: "bytes" };', /type "bytes"/],
      ['await import("./a.css", { with: { type: "text" } });', /type "text"/],
      ['import a from "./deno.json" assert { type: "json" };', /assert/],
      ['import "./missing.ts";', /not published/],
      ['import "./b.cjs";', /CommonJS/],
      ['import a = require("node:fs");', /CommonJS/],
      ['import "diff";', /specifier/],
      ['import "npm:diff";', /specifier/],
      ['import "https://example.org/a.ts";', /specifier/],
      ["declare global {}", /global types/],
      ['/// <reference lib="dom" />', /triple-slash/],
    ] as const
  ) assert.match(brokenJsrRules({ ...valid, "/mod.ts": code }).join(), rule, code);
  for (const path of ["/a b.ts", "/aux.ts", "/_dist/a.ts", "/a.", "/MOD.ts", `/${"a".repeat(96)}`]) {
    assert.equal(brokenJsrRules({ ...valid, [path]: "" }).length, 1, path);
  }
});
