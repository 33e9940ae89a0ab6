import { dirname, join, relative } from "node:path";
import { existsSync } from "node:fs";
import { COMMANDS, FLAGS } from "../core/commands/cli/flags.ts";
import { BUILT_IN_MODES } from "../core/model/built_in_modes.ts";
import { CONFIG_KEYS } from "../core/model/config.ts";
import { loadPage } from "../core/read/project/load_page.ts";
import { openProject } from "../core/read/project/open_project.ts";
import { LENIENT_PARAMETERS, PARAMETERS } from "../core/model/parameters.ts";
import { assert, block, CHECKOUT, filesIn, scenario } from "./support/scenario.ts";

const DOCS = join(CHECKOUT, "docs");
const read = (page: string) => Deno.readTextFileSync(join(DOCS, page));
const pages = filesIn(DOCS).filter((file) => file.endsWith(".md")).map((file) => relative(DOCS, file));

/** The first word of each code span in the first column of a page's tables. A mention in prose is no entry. */
function entriesOf(page: string, after = "") {
  const cells = read(page).match(/^\| .*?(?<!\\)\|/gm) ?? [];
  return cells.flatMap((cell) =>
    Array.from(cell.matchAll(new RegExp(`\`${after}([\\w-]+)[^\`]*\``, "g")), (m) => m[1])
  );
}

function assertListed(names: string[], page: string) {
  const entries = entriesOf(page);
  assert.deepEqual(names.filter((name) => !entries.includes(name)), [], `missing from ${page}`);
}

Deno.test("every parameter has an entry", () =>
  assertListed(Object.keys({ ...PARAMETERS, ...LENIENT_PARAMETERS }), "reference/parameters.md"));

Deno.test("every config key has an entry", () =>
  assertListed(Object.keys(CONFIG_KEYS), "reference/config.md"));

Deno.test("every command and flag has an entry, and no other has", () => {
  assert.deepEqual(entriesOf("reference/commands.md", "lp ").sort(), Object.keys(COMMANDS).sort());
  assert.deepEqual(entriesOf("reference/commands.md", "--").sort(), Object.keys(FLAGS).sort());
});

Deno.test("every mode links to a page that names it", () => {
  const index = read("modes/index.md");
  const links = new Map(
    Array.from(index.matchAll(/\[`(\w+)`\]\((.+?)\)/g), ([, name, page]) => [name, page]),
  );
  for (const name of Object.keys(BUILT_IN_MODES)) {
    const page = links.get(name) ?? new RegExp(`\\]\\(([^()]+)\\) (?:and|or) \`${name}\``).exec(index)?.[1];
    assert.ok(page && read(join("modes", page)).includes(name), name);
  }
});

Deno.test("the page on plugins names every export and member of the contract", () => {
  const source = (file: string) => Deno.readTextFileSync(join(CHECKOUT, "core/contract", file));
  const exported = ["mod.ts", "process.ts", "syntax.ts"]
    .flatMap((file) => source(file).match(/^export (type )?\{[^}]+/gm) ?? [])
    .flatMap((list) => list.match(/\w+(?=\s*(,|$))/g) ?? []);
  const members = source("types.ts")
    .match(/^export interface (Plugin|Result|Context|Facts|Helpers|TrustedHelpers)\b[^]*?^\}/gm)!
    .flatMap((declaration) => declaration.match(/(?<=^ {2})\w+/gm) ?? []);
  assert.ok(exported.includes("joinParams"));
  assert.ok(members.includes("keepForRun"));
  const page = read("plugins.md");
  const isNamed = (name: string) => new RegExp(`\`(kw\\.)?(lp\\.)?${name}[\`(]`).test(page);
  assert.deepEqual([...exported, ...members].filter((name) => !isNamed(name)), []);
});

scenario("every field of the report has an entry", async (p) => {
  p.write({ "docs/a.md": block("bash lp", "false") });
  const report = JSON.parse((await p.lp(["test", "--json"])).stdout);
  assertListed([...Object.keys(report), ...Object.keys(report.blocks[0])], "reference/report.md");
});

Deno.test("every folder of core/ is in the architecture", () => {
  const folders = [...Deno.readDirSync(join(CHECKOUT, "core"))].filter(({ isDirectory }) => isDirectory);
  assertListed(folders.map(({ name }) => name), "architecture.md");
});

Deno.test("the README leads to every page, but for those of the modes", () => {
  const readme = read("../README.md");
  const topics = pages.filter((page) => page !== "index.md" && dirname(page) !== "modes");
  assert.deepEqual(topics.filter((page) => !readme.includes(`(docs/${page})`)), []);
});

/** Their output is nothing, or their own body. */
const NOTHING_TO_ASSERT = ["apply_diff", "column", "lightbox", "make_file", "write_file"];

Deno.test("every example that a reader sees is asserted", async () => {
  const project = await openProject({ cwd: CHECKOUT, env: {} });
  const unasserted: string[] = [];
  for (const docsPath of pages) {
    const { blocks } = await loadPage(join(DOCS, docsPath), project, { docsPath });
    for (const { params, line, body, mode, part, transcript, shown } of blocks) {
      if (params.skip_this) continue;
      if (params.silent || part.markedBy === "hiding" || NOTHING_TO_ASSERT.includes(mode.split(":")[0])) {
        continue;
      }
      const isAsserted = transcript || shown || params.asserts || /# lp: .*\basserts=/.test(body);
      if (!isAsserted) unasserted.push(`${docsPath}:${line}`);
    }
  }
  assert.deepEqual(unasserted, []);
});

Deno.test("every path in the architecture exists", () => {
  const paths = Array.from(
    read("architecture.md").matchAll(/`((?:\w+\/)+(?:\w+\.\w+)?)`/g),
    ([, path]) => path,
  );
  assert.ok(paths.length > 40);
  const exists = (path: string) => ["core", "."].some((top) => existsSync(join(CHECKOUT, top, path)));
  assert.deepEqual(paths.filter((path) => !exists(path)), []);
});

Deno.test("every message in the troubleshooting page is in the source", () => {
  const source = ["core", "plugins"].flatMap((folder) => filesIn(join(CHECKOUT, folder)))
    .filter((file) => /\.[jt]s$/.test(file)).map((file) => Deno.readTextFileSync(file)).join("\n");
  const cells = read("troubleshooting.md").match(/^\| `.*?` \|/gm) ?? [];
  const phrases = cells.flatMap((cell) => Array.from(cell.matchAll(/`(.+?)`/g), ([, message]) => message))
    .flatMap((message) => message.split("…").map((phrase) => phrase.trim()));
  assert.ok(phrases.length > 30);
  assert.deepEqual(phrases.filter((phrase) => !source.includes(phrase)), []);
});
