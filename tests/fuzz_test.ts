// The parsers that lp wrote itself: any input gives a result or an InputError. LP_FUZZ_RUNS makes the run longer.
import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { InputError } from "../core/base/problem.ts";
import { MarkerReader } from "../core/shell/statements/markers.ts";
import { PARSERS } from "./support/parsers.ts";

const runs = { seed: 17, numRuns: Number(Deno.env.get("LP_FUZZ_RUNS") ?? 300) };
const textOf = (...tokens: string[]) =>
  fc.array(
    fc.oneof(
      { weight: 9, arbitrary: fc.constantFrom(...tokens) },
      fc.string({ unit: "binary", maxLength: 2 }),
    ),
    { maxLength: 30 },
  )
    .map((pieces) => pieces.join(""));

for (const [name, [tokens, parse]] of Object.entries(PARSERS)) {
  Deno.test(`fuzz: ${name}`, () =>
    fc.assert(
      fc.asyncProperty(textOf(...tokens), (text) =>
        Promise.try(parse, text).then(() => {}, (error) =>
          assert.ok(error instanceof InputError, error))),
      runs,
    ));
}

Deno.test("fuzz: markers are found wherever the chunks end", () =>
  fc.assert(
    fc.property(
      textOf("\x1b]7331;t;end;0\x07", "\x1b]73", "\x1b", "31;", "\x07", "é"),
      fc.array(fc.nat(8)),
      (text, sizes) => {
        const read = (chunks: Uint8Array[]) => {
          const reader = new MarkerReader();
          return chunks.flatMap((chunk) => reader.read(chunk)).map((piece) =>
            typeof piece === "string" ? piece : JSON.stringify(piece)
          ).join("") + reader.rest();
        };
        const bytes = new TextEncoder().encode(text);
        let at = 0;
        assert.equal(
          read([...sizes.map((size) => bytes.subarray(at, at += size)), bytes.subarray(at)]),
          read([bytes]),
        );
      },
    ),
    runs,
  ));
