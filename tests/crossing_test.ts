import { denoFolder } from "../core/base/files/paths.ts";
import type { Format, Options } from "../mod.ts";
import { assert, block, scenario } from "./support/scenario.ts";

/** Each prints the secret, and a word that no page spells out. */
const SAY = "echo $A_TOKEN sum$((6 * 7))";
const FEATURES: Record<string, string> = {
  transcript: block("console lp", `$ ${SAY}`, "*** ..."),
  dialog: block("console lp tty", `$ read -p 'Name: ' x; ${SAY}`, "Name: Ada", "*** ..."),
  shown: block("bash lp shown=next", SAY) + block("text", "*** ..."),
  doctest: block("python lp", ">>> import os; print(os.environ['A_TOKEN'], f'sum{6 * 7}')", "*** ..."),
  hidden: "<!-- lp:bash\nX=1\n-->\n\n" + block("console lp", `$ test $X && ${SAY}`),
  retry: block("bash lp retry=30 asserts=2", "echo >> n; wc -l < n", SAY),
  conditions: block("bash lp requires=sh if=true", SAY) + block("bash lp cleanup session=c", `pwd; ${SAY}`),
  exec: block("sh lp:exec", SAY),
  kernel: block("python lp:kernel", "import os; print(os.environ['A_TOKEN'], f'sum{6 * 7}')"),
  svg: block("bash lp fmt=svg", `pwd; ${SAY}`),
  replay: block("bash lp tty fmt=replay cast=demo.cast", `printf '%s\\r' $A_TOKEN $PWD; ${SAY}`),
};

scenario(
  "each feature gives the same files in each format, however it is run, and never its secret",
  async (p) => {
    const above = '`lp:page scratch env={"A_TOKEN":"made-up-value"} timeout=60`\n\n';
    p.write(
      Object.fromEntries(Object.entries(FEATURES).map(([name, page]) => [`docs/${name}.md`, above + page])),
    );
    p.write({ ".cache/.keep": "" });
    Object.assign(p.env, { XDG_CACHE_HOME: p.at(".cache"), DENO_DIR: denoFolder() });
    const filesOf = async (format: Format, options: Options, status: string) => {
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
        files.filter(([, text]) => /made-up-value|lp-tmp-/.test(text)).map(([file]) => file),
        [],
      );
      p.remove("out");
      return Object.fromEntries(files);
    };
    const formats: Format[] = ["site", "mkdocs", "gfm"];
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
  ["bwrap", "python:ipykernel"],
);
