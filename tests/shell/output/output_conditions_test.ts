import assert from "node:assert/strict";
import { compileCondition } from "../../../core/shell/output/compile_assert_and_expect_conditions.ts";
import { block, scenario, sh } from "../../support/scenario.ts";

const CASES: [string | string[], yes: string, no: string][] = [
  ["ready", "already", "read y"],
  [["a b", "c"], "c a b", "a b"],
  [["not found"], "not found", "other"],
  ["re:^v\\d+$", "x\nv12\ny", "v12x"],
  ["re:(?i)(?P<w>OK)\\Z", "ok", "ok\nmore"],
  ["re:^a(?#one or more)+[(?#)]$", "aa#", "a"],
  ["re:(?xi) ^a + [ #] \\  b $ # the end", "AA# b", "a + b"],
  ["[root and dwrx] and not fubar", "root dwrx", "root dwrx fubar"],
  ["a or b and c", "a", "b"],
  [`'two words' and not "a b"`, "two words", "two words a b"],
  ["No such file or directory", "x: No such file or directory", "a directory"],
  ["not found", "other", "not found"],
  ["a[0]", "a[0]", "a 0"],
  ["> ", "> ", ">"],
  ["and", "sand", "x"],
];
for (const [source, yes, no] of CASES) {
  Deno.test(`condition: ${JSON.stringify(source)}`, async () => {
    const { matches } = await compileCondition(source);
    assert.deepEqual([matches(yes), matches(no)], [true, false]);
  });
}

Deno.test("bad conditions are refused", async () => {
  await assert.rejects(compileCondition("re:("), /Cannot use "re:\("/);
  await assert.rejects(compileCondition("[".repeat(101) + "a" + "]".repeat(101)), /limit of 100/);
});

scenario(
  "a failed assertion gives a hint for an expression, or for text that is only in the command",
  async (p) => {
    await p.refuse(block("bash lp asserts='not found'", "echo not found"), /\['not found'\]/);
    await p.refuse(block("bash lp asserts=ready", "true ready"), /only in the command/);
    const { blocks } = await p.refuse(block("bash lp asserts=bye", "echo hi"), /bye/);
    assert.equal(blocks[0].error, 'expected "bye" in the output');
  },
);

scenario("conditions are tested against the output after terminal emulation", async (p) => {
  await p.expect(
    block(`bash lp asserts="'a red b' and not old"`, String.raw`printf 'old\r\e[Ka \e[31mred\e[0m b'`),
    ["a red b"],
  );
});

scenario("rpl replaces text and patterns, across colours, before checks", async (p) => {
  const header = String.raw`bash lp rpl=[['a.b','$&'], ['re:(\d{4})-\d\d', '\1-XX']] asserts=2026-XX`;
  await p.expect(block(header, String.raw`printf 'a\e[1m.b\e[0m axb 2026-12'`), ["$& axb 2026-XX"]);
});

scenario("mask hides secrets from everything but conditions", async (p) => {
  const env = { MY_TOKEN: "abcd1234efgh", SHORT_TOKEN: "abc", HOST_NAME: "db7" };
  await p.expect(
    block("bash lp asserts=abcd1234", "echo $MY_TOKEN $SHORT_TOKEN $HOST_NAME | grep --color=always 1234") +
      block("bash lp mask=HOST_NAME", "echo $MY_TOKEN $HOST_NAME") +
      block("bash lp mask=false", "echo $MY_TOKEN") +
      sh("echo $HOST_NAME", "echo $HOST_NAME # lp: mask=HOST_NAME"),
    ["*** abc db7", "*** ***", "abcd1234efgh", "db7\n***"],
    { env },
  );
  const failed = await p.refuse(block("bash lp timeout=0.3", "echo $MY_TOKEN; sleep 9"), /\*\*\*/, { env });
  assert.ok(!JSON.stringify(failed).includes(env.MY_TOKEN));
  await p.html(sh("echo $MY_TOKEN"), { env });
  assert.ok(p.list().every((file) => !p.read(file).includes(env.MY_TOKEN)));
});

scenario("a secret that the page exports is masked too", (p) =>
  p.expect(
    sh("export A_SECRET=$(echo 1234567890 | tr 0-9 a-j)", "echo $A_SECRET; unset A_SECRET") +
      block(
        "bash lp session=s",
        "export B_PASSWORD=$(seq -s: 5)",
        "echo $B_PASSWORD up; sleep 60 # lp: expect=up",
      ),
    ["***", "*** up"],
  ));
