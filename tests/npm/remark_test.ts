import { serveFolder, visit } from "../support/browser.ts";
import { assertFeaturesShown, featurePage, NEEDS } from "../support/feature_page.ts";
import { npmInstall, withoutDeno } from "../support/npm.ts";
import { assert, block, isAlive, type Project, scenario, sh, textOf, until } from "../support/scenario.ts";
import { assertPlays, REPLAY } from "../support/replay_player.ts";
import { assertTranscriptsShown, TRANSCRIPTS } from "../support/shown_transcripts.ts";

/** Converts files side by side, each with a processor of its own. `-TEXT` is a file without a path. */
const CONVERT = `
import { readFileSync } from "node:fs";
import lp from "@lp/cli/remark";
import raw from "rehype-raw";
import stringify from "rehype-stringify";
import { remark } from "remark";
import frontmatter from "remark-frontmatter";
import rehype from "remark-rehype";
import { VFile } from "vfile";

const earlier = () => (tree) => {
  for (const node of tree.children) if (node.type === "heading") node.data = { hProperties: { id: "kept" } };
  tree.children = tree.children.filter((node) => node.children?.[0].value !== "Draft");
  tree.children.push({ type: "thematicBreak" });
};
const later = () => ({ children }, file) => void (file.data.first = children[0]);
const [options, ...paths] = process.argv.slice(2);
console.log(JSON.stringify(await Promise.all(paths.map(async (path) => {
  const file = new VFile(path[0] === "-" ? path.slice(1) : { path, value: readFileSync(path) });
  const processor = remark().use(frontmatter).use(earlier).use(lp, JSON.parse(options)).use(later)
    .use(rehype, { allowDangerousHtml: true }).use(raw).use(stringify);
  const thrown = await processor.process(file).then(() => "", (error) => error.message);
  const messages = file.messages.map(({ fatal, line, reason }) => ({ fatal, line, reason }));
  return { html: String(file), first: file.data.first, messages, thrown };
}))));
`;

/** Installs remark and lp, and gives a function that converts files. */
async function install(p: Project) {
  withoutDeno(p);
  await npmInstall(
    p,
    ...["remark@15.0.1", "remark-frontmatter@5.0.0", "remark-rehype@11.1.2"],
    ...["rehype-raw@7.0.0", "rehype-stringify@10.0.1"],
  );
  p.write({ "convert.js": CONVERT });
  return async (options: object, ...paths: string[]) => {
    const { code, stdout, stderr } = await p.run(["node", "convert.js", JSON.stringify(options), ...paths]);
    assert.equal(code, 0, stderr);
    return JSON.parse(stdout);
  };
}

scenario("remark, from the tarball", async (p) => {
  const convert = await install(p);
  const text = "<b>x</b> {{ y }} *z* [a](b)";
  p.write({
    "text.txt": text,
    "docs/a.md": "---\ntitle: A\n---\n\n# Head\n\nDraft\n\n" +
      block("bash lp session=s", "X=$((6 * 7))", `echo $$ > ${p.at("pid")}`) + "Between\n\n" +
      block("bash lp eval=on_change", `echo >> ${p.at("runs")}`, "printf '\\e[31mred\\e[0m\\n'") + "End\n",
    "docs/b.md": block("bash lp session=s", "echo is $X") + sh(`cat ${p.at("text.txt")}`) +
      block("mermaid lp:mermaid", "graph LR; a --> b"),
    "docs/bad.md": "# Bad\n\n" + sh("echo fine", "false"),
    "docs/warns.md": block("bash lp timeuot=3", "true"),
  });

  const [a, b, bare] = await convert({}, "docs/a.md", "docs/b.md", "-" + sh("echo $((2 + 3))x"));
  assert.deepEqual([a.first.type, a.first.value, a.messages], ["yaml", "title: A", []]);
  assert.match(
    a.html,
    /<h1 id="kept">Head<\/h1>[^]*X=[^]*Between[^]*--lp-ansi-1[^>]*>red<[^]*End<\/p>\s*<hr>$/,
  );
  assert.doesNotMatch(a.html, /Draft/);
  assert.match(b.html, /is 42/);
  assert.ok(b.html.includes("&#x3C;b>x&#x3C;/b> {{ y }} *z* [a](b)"), b.html);
  assert.match(bare.html, /5x/);
  const urls = [...b.html.matchAll(/(?:href|src)="(.*?)"/g)].map(([, url]) => url);
  assert.ok(urls.some((url) => url.endsWith("mermaid.js")) && urls.every((url) => p.has(`public${url}`)));
  await until("the session to end with Node", () => !isAlive(p.read("pid")));

  p.write({ "docs/features.md": featurePage() });
  for (const options of [{}, { noExec: true }, { flavor: "gfm" }]) {
    assertFeaturesShown((await convert(options, "docs/features.md"))[0].html);
  }

  const [again] = await convert({ out: "static", base: "/sub" }, "docs/a.md");
  assert.equal(p.runs("runs"), 1);
  assert.match(again.html, /href="\/sub\/assets\/lp\/results.css"/);
  assert.ok(p.has("static/assets/lp/results.css"));

  const [plain, bad, warns] = await convert({ flavor: "gfm" }, "docs/a.md", "docs/bad.md", "docs/warns.md");
  assert.doesNotMatch(plain.html, /<(div|link|span)/);
  assert.match(textOf(plain.html), /^red$/m);
  assert.match(bad.thrown, /^docs\/bad.md:3: line 5: /);
  assert.deepEqual(bad.messages, [{ fatal: true, line: 3, reason: bad.thrown }]);
  assert.deepEqual([warns.thrown, warns.messages.length, warns.messages[0].line], ["", 1, 1]);
  assert.match((await convert({ strict: true }, "docs/warns.md"))[0].thrown, /warns.md:1: .*timeuot/);
  assert.match((await convert({ config: "nope.yml" }, "docs/a.md"))[0].thrown, /nope.yml/);
}, ["npm", ...NEEDS]);

