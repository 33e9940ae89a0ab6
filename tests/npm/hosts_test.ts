import { serveFolder, visit } from "../support/browser.ts";
import { assertFeaturesShown, LEAK, NEEDS } from "../support/feature_page.ts";
import { HOSTS, TEXT, writePages } from "../support/hosts.ts";
import { assert, count, type Project, scenario, textOf, until } from "../support/scenario.ts";

const BASE = "/my-tool/";

async function assertShown(page, name: string) {
  await page.locator('.lp-diagram[data-state="drawn"] svg', { hasText: `${name}_from` }).waitFor();
  await page.locator("svg", { hasText: `${name}_dot` }).waitFor();
  const colour = await page.locator(".lp-terminal span", { hasText: new RegExp(`^${name}-red$`) }).last()
    .evaluate((span) => getComputedStyle(span).color);
  const [red, green] = colour.match(/\d+/g).map(Number);
  assert.ok(red > 1.5 * green, colour);
  const output = page.getByText(`${name} tab 42`);
  assert.equal(await output.isVisible(), false);
  await page.locator("label", { hasText: "Output" }).first().click();
  await output.waitFor();
  await page.locator(".lp-terminal[data-transcript] .lp-copy").waitFor({ state: "attached" });
  assert.match(await page.locator(".lp-terminal[data-transcript]").innerText(), /\$ seq 7 9\n7\n\.\.\./);
  await page.locator(".lp-replay button").first().waitFor({ state: "attached" });
  assert.ok((await page.locator("body").innerText()).includes(`${name} perl 54`));
  assert.equal(count(await page.locator("body").innerText(), TEXT), 2);
}

async function assertWorksInBrowser(p: Project, url: string) {
  const { page, problems } = await visit(p, url);
  await assertShown(page, "first");
  await page.getByRole("link", { name: "Onward" }).click();
  await assertShown(page, "second");
  assert.match(await page.locator("body").innerText(), /total 42\.[^]*Shown \{a\} and a < b, key/);
  await page.goBack();
  await page.locator('.lp-diagram[data-state="drawn"] svg', { hasText: "first_from" }).waitFor();
  assert.deepEqual(problems, []);
  await page.close();
}

function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return String(listener.addr.port);
}

for (const [name, host] of Object.entries(HOSTS)) {
  scenario(`${name}, as the manual sets it up: cold, in a browser, warm, and failing`, async (p) => {
    await host.install(p);
    writePages(p, host);
    const build = async () => {
      const { code, stdout, stderr } = await p.run(host.build);
      return { code, log: stdout + stderr };
    };
    const second = () => textOf(p.read(p.list(host.out).find((file) => /\/a(\/index)?\.html$/.test(file))!));
    const warningLine = p.read(`${host.docs}/index.md`).split("\n").indexOf("nosuch_program | cat") + 1;
    const warning = new RegExp(`index\\.md:(${warningLine - 1}|${warningLine}): .*nosuch_program`);

    const cold = await build();
    assert.equal(cold.code, 0, cold.log);
    assert.match(cold.log, warning);
    const featured = p.list(host.out).filter((file) => /\/features(-x)?(\/index)?\.html$/.test(file));
    assert.equal(featured.length, host.ending === "mdx" ? 2 : 1);
    for (const file of featured) assertFeaturesShown(p.read(file));
    assert.deepEqual(
      p.list(host.out).filter((file) => /\bX=1\n/.test(p.read(file)) || LEAK.test(p.read(file))),
      [],
    );
    await assertWorksInBrowser(p, serveFolder(p, host.out, BASE));

    const assets = () => p.list(host.out).filter((file) => file.includes("assets/lp/"));
    const before = assets();
    p.remove(before.find((file) => file.includes("mermaid"))!);
    p.write({ "data.txt": "good two" });
    const warm = await build();
    assert.equal(warm.code, 0, warm.log);
    assert.match(warm.log, warning);
    assert.match(second(), /good two[^]*total 42\./);
    assert.deepEqual(assets(), before);

    p.write({ "data.txt": "bad" });
    const failed = await build();
    assert.notEqual(failed.code, 0);
    assert.match(failed.log, new RegExp(`a\\.${host.ending}:[56]: `));

    if (!host.serve) return;
    p.write({ "data.txt": "good three" });
    const port = freePort();
    const { seen } = p.spawn(host.serve(port));
    const url = `http://127.0.0.1:${port}${BASE}`;
    await until("the server", async () => (await (await fetch(url)).text()).includes("<html"), 240_000);
    const { page } = await visit(p, `${url}a/`);
    page.setDefaultTimeout(120_000);
    await page.locator('.lp-diagram[data-state="drawn"] svg', { hasText: "second_from" }).waitFor();
    p.write({ "data.txt": "good four" });
    await page.getByText("good four").waitFor();
    p.edit(`${host.docs}/a.${host.ending}`, "N * 7", "N * 8");
    await page.getByText("total 48.").waitFor();
    assert.doesNotMatch(seen.stdout + seen.stderr, /state of the session/);
  }, [...host.needs, ...NEEDS, "chromium", "python3", "perl"]);
}
