import { dirname, join, relative, resolve } from "node:path";
import { FLAGS } from "../core/commands/cli/flags.ts";
import { BUILT_IN_MODES, BUILT_IN_NAMES } from "../core/model/built_in_modes.ts";
import { namedPackages } from "./lock.ts";
import { assert, CHECKOUT, filesIn } from "./support/project.ts";

const read = (path: string) => Deno.readTextFileSync(resolve(CHECKOUT, path));
const sources = ["core", "plugins"].flatMap((folder) => filesIn(`${CHECKOUT}/${folder}`))
  .filter((file) => file.endsWith(".ts")).map((file) => relative(CHECKOUT, file));

/** Each layer may import only those before it. The modes stand between their contract and what runs them. */
const LAYERS = ["base", "model", "shell", "read", "contract", "plugins", "evaluate", "write", "commands"];

/** The files that a file imports, in any way: for a type, lazily, as text, or by a name that is partly computed. */
function importsOf(file: string, text = read(file)) {
  const code = text.replace(/^\s*(\/\/|\/?\*).*/gm, "");
  const found = code.matchAll(
    /(?:\bfrom |^import |\bimport\(|\bimport\(new URL\()["`](\.\.?\/.+?)["`]/gm,
  );
  return [...new Set(Array.from(found, ([, path]) => join(dirname(file), path)))];
}

type Edge = [from: string, to: string];
const edges = sources.flatMap((file) => importsOf(file).map((other): Edge => [file, other]));
const layerOf = (file: string) => file.replace(/^core\//, "").split("/")[0];

/** A cycle among these edges, if there is one. */
function cycleIn(edges: Edge[]) {
  const next = Map.groupBy(edges, ([from]) => from);
  const done = new Set<string>();
  const visit = (node: string, trail: string[]): string | undefined => {
    if (trail.includes(node)) return [...trail.slice(trail.indexOf(node)), node].join(" -> ");
    if (done.has(node)) return;
    done.add(node);
    return next.get(node)?.values().map(([, to]) => visit(to, [...trail, node])).find(Boolean);
  };
  return next.keys().map((node) => visit(node, [])).find(Boolean);
}

/** An import as one between two folders, where their paths part. A folder's own files count as that folder. */
function betweenFolders(edge: Edge): Edge[] {
  const [from, to] = edge.map((file) => dirname(file).replace(/^core\//, "").split("/"));
  const shared = from.findLastIndex((_, i) => from.slice(0, i + 1).join() === to.slice(0, i + 1).join()) + 1;
  const [a, b] = [from, to].map((path) => path.slice(0, shared + 1).join("/"));
  return a === b ? [] : [[a, b]];
}

const upward = (edges: Edge[]) =>
  edges.filter(([from, to]) => LAYERS.indexOf(layerOf(to)) > LAYERS.indexOf(layerOf(from)));

Deno.test("core/ holds the layers and nothing else, and tests/ mirrors them", () => {
  const namesIn = (folder: string) =>
    Array.from(Deno.readDirSync(`${CHECKOUT}/${folder}`), ({ name }) => name);
  assert.deepEqual([...namesIn("core"), "plugins"].sort(), LAYERS.toSorted());
  const sourceFolders = new Set(sources.map((file) => dirname(file).replace(/^core\//, "")));
  const tested = filesIn(`${CHECKOUT}/tests`).filter((file) => file.endsWith("_test.ts"))
    .map((file) => relative(`${CHECKOUT}/tests`, dirname(file)));
  assert.deepEqual(
    tested.filter((folder) => !sourceFolders.has(folder) && !/^(|npm|plugins)$/.test(folder)),
    [],
  );
});

Deno.test("no layer imports one above it", () => assert.deepEqual(upward(edges), []));

Deno.test("no folders import each other, at any depth", () =>
  assert.equal(cycleIn(edges.flatMap(betweenFolders)), undefined));

Deno.test("no files import each other", () => assert.equal(cycleIn(edges), undefined));

Deno.test("these checks see every kind of import", () => {
  for (
    const line of [
      'import type { Task } from "../evaluate/plan/planner.ts";',
      'import {\n  type Task,\n} from "../evaluate/plan/planner.ts";',
      'export * from "../evaluate/plan/planner.ts";',
      'import "../evaluate/plan/planner.ts";',
      'let task: import("../evaluate/plan/planner.ts").Task;',
      'await import("../evaluate/plan/planner.ts");',
      'import css from "../write/render/host.css" with { type: "text" };',
      "await import(`../../plugins/${name}/mod.ts`);",
    ]
  ) {
    const added = importsOf("core/model/new.ts", line).map((other): Edge => ["core/model/new.ts", other]);
    assert.equal(upward(added).length, 1, line);
    assert.ok(cycleIn([...edges, ...added].flatMap(betweenFolders)), line);
  }
  const deep: Edge[] = [["core/read/a/x.ts", "core/read/a/b/y.ts"], [
    "core/read/a/b/z.ts",
    "core/read/a/w.ts",
  ]];
  assert.equal(cycleIn(deep.flatMap(betweenFolders)), "read/a -> read/a/b -> read/a");
});

Deno.test("lp itself does not use the deprecated lazy()", () =>
  assert.deepEqual(sources.filter((file) => /\blazy[<(]/.test(read(file))), ["core/base/lazy.ts"]));

Deno.test("what every run loads imports nothing of Node's, and no library", () => {
  const loaded = new Set(["cli.ts", "core/commands/test.ts", "plugins/bash/mod.ts"]);
  const outside = [];
  for (const file of loaded) {
    for (const [, name] of read(file).matchAll(/^(?:import|export) (?!type )[^;]*?from "(.+?)"/gm)) {
      if (name.startsWith(".")) loaded.add(join(dirname(file), name));
      else outside.push(`${file}: ${name}`);
    }
  }
  assert.ok(loaded.has("core/shell/platform/common/poller.ts"));
  assert.deepEqual(outside, []);
});

Deno.test("only the Linux platform, the tracer and the sandbox name /proc", () => {
  const others = sources.filter((file) => /^core\/(?!shell\/(platform\/linux|trace|sandbox)\/)/.test(file));
  assert.deepEqual(others.filter((file) => /\/proc\b/.test(read(file))), []);
});

Deno.test("only the choice of a platform and the tracer import the Linux platform", () => {
  const importers = edges.filter(([, to]) => to.startsWith("core/shell/platform/linux/")).map(([from]) =>
    from
  );
  assert.deepEqual(
    importers.filter((file) => !/^core\/shell\/(platform\/(linux\/|mod)|trace\/)/.test(file)),
    [],
  );
});

Deno.test("plugins import only the public contract", () => {
  const fromCore = sources.filter((file) => file.startsWith("plugins/")).flatMap((file) => importsOf(file))
    .filter((file) => !file.startsWith("plugins/"));
  assert.deepEqual([...new Set(fromCore)].sort(), [
    "core/contract/mod.ts",
    "core/contract/process.ts",
    "core/contract/syntax.ts",
  ]);
});

Deno.test("core/ names no file of a plugin but its mod.ts", () => {
  const named = sources.filter((file) => file.startsWith("core/"))
    .flatMap((file) => read(file).match(/(?<=\.\.\/)plugins\/\S+?\.\w+(?=["`])/g) ?? []);
  assert.ok(named.length > 0);
  assert.deepEqual(named.filter((path) => !path.endsWith("/mod.ts")), []);
});

