import { Host } from "../core/commands/bridge/site_generator_adapter_api.ts";
import { denoFolder } from "../core/base/files/fs.ts";
import type { Options, OutputFormat } from "../mod.ts";
import {
  assertFeaturesShown,
  featurePage,
  FEATURES,
  LEAK,
  NEEDS,
  SURROUNDINGS,
} from "./support/feature_page.ts";
import { articleOf, assert, block, scenario, until } from "./support/scenario.ts";
import { serve } from "./support/serve.ts";

scenario(
  "each feature gives the same files in each format, however it is run, and never its secret",
  async (p) => {
    p.write(
      Object.fromEntries(
        Object.entries(FEATURES).map(([name, page]) => [`docs/${name}.md`, SURROUNDINGS + page]),
      ),
    );
    p.write({ ".cache/.keep": "" });
    Object.assign(p.env, { XDG_CACHE_HOME: p.at(".cache"), DENO_DIR: denoFolder() });
    const filesOf = async (format: OutputFormat, options: Options, status: string) => {
      const { statuses, outputs, warnings } = await p.build({ ...options, format, out: "out" });
      assert.deepEqual([[...new Set(statuses)], warnings], [[status], []], JSON.stringify(options));
      assert.equal(
        outputs.filter((output) => output.includes("*** sum42")).length,
        Object.keys(FEATURES).length + 1,
      );
      const files = [...p.list("out"), ...p.list("docs").filter((file) => file.endsWith(".lp.json"))].map((
        file,
      ) => [file, p.read(file)]);
      assert.deepEqual(
        files.filter(([, text]) => LEAK.test(text)).map(([file]) => file),
        [],
      );
      p.remove("out");
      return Object.fromEntries(files);
    };
    const formats: OutputFormat[] = ["site", "mkdocs", "gfm"];
    const plain = [await filesOf("site", {}, "ran")];
    for (const format of formats.slice(1)) plain.push(await filesOf(format, { cached: true }, "cached"));
    const ways: [Options, string][] = [
      [{ sandbox: true }, "ran"],
      [{ changed: true }, "ran"],
      [{ changed: true }, "cached"],
      [{ noExec: true }, "cached"],
      [{ eval: "auto" }, "cached"],
    ];
    for (const [i, [options, status]] of ways.entries()) {
      assert.deepEqual(await filesOf(formats[i % 3], options, status), plain[i % 3], JSON.stringify(options));
    }
  },
  ["bwrap", ...NEEDS],
);

scenario("serve shows each feature beside an MDX page, after an edit too, and under --no-exec", async (p) => {
  const step = (body: string) => block("bash lp scratch session=lane", body);
  p.write({
    "docs/index.md": featurePage(),
    "docs/m.mdx": block("console lp", "$ echo true", "true"),
    "docs/one.md": step("mkdir made"),
    "docs/two.md": step("mkdir more; echo first *"),
  });
  const live = await serve(p, "--strict");
  assertFeaturesShown(articleOf(await live.get()));
  p.edit("docs/index.md", "wc -l < n", "wc -l < n; echo again$((1 + 1))");
  await live.shows("again2");
  const edited = articleOf(await live.get());
  assertFeaturesShown(edited);
  assert.match(await live.get("demo.cast"), /sum42/);
  p.edit("docs/two.md", "mkdir more; echo first", "mkdir more && echo second");
  await live.shows("second made more", "two/");
  assert.doesNotMatch(live.seen.stderr, /^(error|warning)/m);
  p.edit("docs/m.mdx", "\ntrue", "\nfalse");
  await live.shows("docs/m.mdx:2");
  live.child.kill();
  await live.done;

  p.remove("docs/m.mdx");
  const idle = await serve(p, "--no-exec");
  assert.equal(articleOf(await idle.get()), edited);
  p.edit("docs/index.md", "Name: Ada\n*** ...", "Name: Ada\nuntrue");
  await until("the untrue line", async () => (await idle.get()).includes("The build failed"));
  assert.doesNotMatch(idle.seen.stderr, / ran\b/);
}, NEEDS);

scenario("a host gets each feature in each flavour, and the same under noExec", async (p) => {
  for (const file of ["docs/a.md", "docs/b.mdx"]) {
    p.write({ [file]: featurePage(file.endsWith("x")).replace("demo.cast", `${file.at(-1)}.cast`) });
  }
  const pages = p.list("docs").map((file) => ({ file }));
  const resultsOf = async (flavor: "html" | "mkdocs" | "gfm", options: Options) => {
    await using host = await Host.open({ ...p.optionsWith(options), flavor });
    const { errors, warnings } = await host.prepare(pages, true);
    // The one block whose `requires` is not met has no result to show.
    assert.deepEqual([errors, warnings.length], [[], options.noExec ? pages.length : 0]);
    const results = [];
    for (const { file } of pages) {
      const { markdown, files } = await host.render(file, { base: "/lp" });
      const texts = files.map(({ content }) =>
        typeof content === "string" ? content : new TextDecoder().decode(content)
      );
      assert.doesNotMatch([markdown, ...texts].join(), LEAK);
      assert.match(markdown, /sum42/);
      results.push([markdown, texts]);
    }
    return results;
  };
  for (const flavor of ["html", "mkdocs", "gfm"] as const) {
    assert.deepEqual(await resultsOf(flavor, {}), await resultsOf(flavor, { noExec: true }), flavor);
  }
}, NEEDS);
