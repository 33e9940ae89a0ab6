import { denoFolder } from "../../core/base/files/fs.ts";
import { BUILT_IN_MODES, BUILT_IN_NAMES } from "../../core/model/built_in_modes.ts";
import { assert, block, CHECKOUT, type Project, textOf } from "./project.ts";

export const SMOKE_NEEDS = ["python3", "git", "bwrap", "chromium", "pdftoppm", "perl", "python:ipykernel"];

const short = (header: string) => `\`lp:${header}\`\n\n`;

/** A block for each mode. Those that draw in the browser need a library that is fetched on first use. */
const blocks = (server: string): Record<string, string> => ({
  apply_diff: block("text lp:write_file scratch file=patched.txt", "old") +
    block("diff lp:apply_diff scratch file=patched.txt", "-old", "+new"),
  bash: block(
    "bash lp session=s deps=**/*.txt",
    "x=6",
    "printf 'a\\n\\033[1A%s\\n' $((x * 7))",
    "for i in 1; do echo $i; done",
  ) +
    block("console lp", "$ echo 1", "1") + block("bash lp fmt=svg", "echo still") +
    block("bash lp fmt=replay", "echo moving"),
  chart: block("js lp:chart", 'const config = { type: "line", data: {} };'),
  chartist: block("js lp:chartist", 'new Chartist.Bar("_id_", { series: [[1]] });'),
  column: short("column"),
  comments: short("comments"),
  convert: short("convert pdf=sample.pdf"),
  coverage: short("coverage dir=report"),
  data_table: block("json lp:data_table", '[{"a": 1}]'),
  drawio: short("drawio src=plan.drawio fn=plan.svg"),
  example: block("ts lp", "const n: number = 6 * 7; //=> 42") + block("python lp", "6 * 7  # => 42"),
  exec: block("perl lp:exec asserts=7", "print 3 + 4;"),
  kernel: block("python lp:kernel asserts=9", "4 + 5"),
  flowchart: block("text lp:flowchart", "a=>start: A", "b=>end: B", "a->b"),
  git_changelog: short("git_changelog"),
  graphviz: block("dot lp:graphviz", "digraph { a -> b }"),
  http: block("http lp:http", `GET ${server}/ HTTP/1.1`, "", "HTTP/1.1 200 OK"),
  kroki: block(`text lp:kroki:plantuml server=${server} fn=talk`, "a -> b"),
  lightbox: short("lightbox"),
  lprunner: short("lprunner"),
  make_badges: block("text lp:make_badges", "own # lp: value=1 label=a lnk=https://example.org"),
  make_file: block("text lp:make_file fn=made.ini", "made"),
  markmap: block("markdown lp:markmap", "# A", "## B"),
  mermaid: block("mermaid lp:mermaid", "graph LR; a-->b"),
  project_dependencies: short("project_dependencies"),
  python: block("python lp:python", "print(6 * 8)"),
  screenshot: short(`screenshot url=${server} into=shot.png`),
  show_file: short("show_file fn=data.txt"),
  show_src: short("show_src delim=part dir=src"),
  ts: block("ts lp:ts asserts=54", "const n: number = 54; console.log(n);"),
  write_file: block("text lp:write_file scratch file=written.txt", "written"),
});

/** Markdown that makes the site load each of its extensions. */
const PROSE =
  "> [!NOTE]\n> a\n\n- [x] :smile: ==b== c^2^ d~2~ $e^2$ f[^1] *g*{.h}\n\n[^1]: i\n\nJ\n: k\n\n*[J]: l\n\n" +
  block("rust", "fn main() {}");

const needsServer = (mode: string) => /^(http|kroki|screenshot)$/.test(mode);
const needsLibrary = (mode: string) => !!BUILT_IN_MODES[mode].libraries;
const isSelfContained = (mode: string) => !needsServer(mode) && !needsLibrary(mode);

