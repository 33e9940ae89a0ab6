/** Works out each block's policy from `eval`, the `skip_` parameters and the flags. */
import { suggestion } from "../../base/text/did_you_mean.ts";
import type { Block } from "../../model/block.ts";
import type { Override } from "../../model/options.ts";
import type { Page } from "../../model/page.ts";

const POLICIES = ["always", "never", "on_change", "on_page_change", "auto"] as const;

/** When a block runs, after `eval` patterns, `skip_` parameters and flags have been applied. */
export interface Policy {
  when: typeof POLICIES[number];
  /** The parameter or flag that decided it. */
  because: string;
  /** Whether a flag keeps a block from running that its page would have run. */
  isWithheld?: boolean;
  /** Whether the block runs even if its cached result is valid. Its new result is cached as `when` says. */
  isForced?: boolean;
}

/** An `eval` value that is not a policy, and matches no page and no block. */
export interface UnmatchedEval {
  page: Page;
  block: Block;
  message: string;
}

type BlockFilter = (page: Page, block: Block) => boolean;

/**
 * Returns the header without its `eval=…`. A mistyped `eval` value is read as a pattern, and would otherwise match its
 * own header.
 */
const headerOf = ({ part }: Block): string => part.header.replace(/\beval\s*=\s*("[^"]*"|'[^']*'|\S*)/, "");

/** Gives the filter for a value of the form `PAGE[:BLOCK]`, or undefined if no block or page matches it. */
function matcherFor(value: string, pages: readonly Page[]): BlockFilter | undefined {
  const colon = value.indexOf(":");
  const [inPath, inHeader] = colon < 0 ? [value, ""] : [value.slice(0, colon), value.slice(colon + 1)];
  const byPage: BlockFilter = (page, block) =>
    page.file.includes(inPath) && headerOf(block).includes(inHeader);
  if (colon < 0 && pages.some((page) => page.file.includes(value))) return byPage;
  const matcher: BlockFilter = colon < 0 ? (_, block) => headerOf(block).includes(value) : byPage;
  return pages.some((page) => page.blocks.some((block) => matcher(page, block))) ? matcher : undefined;
}

/**
 * Returns the reason why each block of a page is skipped: a `skip_` parameter, or the flags of its examples. The entry
 * is undefined for a block that is not skipped.
 */
export function skipsOf(blocks: readonly Block[]): (string | undefined)[] {
  const firstBelow = blocks.findIndex(({ params }) => params.skip_below);
  const lastAbove = blocks.findLastIndex(({ params }) => params.skip_above);
  const hasOther = blocks.some(({ params }) => params.skip_other);
  return blocks.map(({ params, transcript }, i) => {
    if (typeof params.skip_this === "string") return `skip_this="${params.skip_this}"`;
    if (params.skip_this) return "skip_this";
    if (hasOther && !params.skip_other) return "skip_other";
    if (firstBelow >= 0 && i > firstBelow) return "skip_below";
    if (i < lastAbove) return "skip_above";
    const examples = transcript?.examples ?? [];
    if (examples.some(({ flags }) => flags?.SKIP) && examples.every(({ isIdle }) => isIdle)) {
      return "every example is skipped";
    }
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