Deno.test("every folder in plugins/ is a built-in mode, and the other way round", () => {
  const folders = sources.flatMap((file) => /^plugins\/([^_]\w*)\/mod\.ts$/.exec(file)?.[1] ?? []);
  assert.deepEqual(folders.sort(), BUILT_IN_NAMES.toSorted());
});

Deno.test("the flags that scripts rely on", () =>
  assert.deepEqual(
    Object.keys(FLAGS).sort().join(" "),
    "cached changed check config eval examples fail-fast fill force format help init interactive jobs json junit keep-scratch keep-sessions no-exec no-sandbox out port quiet repeat reporter require-all sandbox sandbox-net sandbox-read shard shell show-make strict transcripts unchecked verbose version watch write yes",
  ));

Deno.test('deno.lock pins every package, as "deno task lock" leaves it', () => {
  const { specifiers } = JSON.parse(read("deno.lock"));
  assert.deepEqual(namedPackages().filter((name) => !(name in specifiers)), []);
});

/** The examples in doc comments are code of lp's users. */
const withoutDocComments = (text: string): string => text.replace(/^ *\* .*/gm, "");

const CHANGES_FILES =
  /\bDeno\.(write|remove|rename|mkdir|copyFile|makeTemp|chmod|chown|utime|symlink|link(?!Stat)|create(?!Http)|truncate)\w*\(|\bDeno\.open\w*\((?!"\/dev\/)[^)]*\b(write|append|create)|"node:fs/;

Deno.test("only safe_write.ts and the scratch folder change files", () => {
  assert.deepEqual(sources.filter((file) => CHANGES_FILES.test(withoutDocComments(read(file)))), [
    "core/base/files/safe_write.ts",
    "core/base/files/scratch_folder.ts",
  ]);
  assert.deepEqual(sources.filter((file) => /\bwriteAtomically\(/.test(read(file))), [
    "core/base/files/safe_write.ts",
  ]);
  for (
    const line of ["Deno.writeTextFile(a)", "Deno.openSync(a, { append: true })", 'from "node:fs/promises"']
  ) {
    assert.match(line, CHANGES_FILES);
  }
});

Deno.test("only one file prints on stdout for the command line, or ends the program", () => {
  const uses = sources.filter((file) =>
    file.startsWith("core/commands/cli/") && /Deno\.(stdout|exit)\b/.test(read(file))
  );
  assert.deepEqual(uses, [
    "core/commands/cli/exit_and_stdout_guard.ts",
    "core/commands/cli/watchdog_thread.ts",
  ]);
});

for (const name of ["cram", "mdx"]) {
  Deno.test(`outside its own folders, at most four files of core/ name ${name}`, () => {
    const naming = sources.filter((file) =>
      file.startsWith("core/") && !file.includes(`/${name}/`) &&
      new RegExp(`${name}(?!_truly)`, "i").test(read(file))
    );
    assert.ok(naming.length <= 4, naming.join(" "));
  });
}

Deno.test("no exported type name is declared twice", () => {
  const names = sources.flatMap((file) =>
    read(file).match(/(?<=^export (?:abstract )?(?:class|enum|interface|type) )\w+/gm) ?? []
  );
  assert.ok(names.includes("Report"));
  const repeated = names.filter((name, i) => names.indexOf(name) !== i);
  assert.deepEqual(repeated, []);
});

Deno.test("every module that the bundler is told of exists", () => {
  const settings = read("npm/packing/bundle.ts") + read("core/base/install/import_map.js");
  const paths = settings.match(/(?<=")(?:core|plugins)\/[\w/]+\.ts(?=")/g)!;
  assert.deepEqual(paths.filter((path) => !sources.includes(path)), []);
});

Deno.test("only the masking, and the readers of results from elsewhere, declare a result masked", () => {
  assert.deepEqual(sources.filter((file) => /\bdeclareMasked\(|\bas MaskedResult\b/.test(read(file))), [
    "core/evaluate/cache/file_format.ts",
    "core/evaluate/cache/read_docutools_cache.ts",
    "core/evaluate/run/mask_result.ts",
    "core/evaluate/worker/worker_messages.ts",
    "core/model/result.ts",
  ]);
});

Deno.test("core imports only the mod.ts of a plugin", () => {
  const intoPlugins = edges.filter(([from, to]) => from.startsWith("core/") && to.startsWith("plugins/"));
  assert.ok(intoPlugins.length > 0);
  assert.deepEqual(intoPlugins.filter(([, to]) => !/^plugins\/[^/_][^/]*\/mod\.ts$/.test(to)), []);
});

/** Whether a line compares something with the name of a built-in mode, by an operator, a `case` or a pattern. */
function comparesWithModeName(line: string): boolean {
  const name = `(?:${Object.keys(BUILT_IN_MODES).join("|")})`;
  return [
    `[!=]== "${name}"`,
    `case "${name}"`,
    `"${name}"[^\\]]*\\]\\.includes\\(`,
    `/[^/ ]*\\b${name}\\b[^/ ]*/\\w*\\.(?:test|exec)\\([\\w.]*\\bmode\\)`,
    `[mM]ode\\b\\.\\w+\\("${name}\\b`,
  ].some((pattern) => new RegExp(pattern).test(line));
}

Deno.test("core knows no mode by name, outside the table of built-in modes", () => {
  // The layer shell/ knows no modes at all. There, "bash" is a program.
  const files = sources.filter((file) => file.startsWith("core/") && !file.startsWith("core/shell/"));
  const found = files.flatMap((file) =>
    read(file).split("\n").filter(comparesWithModeName).map((line) => `${file}: ${line.trim()}`)
  );
  assert.deepEqual(found, []);
  for (
    const line of [
      'if (block.mode !== "bash")',
      'case "kernel":',
      '["exec", "kernel"].includes(name)',
      "/^(exec|kernel)$/.test(block.mode)",
      'mode.startsWith("python:")',
    ]
  ) assert.ok(comparesWithModeName(line), line);
});
