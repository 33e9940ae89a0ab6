import type { CacheEntry } from "../../core/evaluate/cache/file_format.ts";
import { maskResult, withReplacements } from "../../core/evaluate/run/mask_result.ts";
import type { Outcome } from "../../core/model/outcome.ts";
import { assert } from "../support/project.ts";

// The type check of this file fails if one of the two marked lines compiles.
Deno.test("only a masked result fits into a cache entry or an outcome", async () => {
  const unmasked = await withReplacements({ text: "key: hunter2" }, {});
  // @ts-expect-error: The cache takes no unmasked result.
  const _cached: CacheEntry["result"] = unmasked;
  // @ts-expect-error: Neither does an outcome, from which reports and pages are made.
  const _reported: Outcome["result"] = unmasked;
  const masked: CacheEntry["result"] = await maskResult(
    unmasked,
    {},
    { inOutput: () => /hunter2/g },
    unmasked,
  );
  assert.equal(masked.text, "key: ***");
  assert.equal(unmasked.text, "key: hunter2");
});
