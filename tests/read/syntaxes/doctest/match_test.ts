import { compare } from "../../../../core/read/syntaxes/doctest/match.ts";
import { assert } from "../../../support/project.ts";

const compared = (expected: string[], output: string, exit = 0) =>
  compare({ expected, statement: { cmd: "f()", output, exit }, mask: String, needsEscaping: () => false });

Deno.test("a comparison tells a difference in style from a wrong value", () => {
  const cases: [expected: string, output: string, isStyle: boolean][] = [
    ["'a'", "a", true],
    ["a", "'a'", true],
    ['["a"]', "['a']", true],
    ["None", "", true],
    ["'a'", "'b'", false],
    ["None", "0", false],
    ["a", "a", false],
  ];
  const wrong = cases.filter(([line, output, isStyle]) =>
    compared([line], output).differsOnlyInStyle!() !== isStyle
  );
  assert.deepEqual(wrong, []);
});

Deno.test("a comparison names the type of an exception that the page does not show", () => {
  const { exception } = compared(["1"], "Traceback (most recent call last):\n  ...\na.Error: no: never", 1);
  assert.deepEqual(exception, { summary: "a.Error: no: never", type: "a.Error", isShown: false });
});
