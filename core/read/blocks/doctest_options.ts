/** Applies the options of Sphinx's doctest directives, which reStructuredText and MyST share. */
import { InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import type { Example } from "../../model/transcript.ts";
import { parseFlags } from "../syntaxes/doctest/flags.ts";

export type DirectiveOptions = Readonly<Record<string, string>>;

const VERSION_CLAUSE = /^(~=|[=!<>]=|[<>])\s*(\d+(?:\.\d+){0,2})(\.\*)?$/;

/**
 * A Python expression that is true if the interpreter's version is outside a range such as `>= 3.9, < 4`.
 *
 * @throws {InputError} When the range cannot be read.
 */
function isOutsideVersions(range: string): string {
  const tests = range.split(",").map((clause) => {
    const [, operator, version, wildcard] = VERSION_CLAUSE.exec(clause.trim()) ?? [];
    if (!operator) {
      throw new InputError(`Cannot use ":pyversion: ${range}": expected versions such as ">= 3.9"`);
    }
    const numbers = version.split(".").map(Number);
    const compared = (how: string, wanted: number[]): string =>
      `list(__import__("sys").version_info[:${wanted.length}]) ${how} [${wanted}]`;
    if (wildcard) return compared(operator, numbers);
    const full = [...numbers, 0, 0].slice(0, 3);
    return operator === "~="
      ? `${compared(">=", full)} and ${compared("==", numbers.slice(0, -1))}`
      : compared(operator, full);
  });
  return `not (${tests.join(" and ")})`;
}

/** Applies doctest's rule to a block: a command for which the page shows no output must print nothing. */
export function expectingSilence(block: Block): Block {
  const { transcript } = block;
  if (!transcript) return block;
  return { ...block, transcript: { ...transcript, traits: { ...transcript.traits, expectsSilence: true } } };
}

/**
 * The block with a directive's `options`, `skipif` and `pyversion` in each of its examples.
 *
 * @throws {InputError} For an option that cannot be read.
 */
export function withDoctestOptions(block: Block, { options, skipif, pyversion }: DirectiveOptions): Block {
  const { transcript } = block;
  if (!transcript) return block;
  const { flags: common, error } = parseFlags(options ?? "");
  if (error) throw new InputError(error.replace("# doctest:", ":options:"));
  const conditions = [skipif, pyversion && isOutsideVersions(pyversion)].filter(Boolean);
  const skipIf = conditions.map((condition) => `(${condition}\n)`).join(" or ") || undefined;
  const examples = transcript.examples.map((example): Example => {
    const flags: Record<string, boolean> = { ...common, ...example.flags };
    return { ...example, flags, skipIf, isSphinxTest: true, isIdle: example.isIdle || flags.SKIP };
  });
  const skipped = examples.map(({ isIdle }) => !!isIdle);
  return ({
    ...block,
    cacheKeyExtras: { ...block.cacheKeyExtras, skipIf: skipIf ?? null, skipped },
    transcript: { ...transcript, examples },
  });
}
