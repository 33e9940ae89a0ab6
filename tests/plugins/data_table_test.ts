import { evaluate } from "../../mod.ts";
import { serveFolder, visit } from "../support/browser.ts";
import { assert, block, count, scenario, textOf } from "../support/scenario.ts";

const table = (rows: unknown, params = "") => block(`json lp:data_table ${params}`, JSON.stringify(rows));
const BIRDS = [{ bird: "wren", n: 10 }, { bird: "Crow", n: -2.5 }, { bird: "owl" }, { bird: "jay", n: 9 }];

scenario("data_table: accepts dicts, rows and column definitions", (p) => {
  p.write({ "docs/rows.json": '[{"a": 1}]' });
  return p.expect(
    table([{ a: 1 }, { b: [true], a: null }]) + table([[1, 2]], "columns=x,y") +
      table([{ a: 1, b: 2 }], 'columns=["b"]') + table([{ a: 1, b: 2 }], 'columns=[{"title":"A"},"B"]') +
      table([{ a: { b: 3 }, c: 4 }], 'columns=[{"data":"a.b","title":"B"},{"data":"c","visible":false}]') +
      table([], "columns=x") + "`lp:data_table src=rows.json`\n",
    ["a | b\n1 |\n | [true]", "x | y\n1 | 2", "b\n2", "A | B\n1 | 2", "B\n3", "x", "a\n1"],
  );
});

scenario("data_table: data that is not a table is refused", async (p) => {
  await p.refuse(block("text lp:data_table", "wren"), /expected a list of dicts/);
  await p.refuse(table([{ a: 1 }, 2]), /row 2 is 2/);
  await p.refuse(table([[1, 2], [3]], "columns=x,y"), /row 2 has 1 cells, but there are 2 columns/);
  await p.refuse(table([[1]]), /no columns/);
  await p.refuse(table([{ a: 1, b: 2 }], "columns=a,c"), /no row has the key "c"/);
});

scenario("data_table: cell text is escaped, in HTML and in gfm", async (p) => {
  const cell = "<b>x</b>|\n\n*a* `b` {{ c }} </script> &amp; \\";
  const html = await p.html(table([{ "<i>": cell }]) + table(BIRDS));
  assert.ok(textOf(html).includes(cell));
  assert.doesNotMatch(html, /<(b|i|em|code)>|\{\{/);
  assert.equal(count(html, "data_table.js"), 1);

  const { markdown } = await evaluate(p.read("docs/index.md"), p.optionsWith());
  assert.match(markdown, /\| bird \| n \|\n\| --- \| --: \|\n\| wren \| 10 \|/);
  assert.doesNotMatch(markdown, /<(script|link|table)/);
  assert.ok(textOf((await p.html(markdown)).replaceAll("<br>", "\n")).includes(cell));
});

scenario("data_table: sorts by keyboard and searches, and shows all rows without JavaScript", async (p) => {
  await p.html(table(BIRDS));
  const url = serveFolder(p);
  const { page, problems } = await visit(p, url);
  await page.addScriptTag({ content: p.read("site/assets/lp/data_table.js") });
  const birds = async () => (await page.locator("tbody tr:visible td:first-child").allTextContents()).join();
  await page.getByRole("button", { name: "bird", exact: true }).click();
  assert.equal(await birds(), "Crow,jay,owl,wren");
  for (const order of ["Crow,jay,wren,owl", "wren,jay,Crow,owl", "wren,Crow,owl,jay"]) {
    await page.getByRole("button", { name: "n", exact: true }).press("Enter");
    assert.equal(await birds(), order);
  }
  await page.getByLabel("Search the table").fill("OW");
  assert.equal(await birds(), "Crow,owl");
  assert.equal(await page.locator(".lp-data-search [role=status]").textContent(), "2 of 4 rows");
  assert.deepEqual(problems, []);

  const plain = await visit(p, url, { javaScriptEnabled: false });
  assert.equal(await plain.page.locator("tbody tr:visible").count(), 4);
  assert.equal(await plain.page.locator(".lp-data-table :is(input, button)").count(), 0);
}, ["chromium"]);
