import { assert, block, CHECKOUT, scenario } from "../support/scenario.ts";
import released from "./released_names.json" with { type: "json" };

/** The members of `kw.lp` that every plugin has had since a release. */
const COMMON_MEMBERS = (
  "afterPage compat config dependOn directory note own page params piped project publish readText session " +
  "sharesPage shell shown source strict variant warn"
).split(" ");
/** The same for those that a restricted plugin does not get. */
const TRUSTED_MEMBERS = (
  "agrees changes env expand home keep keepFile live mask noteExports noteVariable runMode runUnrecorded signal"
).split(" ");

Deno.test("every released export, of a value or a type, is still there", async () => {
  const { stdout, stderr, success } = await new Deno.Command(Deno.execPath(), {
    args: ["doc", "--json", ...Object.keys(released)],
    cwd: CHECKOUT,
  }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  const nodes: Record<string, { symbols: { name: string }[] }> =
    JSON.parse(new TextDecoder().decode(stdout)).nodes;
  for (const [file, names] of Object.entries(released)) {
    const url = Object.keys(nodes).find((url) => decodeURI(url).endsWith(`${CHECKOUT}/${file}`))!;
    const exported = nodes[url].symbols.map(({ name }) => name);
    assert.deepEqual(names.filter((name) => !exported.includes(name)), [], `missing from ${file}`);
  }
});

scenario("every released member of kw.lp is still there", async (p) => {
  const source = (names: string[]) =>
    `export const run = (_, { lp }) => "missing: [" + ${
      JSON.stringify(names)
    }.filter((name) => !(name in lp)) + "]";`;
  p.write({
    "lp.yml": "modes: { restricted: { allow: {} } }",
    "lp_plugins/trusted.ts": source([...COMMON_MEMBERS, ...TRUSTED_MEMBERS]),
    "lp_plugins/restricted.ts": source(COMMON_MEMBERS),
  });
  const page = ["trusted", "restricted"].map((mode) =>
    block(`text lp:${mode}:v session=s shown=next`, "body") + block("text", "missing: []")
  );
  await p.expect(page.join(""), ["missing: []", "missing: []"]);
});

scenario("each deprecated member of kw.lp equals its twin", async (p) => {
  p.write({
    "lp_plugins/twins.ts": `export const run = (_, { lp }) => JSON.stringify(
      [["own", "headerParams"], ["home", "startDir"], ["changes", "envChanges"], ["agrees", "matchesExpected"]]
        .filter(([old, twin]) => lp[twin] === undefined || lp[old] !== lp[twin]));`,
  });
  await p.expect("`lp:twins`", ["[]"]);
});

scenario("a plugin declares its checks as appliesChecks, or as honours", async (p) => {
  p.write({
    "lp.yml": "modes: { restricted_appliesChecks: { allow: {} }, restricted_honours: { allow: {} } }",
  });
  for (const name of ["appliesChecks", "honours"]) {
    for (const mode of [name, `restricted_${name}`]) {
      p.write({ [`lp_plugins/${mode}.ts`]: `export const ${name} = [], run = (cmd) => cmd;` });
      await p.refuse(block(`text lp:${mode} exit=1`, "body"), /has no exit code/);
    }
  }
});
