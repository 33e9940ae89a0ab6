import { suggestParameters } from "../../../core/evaluate/compare/suggest_parameters.ts";
import { update } from "../../../mod.ts";
import { assert, block, Project, textOf } from "../../support/project.ts";

const ID = "7c9e6679-7425-40de-944b-e07fc1f90ae7";
const OTHER_ID = "1b9d6bcd-bbfd-4b2d-9b5d-ab8dfbbd4bed";
const NEW_ID = "cat /proc/sys/kernel/random/uuid";
const PAGE = "docs/index.md";
const TOKENS = String.raw`vary='re:tok_\w+'`;

const page = (params: string, ...blocks: string[]) =>
  `<!-- lp:page transcripts ${params} -->\n\n${blocks.join("")}`;
const shell = (...lines: string[]) => block("console", ...lines);

async function passes(p: Project, text: string, options = {}) {
  p.write({ [PAGE]: text });
  const report = await p.test(options);
  assert.ok(report.ok, report.messages);
  assert.ok(report.blocks.some(({ statements }) => statements.some(({ matches }) => matches)));
  return report;
}

async function updated(p: Project, text: string, options = {}) {
  p.write({ [PAGE]: text });
  await update(p.optionsWith(options));
  return p.read(PAGE);
}

for (
  const [expected, actual, suggestion] of [
    ["same", "same", {}],
    [`id ${ID}.`, `id ${OTHER_ID}.`, { vary: ["uuid"] }],
    ["[main 3f9a1c7] Add", "[main 1234567] Add", { vary: ["hex"] }],
    ["req_3f9a1c7", "req_abcdefab", { vary: ["hex"] }],
    ["at 2025-03-14T09:26:53.589Z", "at 2026-01-01T00:00:00+01:00", { vary: ["time"] }],
    ["Date: Fri, 14 Mar 2025 09:26:53 GMT", "Date: Thu, 01 Jan 2026 00:00:00 GMT", { vary: ["time"] }],
    ["Fri Mar 14 09:26:53 2025 +0100", "Thu Jan 1 00:00:00 2026 +0000", { vary: ["time"] }],
    ["in 0.12s", "in 2s", { vary: ["duration"] }],
    ["35 ms", "1m 2.5s", { vary: ["duration"] }],
    ["<A at 0x7f3a9c>", "<A at 0x55d0c0ffee00>", { vary: ["address"] }],
    [`a ${ID}\nb 1.5s`, `b 1.7s\na ${OTHER_ID}`, { vary: ["uuid", "duration"], match: "unordered" }],
    ["a\nb", "b\na", { match: "unordered" }],
    [`... ${ID} ... ok`, `made ${OTHER_ID} just now, ok`, { vary: ["uuid"] }],
    ["timeout: 30s", "timeout: 60s", undefined],
    ["every 5 minutes", "every 6 minutes", undefined],
    ["day 2025-03-14", "day 2026-01-01", undefined],
    ["count 1234567", "count 7654321", undefined],
    ["it is defaced", "it is abc1234", undefined],
    ["1.234567e10", "1.765432e10", undefined],
    ["flags 0xff", "flags 0x1f", undefined],
    ["key ed25519\nuses ed25519", "key abc1234\nuses ed25519", undefined],
    [`${ID} ${ID}`, `${OTHER_ID} ${OTHER_ID.replace("1", "2")}`, undefined],
    [`id ${ID}`, "id 3f9a1c7", undefined],
  ] as const
) {
  Deno.test(`the parameters that make ${JSON.stringify(expected)} match ${JSON.stringify(actual)}`, () =>
    assert.deepEqual(suggestParameters(expected, actual), suggestion));
}

Deno.test("a line with many wildcards and samples is compared without backtracking", () => {
  const expected = `${ID} ... `.repeat(200) + "end";
  assert.equal(suggestParameters(expected, `${OTHER_ID} `.repeat(2000)), undefined);
});

Deno.test("without vary, a sample is only itself", async () => {
  await using p = new Project();
  await p.refuse(page("", shell(`$ ${NEW_ID}`, ID)), /differs/);
  await p.refuse(page("vary=hex,time", shell(`$ ${NEW_ID}`, ID)), /differs/);
  await p.refuse(page("vary", shell(`$ ${NEW_ID} # lp: vary=false`, ID)), /differs/);
});

