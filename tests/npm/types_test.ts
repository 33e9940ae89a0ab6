import { assert, CHECKOUT, type Project, scenario } from "../support/scenario.ts";

/** Has the compiler compare every export of mod.ts with that of a declaration file, and gives its complaints. */
async function differences(p: Project, declarations: string) {
  const exported = p.read(`${CHECKOUT}/mod.ts`).matchAll(/^export (type )?\{(.*?)\}/gms);
  const checks = [...exported].flatMap(([, allAreTypes, list]) =>
    Array.from(list.matchAll(/(type )?(?:\w+ as )?(\w+)/g), ([, isType, name]) => {
      const of = allAreTypes || isType ? "" : "typeof ";
      return `export const ${name}: Same<${of}deno.${name}, ${of}node.${name}> = true;`;
    })
  );
  assert.ok(checks.length > 10);
  p.write({
    "node.d.ts": declarations,
    "compare.ts": `import type * as deno from "${CHECKOUT}/mod.ts";
      import type * as node from "./node.d.ts";
      // Types that differ only in an optional key can be assigned to each other, so keys are compared as well.
      type Shape<T> = T extends object ? [T, Required<T>, keyof T] : T;
      type Same<A, B> = [Shape<A>, Shape<B>] extends [Shape<B>, Shape<A>] ? true : false;
      ${checks.join("\n")}`,
  });
  const { code, stderr } = await p.run([
    Deno.execPath(),
    "check",
    "--config",
    `${CHECKOUT}/deno.json`,
    "compare.ts",
  ]);
  return code ? stderr : "";
}

scenario("the Node API's types are those of mod.ts", async (p) => {
  const declarations = p.read(`${CHECKOUT}/npm/index.d.ts`);
  assert.equal(await differences(p, declarations), "");
  const drifted = declarations.replace("  failFast?: boolean;\n", "").replace(
    "errorLine?: number",
    "errorLine?: string",
  );
  assert.match(await differences(p, drifted), /const Options:[^]*const BlockReport:/);
});

scenario("in Node, update tells of its diffs and its writes", async (p) => {
  p.write({
    "a.md": "```bash lp\necho $((6 * 7))\n```\n",
    "use.mjs": `import { update } from "${CHECKOUT}/npm/index.js";
      await update({ paths: ["a.md"], check: true, onDiff: console.log });
      await update({ paths: ["a.md"], onWrite: (page) => console.log("wrote", page) });`,
  });
  p.program("deno", `exec ${Deno.execPath()} "$@"`);
  assert.match(await p.bash("node use.mjs"), /^\+42$[^]*^wrote a\.md$/m);
}, ["node"]);
