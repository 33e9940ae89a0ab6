// Looks for input on which a parser's time grows faster than the input: every pair of its tokens, repeated.
// Then it times the matching of long transcripts. Arguments pick parsers by name, or "matching".
import { InputError } from "../../core/base/problem.ts";
import { PARSERS } from "../support/parsers.ts";
import { LONG_TRANSCRIPTS } from "./long_transcripts.ts";

const SMALL = 4000;
const LONG = 100_000;
const FACTOR = 8;
/** Times below this many milliseconds are noise. */
const NOISE = 3;

type Parse = (text: string) => unknown;

async function timeOf(parse: Parse, text: string) {
  const started = performance.now();
  try {
    await parse(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return performance.now() - started;
}

/** How many times longer the large input takes than the small one, at best of some rounds. */
async function growthOf(parse: Parse, make: (size: number) => string, rounds: number) {
  const best = async (text: string) => {
    let least = Infinity;
    for (let i = 0; i < rounds; i++) least = Math.min(least, await timeOf(parse, text));
    return least;
  };
  return await best(make(SMALL * FACTOR)) / Math.max(NOISE, await best(make(SMALL)));
}

let isLinear = true;
for (const [name, [tokens, parse]] of Object.entries(PARSERS)) {
  if (Deno.args.length && !Deno.args.includes(name)) continue;
  // unbash itself is quadratic in the number of here-documents that one line opens.
  const known = [...new Set(tokens)].map((token) => token === "<<E" ? "<<E\n" : token);
  const shapes = known.flatMap((a) =>
    known.flatMap((b): [string, (size: number) => string][] => [
      [`(${a}${b})…`, (size) => (a + b).repeat(size / (a + b).length)],
      [`${a}(${b})…${a}`, (size) => a + b.repeat(size / b.length) + a],
    ])
  );
  let worst = { shape: "", growth: 0 };
  for (const [shape, make] of shapes) {
    // Only an input that looks slow is measured again with more rounds.
    const rough = await growthOf(parse, make, 1);
    const growth = rough > 2 * FACTOR ? await growthOf(parse, make, 5) : rough;
    if (growth > worst.growth) worst = { shape, growth };
    if (growth > 3 * FACTOR) {
      console.log(`  ${name}: ${JSON.stringify(shape)} grows ${growth.toFixed(0)} times`);
    }
  }
  isLinear &&= worst.growth <= 3 * FACTOR;
  console.log(
    `${name}: ${shapes.length} shapes, at worst ${
      worst.growth.toFixed(0)
    } times the time for ${FACTOR} times the input`,
  );
}

if (!Deno.args.length || Deno.args.includes("matching")) {
  for (const [name, prepare] of Object.entries(LONG_TRANSCRIPTS)) {
    const times = [];
    for (const lines of [LONG / FACTOR, LONG]) {
      const check = prepare(lines);
      times.push(Math.min(await timeOf(check, ""), await timeOf(check, ""), await timeOf(check, "")));
    }
    const growth = times[1] / Math.max(NOISE, times[0]);
    isLinear &&= growth <= 3 * FACTOR;
    console.log(
      `matching, ${name}: ${times[1].toFixed(0)} ms for ${LONG} lines with ${LONG / 100} wildcards, ` +
        `${growth.toFixed(0)} times the time for ${FACTOR} times the input`,
    );
  }
}
Deno.exit(isLinear ? 0 : 1);
