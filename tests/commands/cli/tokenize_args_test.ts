import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import * as fc from "npm:fast-check@5.0.1";
import { type Flag, FLAGS } from "../../../core/commands/cli/flags.ts";
import { tokenizeArgs } from "../../../core/commands/cli/tokenize_args.ts";

const options = Object.fromEntries(
  Object.entries<Flag>(FLAGS).map((
    [name, { value, short }],
  ) => [name, { type: value ? "string" as const : "boolean" as const, ...short && { short } }]),
);
const WORDS =
  "test a.md - -- --out --out= --out=a=b --json --json=1 --no --no=1 -o -osite -o=a -q -qv -qj -qj2 -x -1";

Deno.test("words are split as Node's parseArgs splits them", () =>
  fc.assert(
    fc.property(fc.array(fc.constantFrom("", ...WORDS.split(" ")), { maxLength: 5 }), (args) => {
      const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
      const { flags, operands } = tokenizeArgs(args);
      assert.deepEqual(operands, positionals);
      assert.deepEqual(
        flags.map((flag) => [flag.name, flag.rawName, flag.value, flag.inlineValue]),
        tokens.filter(({ kind }) => kind === "option")
          .map((flag) => [flag.name, flag.rawName, flag.value, !!flag.inlineValue]),
      );
    }),
    { seed: 23, numRuns: 2000 },
  ));
