/** Masks the secrets in the code blocks below `shown=next`, which a site otherwise shows as they are written. */
import { plainText } from "../../base/text/control_characters.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";

/** The page with the secrets in those code blocks masked. */
export function withShownMasked({ page, outcomes }: EvaluatedPage): Page {
  const masked = new Map<number, { from: string; to: string }>();
  for (const { block: { shown, listing }, verdicts: [verdict] = [] } of outcomes) {
    if (!shown || !listing || !verdict) continue;
    for (const [i, from] of shown.lines.entries()) {
      const to = plainText(verdict.styled[i] ?? from);
      if (to !== from && to.includes("***")) masked.set(listing.start + i, { from, to });
    }
  }
  if (!masked.size) return page;
  const lineAt = (line: string, index: number): string => {
    const found = masked.get(index);
    return found ? line.replace(found.from, () => found.to) : line;
  };
  const parts = page.parts.map((part) =>
    part.kind === "code"
      ? {
        ...part,
        fence: { ...part.fence, body: part.fence.body.map((line, i) => lineAt(line, part.start + 1 + i)) },
      }
      : part
  );
  return { ...page, lines: page.lines.map(lineAt), parts };
}