scenario("remark shows transcripts and replays, and under gfm has their text and their files", async (p) => {
  const convert = await install(p);
  p.write({ "docs/index.md": TRANSCRIPTS });
  const [{ html, thrown }] = await convert({ out: "site", base: "/sub/path/" }, "docs/index.md");
  assert.equal(thrown, "");
  p.write({ "site/index.html": `<!doctype html><link rel="icon" href="data:,"><main>${html}</main>` });
  await assertTranscriptsShown(p, serveFolder(p), "main");

  const [plain] = await convert({ flavor: "gfm" }, "docs/index.md");
  assert.match(plain.html, /<code class="language-console">[^<]*\$ seq 100\n1\n\.\.\.\n100/);
  assert.doesNotMatch(plain.html, /backstage|lp-terminal/);

  p.write({ "docs/replay.md": REPLAY });
  const [replay] = await convert({ out: "site", base: "/sub/path/" }, "docs/replay.md");
  p.write({ "site/replay.html": `<!doctype html><meta charset="utf-8">${replay.html}` });
  await assertPlays((await visit(p, serveFolder(p) + "replay.html")).page);
  const [, image] = /<img src="\/(.*?)"/.exec((await convert({ flavor: "gfm" }, "docs/replay.md"))[0].html)!;
  assert.deepEqual(p.list("public"), ["public/a.cast", `public/${image}`]);

  p.write({ "docs/unmarked.md": block("console", "$ echo a", "b") });
  assert.match(
    (await convert({ transcripts: true }, "docs/unmarked.md"))[0].thrown,
    /unmarked.md:2: .*differs/,
  );
}, ["npm", "python3", "chromium"]);

const PROCESS_TWICE = `
import { readFileSync } from "node:fs";
import lp from "@lp/cli/remark";
import { remark } from "remark";

const processor = remark().use(lp, { quiet: process.argv.includes("quiet") });
for (let i = 0; i < 2; i++) {
  const { messages } = await processor.process({ path: "a.md", value: readFileSync("a.md") });
  console.log(messages.map(({ line, fatal }) => line + ":" + fatal).join(" "));
}
`;

scenario("remark runs a file each time that it comes, and prints its warnings and notes", async (p) => {
  await install(p);
  p.write({
    "twice.js": PROCESS_TWICE,
    "a.md": block("bash lp timeuot=3", "echo >> runs") + block("console lp", "$ false"),
  });
  const loud = await p.run(["node", "twice.js"]);
  assert.equal(loud.stdout, "6:undefined 1:false\n".repeat(2), loud.stderr);
  assert.match(loud.stderr, /^(lp: note: a.md:6: .*\nlp: warning: a.md:1: .*timeuot.*\n){2}$/);
  assert.equal(p.runs("runs"), 2);
  assert.deepEqual(await p.run(["node", "twice.js", "quiet"]), { ...loud, stderr: "" });
}, ["npm"]);
