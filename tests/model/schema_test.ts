import { load } from "js-yaml";
import { Ajv } from "npm:ajv@8.20.0";
import { assert, CHECKOUT, scenario } from "../support/scenario.ts";

const SCHEMA = Deno.readTextFileSync(`${CHECKOUT}/lp.schema.json`);

scenario(
  'lp.schema.json is as "deno task schema" leaves it',
  async (p) => assert.equal((await p.lp(["schema"])).stdout, SCHEMA),
);

scenario("a validator and lp agree on configs", async (p) => {
  const isValid = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(SCHEMA));
  assert.ok(isValid(load(p.read(`${CHECKOUT}/lp.yml`))));
  const configs = {
    "site_name: 7\njobs: 2\nuse_directory_urls: no\nreplace: false\nfind-pages: true\ntheme: { name: x }":
      true,
    "defaults: { eval: on_change, timeout: 1.5, fmt: xt_flat, asserts: [a], exit: any, rpl: [a, b], addsrc: true }":
      true,
    "modes: { a: ./a.ts, b: { from: ./a.ts, allow: { read: [data], net: true } } }\ncompat: docutools": true,
    "site_nam: x": false,
    "jobs: 0": false,
    "nav: x": false,
    "compat: other": false,
    "defaults: { timeout: [1] }": false,
    "modes: { a: { form: ./a.ts } }": false,
    "modes: { a: { from: ./a.ts, allow: { all: true } } }": false,
  };
  for (const [config, isRight] of Object.entries(configs)) {
    p.write({ "lp.yml": config, "docs/a.md": "# A\n", "a.ts": "" });
    const passes = await p.test({ strict: true }).then(({ ok }) => ok, () => false);
    assert.deepEqual([isValid(load(config)), passes], [isRight, isRight], config);
  }
});
