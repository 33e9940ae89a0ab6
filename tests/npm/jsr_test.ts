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

scenario("what deno publish uploads runs every mode from outside any checkout", async (p) => {
  const { stdout } = await p.run([Deno.execPath(), "info", "--json"]);
  await p.bash(`mkdir .deno; ln -s '${JSON.parse(stdout).npmCache}' .deno/npm`);
  p.env.JSR_URL = registry(p);
  const published = await p.run([
    Deno.execPath(),
    "publish",
    "--allow-dirty",
    "--no-check",
    "--token",
    "stand-in",
  ], { cwd: CHECKOUT });
  assert.equal(published.code, 0, published.stderr);

  p.env.DENO_DIR = p.at(".deno");
  await smoke(p, `${Deno.execPath()} run -A jsr:@lp/cli`);
}, SMOKE_NEEDS);
