import { escapeRegExp } from "../../base/text/markup.ts";
import type { Params } from "../../model/value.ts";
import { emulate } from "./emulate.ts";
import { compilePattern, guardFor } from "./patterns.ts";
import { sizeOf } from "./size.ts";
import { type Edit, editStyled } from "./styled.ts";

/** Edits that replace every match of a global pattern. */
export function editsFor(plain: string, pattern: RegExp, to: (match: RegExpExecArray) => string): Edit[] {
  return Array.from(plain.matchAll(pattern), (match) => ({
    start: match.index,
    end: match.index + match[0].length,
    text: to(match),
  }));
}

/** Fills in `\1` and `$1`. A number that names no group stays as it is. */
function expand(template: string, match: RegExpExecArray): string {
  return template.replace(/[\\$]([1-9])/g, (whole, n) => n < match.length ? match[n] ?? "" : whole);
}

/** Applies the pairs of the `rpl` parameter to styled text. */
export async function applyReplacements(styled: string, { rpl }: Params): Promise<string> {
  for (const [from, to] of (rpl ?? []) as [string, string][]) {
    if (from.startsWith("re:")) {
      const pattern = compilePattern(from.slice(3));
      const guard = await guardFor(from.slice(3));
      styled = editStyled(
        styled,
        (plain) => guard(() => editsFor(plain, pattern, (match) => expand(to, match))),
      );
    } else {
      styled = editStyled(styled, (plain) => editsFor(plain, new RegExp(escapeRegExp(from), "g"), () => to));
    }
  }
  return styled;
}

/** Raw output as the page will show it: emulated, with `rpl` applied. */
export async function readOutput(raw: string, params: Params): Promise<string> {
  return applyReplacements(await emulate(raw, sizeOf(params)), params);
}