Deno.test("a bound sample reaches later commands of its block, later blocks, Python and result comments", async () => {
  await using p = new Project();
  await passes(
    p,
    page(
      "vary examples",
      shell(`$ ${NEW_ID} | tee id`, ID, `$ grep -c ${ID} id`, "1"),
      block(
        "pycon",
        `>>> open("id").read().strip() == "${ID}"`,
        "True",
        ">>> import uuid; new = uuid.uuid4(); new",
        `UUID('${OTHER_ID}')`,
        `>>> str(new) == "${OTHER_ID}"`,
        "True",
      ),
      block("bash lp shown=next", "cat id"),
      block("text", ID),
      block(
        "js",
        `const id = "${ID}";`,
        `({ id, at: new Date().toISOString() }); //=> { at: "2025-03-14T09:26:53.589Z", id: "${ID}" }`,
      ),
    ),
  );
});

Deno.test("a result comment binds a sample, and holds it", async () => {
  await using p = new Project();
  const made = block("js", "const id = crypto.randomUUID();", `id; //=> "${ID}"`);
  await passes(p, page("vary examples", made, block("js", `id === "${ID}"; //=> true`)));
  await p.refuse(
    page("vary examples", made, block("js", `crypto.randomUUID(); //=> "${ID}"`)),
    /stands for the value from line 5/,
  );
});

Deno.test("later output must have the value that a sample is bound to", async () => {
  await using p = new Project();
  const made = shell(`$ ${NEW_ID}`, ID);
  await p.refuse(page("vary", made, made), /:9: .*stands for the value from line 4/);
  p.write({ sample: ID + "\n" });
  await p.refuse(page("vary", made, shell("$ cat sample", ID)), /stands for the value/);
  await p.refuse(page("vary", made, shell(`$ ${NEW_ID}`, `${ID} (re)`)), /differs/);
  assert.equal(await updated(p, page("vary", made, made)), page("vary", made, made));
});

Deno.test("a sample that a command has first is a constant", async () => {
  await using p = new Project();
  await passes(p, page("vary", shell(`$ echo ${ID}`, ID)));
  await p.refuse(page("vary", block("bash lp", `true ${ID}`), shell(`$ ${NEW_ID}`, ID)), /differs/);
  await p.refuse(page("vary", shell("$ date -Is # 2025-03-14T09:26:53Z", "2025-03-14T09:26:53Z")), /differs/);
});

Deno.test("an abbreviated commit stands for the start of the real one", async () => {
  await using p = new Project();
  await passes(
    p,
    page(
      "vary scratch",
      shell(
        "$ git init -q && git -c user.name=a -c user.email=a@example.com commit -q --allow-empty -m First",
        "$ git rev-parse HEAD",
        "3f9a1c7d2e4b5a6978001122334455667788aabb",
        "$ git log --format=%s 3f9a1c7",
        "First",
      ),
    ),
  );
});

Deno.test("wrong output still binds its sample, so only its own block fails", async () => {
  await using p = new Project();
  const text = page(
    "vary",
    shell(`$ echo saved $(${NEW_ID}) | tee id`, `made ${ID}`),
    shell(`$ grep -c ${ID} id`, "1"),
  );
  const { statuses } = await p.refuse(text, new RegExp(`-made ${ID}\n\\+saved ${ID}`));
  assert.deepEqual(statuses, ["failed", "ran"]);
});

Deno.test("update keeps samples, wildcards and placeholders, and uses samples in the lines that it adds", async () => {
  await using p = new Project();
  const text = (...lines: string[]) =>
    page(
      `vary values={"<name>": "ada"}`,
      shell(`$ ${NEW_ID} | tee id`, ID, "$ echo saved $(cat id) by <name> in 1.5s at noon; cat id", ...lines),
    );
  assert.equal(
    await updated(p, text(`made ${ID} by <name> in 0.12s at ...`)),
    text(`saved ${ID} by <name> in 0.12s at ...`, ID),
  );
});

Deno.test("update --fill writes one sample for one value", async () => {
  await using p = new Project();
  await updated(p, page("vary", shell(`$ ${NEW_ID} | tee id`), shell("$ cat id")), { fill: true });
  assert.equal(new Set(p.read(PAGE).match(/^[\da-f-]{36}$/gm)).size, 1);
  assert.ok((await p.test()).ok);
});

