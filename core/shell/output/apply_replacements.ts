/** Applies the `rpl` parameter and the masking of secrets to output. */
import { plainText } from "../../base/text/control_characters.ts";
import { escapeRegExp } from "../../base/text/escape.ts";
import { listOf, type Params, type Value } from "../../model/value.ts";
import { emulate } from "./emulate_terminal.ts";
import { compilePattern, timeLimitFor } from "./user_regex.ts";
import { hide } from "./mask_secrets.ts";
import { sizeOf } from "./terminal_size.ts";
import { editsFor, editStyled, type PlainTextEdit } from "./styled_text.ts";

/**
 * The key of the parameter that holds lp's own replacements, which are applied before those of `rpl`. No page can set
 * it.
 */
export const PATH_ALIASES = "lp:aliases";

/** Fills in `\1` and `$1`. A number that names no group stays as it is. */
function expand(template: string, match: RegExpExecArray): string {
  return template.replace(/[\\$]([1-9])/g, (whole, n) => n < match.length ? match[n] ?? "" : whole);
}

/**
 * Whether an edit would leave a fragment of a secret, or copy one. An edit that removes a whole secret does neither.
 */
function breaksSecret(
  plain: string,
  edits: readonly PlainTextEdit[],
  secrets: RegExp,
  copies: boolean,
): boolean {
  let at = 0;
  return plain.matchAll(secrets).some(({ index: start, 0: { length } }) => {
    while (at < edits.length && edits[at].end <= start) at++;
    const edit = edits[at];
    return edit?.start < start + length && (copies || edit.start > start || edit.end < start + length);
  });
}

/**
 * Applies the pairs of the `rpl` parameter to styled text.
 *
 * @param secrets They are masked before a pair that would cut into one, and otherwise after the last pair.
 */
export async function applyReplacements(styled: string, params: Params, secrets?: RegExp): Promise<string> {
  for (const [from, to] of [...listOf(params[PATH_ALIASES]), ...listOf(params.rpl)] as [string, string][]) {
    const source = from.startsWith("re:") ? from.slice(3) : undefined;
    const pattern = source === undefined ? new RegExp(escapeRegExp(from), "g") : compilePattern(source);
    const guard = source === undefined ? undefined : await timeLimitFor(source);
    const edit = (plain: string): PlainTextEdit[] =>
      guard
        ? guard(() => editsFor(plain, pattern, (match) => expand(to, match)))
        : editsFor(plain, pattern, () => to);
    const plain = secrets ? plainText(styled) : "";
    if (secrets && breaksSecret(plain, edit(plain), secrets, !!guard && /[\\$][1-9]/.test(to))) {
      styled = hide(styled, secrets);
    }
    styled = editStyled(styled, edit);
  }
  return hide(styled, secrets);
}

/** Applies the pairs of `rpl` to a line of the page. The caller must limit the time. */
export function replaceInLine(line: string, rpl: Value): string {
  return (listOf(rpl) as [string, string][]).reduce((text, [from, to]) => {
    if (!from.startsWith("re:")) return text.replaceAll(from, () => to);
    return editStyled(
      text,
      (plain) => editsFor(plain, compilePattern(from.slice(3)), (match) => expand(to, match)),
    );
  }, line);
}

/** Converts raw output to what the page shows: it emulates the terminal, then applies `rpl`. */
export async function readOutput(raw: string, params: Params): Promise<string> {
  return applyReplacements(await emulate(raw, sizeOf(params)), params);
}
