import { serveFolder, visit } from "../support/browser.ts";
import { assert, scenario, textOf } from "../support/scenario.ts";

scenario("coverage: a report of deno coverage can be browsed in its iframe", async (p) => {
  p.write({
    "sign.js": "export function sign(n) {\n  if (n < 0) return -1;\n  return 1;\n}\n",
    "sign_test.js": 'import { sign } from "./sign.js";\nDeno.test("sign", () => void sign(1));\n',
    "docs/dev/tests.md": "`lp:coverage dir=cov/html name=unit`\n",
  });
  await p.bash(`${Deno.execPath()} test --coverage=cov sign_test.js`);
  await p.build({ strict: true });
  const { page } = await visit(p, serveFolder(p) + "dev/tests/");
  const frame = page.frameLocator(".lp-coverage iframe");
  await frame.getByRole("link", { name: "sign.js" }).click();
  await frame.getByText("export function sign").waitFor();
  assert.ok(p.has("site/dev/media/cov/unit/index.html"));
}, ["chromium"]);

scenario("coverage: the default folder, $d_cover_html, and two reports of one name", async (p) => {
  p.write({
    "build/coverage/overall/index.html": "first",
    "build/coverage/overall/.gitignore": "*\n",
    "build/coverage/overall/css/a.css": "b {}",
    "other/index.html": "second",
  });
  await p.html("`lp:coverage`\n\n`lp:coverage dir=other`\n");
  assert.deepEqual(p.list("site/media/cov").map(p.read), ["second", "b {}", "first"]);
  await p.html("`lp:coverage`\n", { env: { d_cover_html: p.at("other") } });
  assert.equal(p.read("site/media/cov/overall/index.html"), "second");
  await p.build({ format: "gfm", out: "gfm" });
  assert.match(p.read("gfm/index.md"), /^\[Coverage report: overall\]\(\S+index.html\)$/m);
});

scenario("coverage: a missing report is a notice and a warning, a bad name an error", async (p) => {
  assert.match(textOf(await p.html("`lp:coverage`\n")), /No coverage report "overall"/);
  assert.match((await p.build()).messages, /"build\/coverage\/overall" has no index.html/);
  await p.refuse("`lp:coverage name=../up`\n", /Cannot use name="..\/up"/);
});