for (const value of ["tok_;>ran", "tok_$(>ran)", "tok_ a", "tok_'", "tok_*", "tok_/../ran"]) {
  Deno.test(`a step with the value ${value} fails and does not run`, async () => {
    await using p = new Project();
    p.write({ token: value + "\n" });
    const text = page("vary='re:tok_.+'", shell("$ cat token", "tok_abc", "$ touch ran; echo tok_abc"));
    const { messages } = await p.refuse(
      text,
      /:6: Cannot replace tok_abc: its value from the output at line 4/,
    );
    assert.ok(!p.has("ran"));
    assert.ok(!messages.includes(value));
  });
}

Deno.test("placeholders stand for a text, a sample or a variable", async () => {
  await using p = new Project();
  p.env.KEY = "k-123";
  const values = `values={"<your token>": "tok_abc", "<words>": "'a b' c", "YOUR_KEY": "$KEY"}`;
  const text = page(
    `${TOKENS} ${values}`,
    shell("$ echo tok_$RANDOM | tee token", "tok_abc", "$ grep -x <your token> token", "<your token>"),
    shell("$ printf '%s\\n' <words>", "a b", "c", "$ test YOUR_KEY = $KEY && echo $KEY", "YOUR_KEY"),
  );
  await passes(p, text);
  assert.match(textOf(await p.html(text)), /grep -x <your token> token/);
  await p.refuse(text, /its value from \$KEY holds ";"/, { env: { KEY: "a;b" } });
  await p.refuse(text, /the environment variable KEY is not set/, { env: { KEY: "" } });
});

Deno.test("a command that does not parse because of a placeholder is told of values", async () => {
  await using p = new Project();
  await p.refuse(page("", shell("$ echo <name>", "a")), /<name> looks like a placeholder.*values=/);
  await p.refuse(block("bash lp", "echo <name>"), /<name> looks like a placeholder.*values=/);
});

Deno.test("a wrong vary or tolerance is an error at its line", async () => {
  await using p = new Project();
  await p.refuse(block("console lp vary=uid", "$ true"), /:1: Cannot use vary="uid"/);
  await p.refuse(block("console lp vary='re:('", "$ true"), /:1: Cannot use "re:\("/);
  await p.refuse(block("console lp tolerance=5", "$ true"), /:1: Cannot use tolerance=5/);
});

const secretPage = page(
  `${TOKENS} eval=on_change examples values={"<key>": "$KEY"}`,
  shell("$ cat token", "tok_abc", "$ echo tok_abc <key> | tee both", "tok_abc <key>", "$ cat unshown"),
  block("bash lp", "cat both; echo tok_abc"),
  block("js", `"tok_abc <key>"; //=> "tok_abc <key>"`),
);

for (
  const [name, options] of Object.entries({
    "in lp's process": {},
    "in the sandbox": { sandbox: true },
    "under --changed": { changed: true },
  })
) {
  Deno.test(`no report shows a value from re: or $NAME, ${name}`, async () => {
    await using p = new Project();
    p.write({ token: "tok_hidden1\n", unshown: "tok_hidden2\n" });
    const text = secretPage.replace("eval=on_change examples", `examples env={"KEY": "hidden3"}`);
    const report = await passes(p, text, options);
    assert.doesNotMatch(JSON.stringify(report), /hidden\d/);
    assert.equal(report.outputs[1], "tok_abc <key>\ntok_abc");
    const wrong = text + shell("$ cat unshown", "tok_abc", "$ cat both", "none") +
      block("bash lp", "cat both; false tok_abc");
    assert.doesNotMatch(
      JSON.stringify(await p.refuse(wrong, /and the output has another/, options)),
      /hidden\d/,
    );
  });
}

Deno.test("neither the cache nor the site has a value from re: or $NAME, and the cached page passes", async () => {
  await using p = new Project();
  p.env.KEY = "hidden3";
  p.write({ token: "tok_hidden1\n", unshown: "tok_hidden2\n" });
  assert.doesNotMatch(await p.html(secretPage), /hidden\d/);
  assert.doesNotMatch(p.read(`${PAGE}.lp.json`), /hidden\d/);
  assert.deepEqual((await p.build()).statuses, ["cached", "cached", "cached"]);
});

