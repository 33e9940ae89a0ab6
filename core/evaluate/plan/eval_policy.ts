import { suggestion } from "../../base/text/did_you_mean.ts";
import type { Block } from "../../model/block.ts";
import type { Override } from "../../model/options.ts";
import type { Page } from "../../model/page.ts";

const POLICIES = ["always", "never", "on_change", "on_page_change", "auto"] as const;

/** When a block runs, once matching, skips and flags have had their say. */
export interface Policy {
  when: typeof POLICIES[number];
  /** The parameter or flag that decided it. */
  because: string;
  /** Whether a flag holds back a block that its page would have run. */
  isWithheld?: boolean;
}

/** An `eval` value that is no policy and matches nothing. */
export interface UnmatchedEval {
  page: Page;
  block: Block;
  message: string;
}

type BlockFilter = (page: Page, block: Block) => boolean;

/** A mistyped `eval=…` in a header must not count as a match for itself. */
const headerOf = ({ part }: Block): string => part.header.replace(/\beval\s*=\s*("[^"]*"|'[^']*'|\S*)/, "");

/** Undefined when nothing matches `PAGE[:BLOCK]`. */
function matcherFor(value: string, pages: readonly Page[]): BlockFilter | undefined {
  const colon = value.indexOf(":");
  const [inPath, inHeader] = colon < 0 ? [value, ""] : [value.slice(0, colon), value.slice(colon + 1)];
  const byPage: BlockFilter = (page, block) =>
    page.file.includes(inPath) && headerOf(block).includes(inHeader);
  if (colon < 0 && pages.some((page) => page.file.includes(value))) return byPage;
  const matcher: BlockFilter = colon < 0 ? (_, block) => headerOf(block).includes(value) : byPage;
  return pages.some((page) => page.blocks.some((block) => matcher(page, block))) ? matcher : undefined;
}

/** For each block of a page, the skip that holds it back, if any. */
function skipsOf(blocks: readonly Block[]): (string | undefined)[] {
  const firstBelow = blocks.findIndex(({ params }) => params.skip_below);
  const lastAbove = blocks.findLastIndex(({ params }) => params.skip_above);
  const hasOther = blocks.some(({ params }) => params.skip_other);
  return blocks.map(({ params }, i) => {
    if (params.skip_this) return "skip_this";
    if (hasOther && !params.skip_other) return "skip_other";
    if (firstBelow >= 0 && i > firstBelow) return "skip_below";
    if (i < lastAbove) return "skip_above";
  });
}

/**
 * Gives every block its policy.
 *
 * @param reusesUnchangedPages Whether `always` is to mean `on_page_change`.
 */
export function policiesOf(
  pages: readonly Page[],
  override?: Override,
  reusesUnchangedPages = false,
): { policies: Map<Block, Policy>; mismatches: UnmatchedEval[] } {
  const policies = new Map<Block, Policy>();
  const mismatches: UnmatchedEval[] = [];
  const matchers = new Map<string, BlockFilter | undefined>();
  const ownPolicy = (page: Page, block: Block): Policy => {
    const value = block.params.eval as string || "always";
    const because = `eval=${value}`;
    const known = POLICIES.find((policy) => policy === value);
    if (known) return { when: known, because };
    if (!matchers.has(value)) matchers.set(value, matcherFor(value, pages));
    const matcher = matchers.get(value);
    if (!matcher) {
      const message = `${because} is no policy (${
        POLICIES.join(", ")
      }), and matches no page and no block's header.`;
      mismatches.push({ page, block, message: message + suggestion(value, POLICIES) });
    }
    return { when: matcher?.(page, block) ? "always" : "never", because };
  };
  for (const page of pages) {
    const skips = skipsOf(page.blocks);
    page.blocks.forEach((block, i) => {
      let policy = ownPolicy(page, block);
      if (override && override !== "--force") {
        policy = { when: "never", because: override, isWithheld: policy.when !== "never" && !skips[i] };
      } else if (skips[i]) policy = { when: "never", because: skips[i] };
      else if (override && block.params.eval !== "never") policy = { when: "always", because: "--force" };
      policies.set(
        block,
        reusesUnchangedPages && policy.when === "always" ? { ...policy, when: "on_page_change" } : policy,
      );
    });
  }
  return { policies, mismatches };
}
