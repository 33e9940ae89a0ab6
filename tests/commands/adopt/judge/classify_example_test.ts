import { decide } from "../../../../core/commands/adopt/judge/classify_example.ts";
import type { Trouble } from "../../../../core/commands/adopt/judge/evidence_types.ts";
import { assert } from "../../../support/scenario.ts";

function findingOn(troubles: Partial<Trouble>[], isGuessed = false): string {
  const near = { difference: { closeness: 0.6, isOneWord: false }, hasListedFolder: false, isStable: true };
  const commands = troubles.map((trouble, line) => ({
    line,
    isCompared: true,
    trouble: { ...near, ...trouble },
  }));
  return decide({ isGuessed, isOutputGuessed: false, commands }).finding;
}

Deno.test("each piece of evidence alone keeps a near miss from being wrong", () => {
  assert.equal(findingOn([{}]), "wrong");
  assert.equal(findingOn([{ lack: "a" }]), "cannot run");
  assert.equal(findingOn([{ failedStep: 3 }]), "cannot run");
  assert.equal(findingOn([{ isStable: false }]), "unsure");
  assert.equal(findingOn([{ varyingSource: "the clock" }]), "unsure");
  assert.equal(findingOn([{ illustration: "a" }]), "unsure");
  assert.equal(findingOn([{ difference: { closeness: 1, isOneWord: false, form: "layout" } }]), "unsure");
});

Deno.test("a guessed set-up needs a nearer miss, and one word against another is not enough", () => {
  assert.equal(findingOn([{}], true), "unsure");
  assert.equal(findingOn([{ difference: { closeness: 0.8, isOneWord: false } }], true), "wrong");
  assert.equal(findingOn([{ difference: { closeness: 0, isOneWord: true } }]), "wrong");
  assert.equal(findingOn([{ difference: { closeness: 0, isOneWord: true } }], true), "unsure");
});

Deno.test("a command that cannot run does not hide a wrong one in the same example", () =>
  assert.equal(findingOn([{ lack: "a" }, {}]), "wrong"));
