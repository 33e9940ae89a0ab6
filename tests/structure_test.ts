import { dirname, relative, resolve } from "node:path";
import { FLAGS } from "../core/cli/flags.ts";
import { BUILT_IN } from "../core/plugins/built_in.ts";
import { namedPackages } from "./lock.ts";
import { assert, CHECKOUT, filesIn } from "./support/project.ts";

const read = (path: string) => Deno.readTextFileSync(resolve(CHECKOUT, path));
const sources = ["core", "plugins"].flatMap((folder) => filesIn(`${CHECKOUT}/${folder}`))
  .filter((file) => file.endsWith(".ts")).map((file) => relative(CHECKOUT, file));

/** The source files that a file imports. Types are left out unless asked for, since they are gone at run time. */
function importsOf(file: string, withTypes = false) {
  const found = read(file).matchAll(
    /^(?:import|export)( type)? [^;]*?from "(\.[^"]+\.ts)";|(?<!typeof )import\("(\.[^"]+\.ts)"\)/gm,
  );
  const loaded = [...read(file).matchAll(/\bload\("([^"]+\.ts)"\)/g)].map(([, part]) => `core/${part}`);
  return [...found].filter(([, type]) => withTypes || !type)
    .map(([, , fixed, lazy]) => relative(CHECKOUT, resolve(CHECKOUT, dirname(file), fixed ?? lazy)))
    .concat(loaded);
}

Deno.test("no import goes round in a circle", () => {
  const done = new Set<string>();
  const visit = (file: string, trail: string[]) => {
    assert.ok(!trail.includes(file), [...trail, file].join(" -> "));
    if (done.has(file)) return;
    for (const next of importsOf(file)) visit(next, [...trail, file]);
    done.add(file);
  };
  for (const file of sources) visit(file, []);
  assert.ok(importsOf("core/pipeline.ts").includes("core/plan/plan.ts"));
  assert.ok(importsOf("core/project/project.ts").includes("core/project/config_file.ts"));
});

Deno.test("data flows one way: no step imports a later one", () => {
  const steps = [
    "text",
    "scan",
    "output",
    "terminal",
    "plan",
    "render",
    "site",
    "serve",
    "tutorial",
    "commands",
    "cli",
  ];
  const stepOf = (file: string) => file.startsWith("core/") ? steps.indexOf(file.split("/")[1]) : -1;
  const backwards = sources.flatMap((file) =>
    importsOf(file).filter((other) => stepOf(file) >= 0 && stepOf(other) > stepOf(file)).map((other) =>
      `${file} -> ${other}`
    )
  );
  assert.deepEqual(backwards, []);
});

Deno.test("plugins import only the public contract", () => {
  const fromCore = sources.filter((file) => file.startsWith("plugins/")).flatMap((file) =>
    importsOf(file, true)
  )
    .filter((file) => !file.startsWith("plugins/"));
  assert.deepEqual([...new Set(fromCore)].sort(), ["core/contract/mod.ts", "core/contract/process.ts"]);
});

Deno.test("every folder in plugins/ is a built-in mode, and the other way round", () => {
  const folders = sources.flatMap((file) => /^plugins\/([^_]\w*)\/mod\.ts$/.exec(file)?.[1] ?? []);
  assert.deepEqual(folders.sort(), Object.keys(BUILT_IN).sort());
});

Deno.test("the flags that scripts rely on", () =>
  assert.deepEqual(
    Object.keys(FLAGS).sort().join(" "),
    "cached check config eval fail-fast force format help init jobs json junit keep-sessions no-exec out port quiet shard show-make strict verbose version yes",
  ));

Deno.test('deno.lock pins every package, as "deno task lock" leaves it', () => {
  const { specifiers } = JSON.parse(read("deno.lock"));
  assert.deepEqual(namedPackages().filter((name) => !(name in specifiers)), []);
});
