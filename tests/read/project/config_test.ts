import { openProject } from "../../../core/read/project/open_project.ts";
import { describe } from "../../../core/base/problem.ts";
import { CONFIG_KEYS, OWN_KEYS } from "../../../core/model/config.ts";
import { assert, CHECKOUT, filesIn, type Project, scenario } from "../../support/scenario.ts";

function open(p: Project, files: Record<string, string>, env: Record<string, string> = {}) {
  p.write(files);
  return openProject({ cwd: p.dir, env });
}

scenario("what PyYAML reads in a mkdocs.yml, lp reads too", async (p) => {
  const { config, warnings } = await open(p, {
    "mkdocs.yml": `site_name: 2024
site_description: "two
lines"
use_directory_urls: no
theme:
  features: [
    a,
  b
  ]
x: [!!binary aGk=, !!set {a}, !!timestamp 2020-01-01]
plugins: [
  search, { lp: { enabled: !ENV [CI, true], jobs: "2", replace: Off } }
]
`,
  });
  const { site_name, site_description, use_directory_urls, theme, jobs, replace } = config;
  assert.deepEqual(
    [site_name, site_description, use_directory_urls, theme, jobs, replace, warnings],
    ["2024", "two lines", false, { features: ["a", "b"] }, 2, false, []],
  );
});

scenario("in a config indented with tabs, one more tab is one level deeper", async (p) => {
  const { config } = await open(p, { "mkdocs.yml": "plugins:\n\t- search\n\t- lp:\n\t\tjobs: 3\n" });
  assert.equal(config.jobs, 3);
});

scenario("defaults keep a number's spelling, know the folders' names, and may have no value", async (p) => {
  const { defaults } = await open(p, {
    "lp.yml":
      "defaults:\n  asserts: [007, 1.10, 1e3, !ENV V]\n  cols: 080\n  cwd: dir_project\n  timeout: !ENV NO",
  }, { V: "2.50" });
  assert.deepEqual(defaults, { asserts: ["007", "1.10", "1e3", "2.50"], cols: 80, cwd: p.dir });
});

scenario("a mistake names the file and line of its own key", async (p) => {
  const mistakes: [config: string, base: string, message: string][] = [
    ["extra:\n  timeout: 1\ndefaults:\n  timeout: soon", "", "mkdocs.yml:4: Cannot use timeout"],
    ["# jobs: 1\nplugins:\n- other:\n    jobs: 1\n- lp:\n    jobs: 0", "", "mkdocs.yml:6: Cannot use jobs"],
    ["x: &x {timeout: soon}\nplugins:\n  lp:\n    defaults: *x", "", "mkdocs.yml:4: Cannot use timeout"],
    ["\ndocs_dir: nope", "", 'mkdocs.yml:2: Cannot use docs_dir "nope"'],
    ["a: [1,\nb: 2\nc: 3\nd: 4", "", "mkdocs.yml:2: Cannot read the YAML"],
    ["nav:\n  - Guide:\n\t- Two: two.md", "", "mkdocs.yml:3: Cannot read the YAML: what is nested"],
    ["INHERIT: sub/base.yml", "\n\nnav: 1", "sub/base.yml:3: Cannot use nav"],
    ["INHERIT: sub/base.yml", "\nINHERIT: no.yml", 'sub/base.yml:2: Cannot read "sub/no.yml": No such file'],
    ["INHERIT: sub/base.yml", "INHERIT: ../mkdocs.yml", "sub/base.yml:1: INHERIT goes round in a circle"],
  ];
  for (const [config, base, message] of mistakes) {
    const error = await open(p, { "mkdocs.yml": config, "sub/base.yml": base }).catch((error) => error);
    assert.equal(error.message?.slice(0, message.length), message);
  }
});

scenario("among MkDocs' keys, only a near miss of one of lp's is warned of", async (p) => {
  const { warnings } = await open(p, {
    "mkdocs.yml": "theme: material\nrepo_name: x\nsite_author: x\nhooks: []",
    "lp.yml": "INHERIT: mkdocs.yml\ndefualts: {}",
  });
  assert.deepEqual(warnings.map(describe), [
    'lp.yml:2: Unknown config key "defualts". Did you mean "defaults"?',
  ]);
});

/** The keys in the first column of a section's table in the manual. */
function documented(heading: string) {
  const section = Deno.readTextFileSync(`${CHECKOUT}/docs/reference/config.md`).split(/^## /m)
    .find((text) => text.startsWith(heading))!;
  return section.match(/^\| `[^|]*/gm)!.flatMap((cell) => cell.match(/[\w-]+/g)!).sort();
}

Deno.test("the manual's config keys are the known ones", () => {
  const shared = Object.keys(CONFIG_KEYS).filter((key) => !(key in OWN_KEYS));
  assert.deepEqual(documented("Keys shared with MkDocs"), shared.sort());
  assert.deepEqual(documented("lp's own keys"), Object.keys(OWN_KEYS).sort());
});

Deno.test("every config key that the code reads is known", () => {
  const READS = [
    /\bconfig\??(?:\.|\[")(?!ts\b)([\w-]+)/g,
    /\bconfig: \{ (\w+)/g,
    /\{ (\w+) \}: Config\b/g,
  ];
  const code = ["core", "plugins"].flatMap((folder) => filesIn(`${CHECKOUT}/${folder}`))
    // There, `config` is Deno's, or the flag.
    .filter((file) => file.endsWith(".ts") && !/\/(self_command|flags)\.ts$/.test(file))
    .map((file) => Deno.readTextFileSync(file)).join("\n");
  const read = new Set(READS.flatMap((pattern) => Array.from(code.matchAll(pattern), ([, key]) => key)));
  assert.ok(["theme", "markdown_extensions", "modes", "find-pages"].every((key) => read.has(key)));
  assert.deepEqual([...read].filter((key) => !(key in CONFIG_KEYS)), []);
});

scenario("the keys that lp takes only parts of load in any shape, without a warning", async (p) => {
  for (const key of ["theme", "markdown_extensions", "plugins"]) {
    for (const value of ["material", "{ language: de }", "[a, { b: { c: 1 } }]", "false", ""]) {
      assert.deepEqual((await open(p, { "lp.yml": `${key}: ${value}` })).warnings, [], `${key}: ${value}`);
    }
  }
  assert.deepEqual((await open(p, { "lp.yml": "thema: x" })).warnings.map(describe), [
    'lp.yml:1: Unknown config key "thema". Did you mean "theme"?',
  ]);
  p.remove("lp.yml");
  assert.deepEqual((await open(p, { "mkdocs.yml": "_theme: &t { name: x }\ntheme: *t" })).warnings, []);
});