Deno.test("a value that is masked as a secret is still bound", async () => {
  await using p = new Project();
  const text = page(
    "vary",
    shell(`$ export API_TOKEN=$(${NEW_ID})`, "$ echo $API_TOKEN", ID),
    shell(`$ test ${ID} = $API_TOKEN && echo same`, "same"),
  );
  for (const sandbox of [false, true]) {
    const { blocks } = await passes(p, text, { sandbox });
    assert.deepEqual(blocks[0].samples, [{ line: 5, sample: ID }]);
  }
});

Deno.test("a block that must run brings back the cached block that binds its sample, and no other", async () => {
  await using p = new Project();
  p.write({
    [PAGE]: "<!-- lp:page vary eval=on_change -->\n\n" +
      block("console lp isolate", `$ ${NEW_ID} | tee id`, ID) +
      block("bash lp", "echo apart") +
      block("console lp isolate", `$ grep -c ${ID} id`, "1"),
  });
  await p.build();
  assert.deepEqual((await p.build()).statuses, ["cached", "cached", "cached"]);
  p.edit(PAGE, "grep -c", "grep -cx");
  assert.deepEqual((await p.build()).statuses, ["ran", "cached", "ran"]);
});

for (
  const [name, run] of Object.entries({
    "the cache": (p: Project) => p.tryBuild({ env: { LP_EVAL: "on_change" } }),
    "--changed": (p: Project) => p.test({ changed: true }),
  })
) {
  for (
    const [from, to] of [[`\n${ID}\n`, `\n${OTHER_ID}\n`], ["transcripts vary", "transcripts vary=time"]]
  ) {
    Deno.test(`${name} does not hide a page that ${JSON.stringify(to)} has made wrong`, async () => {
      await using p = new Project();
      p.write({
        [PAGE]: page(
          "vary",
          shell(`$ id=$(${NEW_ID}); echo $id`, ID),
          shell(`$ test ${ID} = $id && echo same`, "same"),
        ),
      });
      assert.ok((await run(p)).ok);
      assert.deepEqual((await run(p)).statuses, ["cached", "cached"]);
      p.edit(PAGE, from, to);
      assert.ok(!(await run(p)).ok);
    });
  }
}

Deno.test("--verbose lists the samples that matched another value", async () => {
  await using p = new Project();
  p.write({ id: OTHER_ID + "\n", [PAGE]: page("vary", shell("$ cat id", ID)) });
  const { stdout, stderr } = await p.lp(["test", "--verbose"]);
  assert.match(stdout + stderr, new RegExp(`index.md:4: ${ID} stood for ${OTHER_ID}`));
});

Deno.test("rpl is applied to the page's lines where they do not match as they stand", async () => {
  await using p = new Project();
  const text = (...lines: string[]) =>
    page(String.raw`rpl=['re:pid \d+', 'pid N']`, shell("$ echo pid $$ up", ...lines));
  await passes(p, text("pid 42 up"));
  await passes(p, text("pid N up"));
  await p.refuse(text("pid 42 down"), /differs/);
});

Deno.test("tolerance lets numbers differ by a share, and leaves versions alone", async () => {
  await using p = new Project();
  const text = (line: string) =>
    page(
      "tolerance=0.01 examples",
      shell("$ echo mean -100.4, v1.2.300", line),
      block("js", "1 / 3; //=> 0.335"),
    );
  await passes(p, text("mean -100, v1.2.300"));
  await p.refuse(text("mean -99, v1.2.300"), /differs/);
  await p.refuse(text("mean 100, v1.2.300"), /differs/);
  await p.refuse(text("mean -100, v1.2.301"), /differs/);
});

Deno.test("a plugin of the project keeps its own parameter values", async () => {
  await using p = new Project();
  p.write({ "lp_plugins/echo.ts": "export const run = (body: string) => body;" });
  await p.expect(block(`text lp:echo values={"a": "b"}`, "a"), ["a"]);
});

Deno.test("what a background command has printed is quoted with samples", async () => {
  await using p = new Project();
  p.env.KEY = "hidden1";
  const server = block(
    "console lp background",
    "$ echo up; until test -e go; do sleep 0.05; done; echo got <key>; touch done; sleep 60",
    "up",
  );
  const step = block("sh", "touch go; until test -e done; do sleep 0.05; done; ls missing");
  await p.refuse(page(`tutorial values={"<key>": "$KEY"}`, server, step), /printed:\ngot <key>/);
});