async function writeProject(p: Project) {
  const all = blocks(
    p.host(() =>
      new Response('<svg xmlns="http://www.w3.org/2000/svg"/>', {
        headers: { "content-type": "image/svg+xml" },
      })
    ),
  );
  assert.deepEqual(Object.keys(all).sort(), BUILT_IN_NAMES.toSorted(), "every mode needs a block here");
  const page = (keep: (mode: string) => boolean) =>
    Object.keys(all).filter(keep).map((mode) => all[mode]).join("");
  p.program("drawio", 'echo "<svg/>" > "$2"');
  p.write({
    "smoke/lp.yml":
      "site_name: Smoke\nrepo_url: https://github.com/owner/name\nmodes: { confined: { from: ./mode.ts, allow: {} }, trusted: ./mode.ts }\n",
    "smoke/mode.ts": 'export const run = (): string => "own";',
    "smoke/.gitignore": "site\n",
    "smoke/pyproject.toml": '[project]\nname = "smoke"\nversion = "1"\ndependencies = []\n',
    "smoke/uv.lock": "version = 1\npackage = []\n",
    "smoke/data.txt": "data",
    "smoke/src/a.sh": "# :docs:part\necho part\n# :docs:part\n",
    "smoke/report/index.html": "<p>All covered</p>",
    "smoke/docs/plan.drawio": "<mxfile/>",
    "smoke/docs/sample.pdf": p.bytes(`${CHECKOUT}/docs/modes/sample.pdf`),
    "smoke/docs/index.md": page(isSelfContained) + short("confined") + short("trusted") + PROSE,
    "smoke/docs/libraries.md": page(needsLibrary),
    "smoke/docs/servers.md": page(needsServer),
    "smoke/docs/a.mdx": block("python lp:python", "show('<b>{a}</b>')"),
    "smoke/confined.md": all.bash + all.ts + all.python + all.exec + all.graphviz + all.mermaid,
    "smoke/traced.md": block("bash lp", "cat data.txt") + all.ts,
  });
  await p.bash(
    "git init -q; git add -A; git -c user.name=t -c user.email=t@example.org commit -qm 'feat: all'",
    { cwd: "smoke" },
  );
}

export interface SmokeOptions {
  /**
   * What the install holds. With `libraries`, a package manager has installed lp's own, so lp must start with no
   * registry and no home folder. With `everything`, it has those of the modes too, and must never need the network.
   */
  holds?: "libraries" | "everything";
  /** Whether to run every mode only once, and leave out the features that start a second lp. */
  isQuick?: boolean;
}

/**
 * Runs every mode, and every feature that starts a second lp.
 *
 * @param lp The shell words that start the install.
 */
export async function smoke(p: Project, lp: string, { holds, isQuick }: SmokeOptions = {}) {
  await writeProject(p);
  const run = (script: string, env = {}) => p.bash(`lp() { ${lp} "$@"; }; ${script}`, { cwd: "smoke", env });
  const report = async (words: string, env = {}) => JSON.parse(await run(`lp ${words} --json`, env));
  const asked: string[] = [];
  const registry = p.host(({ url }) => (asked.push(url), new Response(null, { status: 404 })));
  p.write({ "temp/.keep": "" });
  // Not even root can write below a link that leads nowhere.
  Deno.symlinkSync(p.at("no/where"), p.at("home"));
  const bare = {
    HOME: p.at("home"),
    XDG_CACHE_HOME: "",
    DENO_DIR: "",
    TMPDIR: p.at("temp"),
    NPM_CONFIG_REGISTRY: registry,
  };
  if (holds === "everything") {
    Deno.mkdirSync(p.at("empty"));
    Object.assign(p.env, { HOME: p.at("empty"), NPM_CONFIG_REGISTRY: registry });
    for (const name of ["XDG_CACHE_HOME", "DENO_DIR", "npm_config_registry"]) delete p.env[name];
    await run(`bwrap --dev-bind / / --unshare-net ${lp} build --strict docs/index.md docs/libraries.md`);
  } else if (holds && !isQuick) {
    await run(
      "lp build --strict docs/index.md; lp update docs/a.mdx; lp test --sandbox traced.md; lp test --changed traced.md",
      bare,
    );
    assert.deepEqual(asked, []);
  }

  const { notes } = await report("build --strict");
  assert.deepEqual(notes.map(({ page }) => page), ["docs/a.mdx"]);
  assert.match(textOf(p.read("smoke/site/index.html")), /42[^]*48[^]*54/);
  assert.match(p.read("smoke/site/index.html"), /hljs-keyword">fn/);
  for (const { libraries = [] } of Object.values(BUILT_IN_MODES)) {
    for (const name of libraries) {
      assert.ok(p.has(`smoke/site/assets/lp/${/^npm:(.+?@[^/]+)/.exec(name)![1]}`), name);
    }
  }
  if (isQuick) return;
  const confined = await report("test --sandbox --strict confined.md");
  assert.deepEqual([confined.notes, confined.blocks.length], [[], 9]);
  const changed = async () =>
    (await report("test --changed traced.md", {
      XDG_CACHE_HOME: p.at("cache"),
      DENO_DIR: holds === "everything" ? "" : p.env.DENO_DIR ?? denoFolder(),
    })).blocks[0].status;
  assert.deepEqual([await changed(), await changed()], ["ran", "cached"]);
  await run("lp task --init; lp task docs");
  assert.deepEqual(asked, []);
}
