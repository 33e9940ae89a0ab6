/**
 * Finds the blocks of a page that depend on each other through samples. A cached result has samples in place of real
 * values, so it cannot give a later block the value that it needs. Linked blocks therefore run together or not at
 * all.
 *
 * A "sample" is a value on the page, such as an id, that stands for a real value which differs on every run.
 */
import { InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import type { Params } from "../../model/value.ts";
import { type Binding, type Bindings, hasSamples, variationRulesOf } from "../../model/varying_values.ts";
import { SampleFinder } from "../../shell/match/find_sample_values.ts";
import type { Hash } from "../cache/keys.ts";

export interface SampleLinks {
  /** A hash of the block's `vary` and `values`, and of where the samples that it has come from. */
  hash: string;
  /** The earlier blocks in which this block's samples first occur. */
  sources: Block[];
}

/** A block whose `re:` is no regular expression fails when it runs, so here it has no kinds. */
function finderFor(params: Params, bindings: Bindings): SampleFinder {
  try {
    return new SampleFinder(variationRulesOf(params), bindings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return new SampleFinder({}, bindings);
  }
}

/** The links of each block that has any, or that turns on `vary` or has `values`. */
export function sampleLinksOf(
  blocks: readonly Block[],
  keys: readonly string[],
  hash: Hash,
): Map<Block, SampleLinks> {
  const links = new Map<Block, SampleLinks>();
  // The values are not known yet, so each sample stands for itself.
  const bindings = new Map<string, Binding>();
  const origins = new Map<string, { block: Block; hash: string }>();
  for (const [i, block] of blocks.entries()) {
    if (!bindings.size && !hasSamples(block)) continue;
    const { body, shown, transcript, params, line } = block;
    const [used, added] = [new Set<string>(), new Map<string, string>()];
    const note = (sample: string, kind: string, place: string): void => {
      if (origins.has(sample)) return void used.add(sample);
      added.getOrInsert(sample, place);
      bindings.getOrInsert(sample, { sample, value: sample, kind, line });
    };
    for (
      const [n, example] of (transcript?.examples ?? [{ cmd: body, lines: shown?.lines ?? [], params }])
        .entries()
    ) {
      const finder = finderFor({ ...params, ...example.params }, bindings);
      for (const found of finder.inCode(finder.expand(example.cmd))) {
        note(finder.wholeOf(found)?.sample ?? found.text, found.kind, "code");
      }
      for (const text of example.lines) {
        for (const found of finder.inOutput(finder.expand(text))) {
          note(found.text, found.kind, `${n} ${text}`);
        }
      }
    }
    if (!used.size && !hasSamples(block)) continue;
    const { vary, values } = variationRulesOf(params);
    const own = hash(JSON.stringify([vary, values, Array.from(used, (sample) => origins.get(sample)!.hash)]));
    links.set(block, {
      hash: own,
      sources: [...new Set(Array.from(used, (sample) => origins.get(sample)!.block))],
    });
    for (const [n, entry] of [...added].entries()) {
      origins.set(entry[0], { block, hash: hash(JSON.stringify([keys[i], own, n, entry])) });
    }
  }
  return links;
}

/** For each block that is linked to others, directly or not: all of them, in the order given. */
export function linkedGroupsOf<T extends { block: Block; samples?: SampleLinks }>(
  all: readonly T[],
): Map<T, T[]> {
  const parents = new Map<Block, Block>();
  const rootOf = (block: Block): Block => {
    let root = block;
    while (parents.has(root)) root = parents.get(root)!;
    if (root !== block) parents.set(block, root);
    return root;
  };
  const linkable = all.filter(({ samples }) => samples);
  for (const { block, samples } of linkable) {
    for (const source of samples!.sources) {
      if (rootOf(source) !== rootOf(block)) parents.set(rootOf(block), rootOf(source));
    }
  }
  const groups = Map.groupBy(linkable, ({ block }) => rootOf(block)).values().filter(({ length }) =>
    length > 1
  );
  return new Map(groups.flatMap((group) => group.map((each): [T, T[]] => [each, group])));
}
