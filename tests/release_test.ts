// The fixture's cache, lock, list of files, regions, pictures, report and program output are as the first release wrote them.
import type { Report } from "../mod.ts";
import { assert, CHECKOUT, type Project, scenario } from "./support/scenario.ts";

const CACHE = "docs/index.md.lp.json";

function released(name: string, body: (p: Project) => unknown) {
  scenario(name, async (p) => {
    await p.bash(`cp -r ${CHECKOUT}/tests/fixtures/first-release/. .`);
    const url = p.host(() =>
      new Response(p.read("served/remote.ts"), { headers: { "content-type": "application/typescript" } })
    );
    for (const file of ["lp.yml", "lp.lock", CACHE]) p.edit(file, "http://127.0.0.1:48731", url);
    await body(p);
  }, ["python3"]);
}

released("its caches hit and stay as they are, and the files of its site are lp's to replace", async (p) => {
  const listed = Object.keys(JSON.parse(p.read("site/.lp-files.json")).files);
  p.write({ ...Object.fromEntries(listed.map((file) => [`site/${file}`, "old"])), "site/CNAME": "mine" });
  const before = p.read(CACHE);
  const { statuses } = await p.build({ strict: true });
  assert.deepEqual([statuses, p.read(CACHE), p.read("site/CNAME")], [
    Array(7).fill("cached"),
    before,
    "mine",
  ]);
  assert.match(p.read("site/index.html"), /<em>words<\/em>[^]*hello \*\*\*<\/a> prod often all/);
});

released(
  "its pages and plugins give the same again: regions, pictures, cache and lock stay as they are",
  async (p) => {
    const files = ["lp.lock", ...p.list("docs")];
    const before = files.map(p.read);
    for (const args of [["update", "--check"], ["update"], ["test"]]) {
      const { code, stderr } = await p.lp([...args, "docs/index.md", "--force", "--strict"]);
      assert.equal(code, 0, stderr);
    }
    const withoutNotes = (text: string) => text.replace(/ {6}"notes": \[[^]*?\n {6}\],\n/g, "");
    assert.deepEqual(files.map(p.read).map(withoutNotes), before);
  },
);

released("its lock still refuses a plugin that has changed", async (p) => {
  p.edit("served/remote.ts", "remote", "other");
  assert.match((await p.test({ force: true })).messages, /has changed since lp.lock pinned it/);
});

released("every field of its report is in today's", async (p) => {
  const timeless = ({ blocks, ...rest }: Report) => ({
    ...rest,
    blocks: blocks.map(({ ms, ...block }) => ({ ...block, ms: typeof ms })),
  });
  assert.partialDeepStrictEqual(
    timeless(JSON.parse((await p.lp(["test", "--json"])).stdout)),
    timeless(JSON.parse(p.read("report.json"))),
  );
});

released("a program that was written against it prints what it did", async (p) => {
  const { stdout, stderr } = await p.run([...p.command().slice(0, -1), "program.ts"]);
  const [now, then] = [stdout, p.read("program.out")].map((text) => JSON.parse(text || assert.fail(stderr)));
  // There may be new kinds of event.
  assert.deepEqual(now.with(3, now[3].filter((type: string) => then[3].includes(type))), then);
});
