/** Links and bold text that Python-Markdown reads, and CommonMark does not. */
import type { MarkdownIt, StateCore, StateInline } from "markdown-it";
import { CODE_SPAN } from "../../../base/text/code_spans.ts";

/** Matches the text of a link, but not a task's checkbox, a footnote, or the label of the previous link. */
const TEXT = String.raw`(?<![\]\\])\[(?!\^|[ xX]\])[^[\]]+\]`;
const SPACED_REFERENCE = new RegExp(String.raw`${CODE_SPAN.source}|(${TEXT}) \[([^[\]]+)\](?![[(])`, "g");
/**
 * Matches a link target with spaces. It must contain `/` or `#`, because `list[0](a b)` is code without its
 * backticks.
 */
const SPACED_ADDRESS = /(?<=\]\( *)(?=[^\s()]*[/#])[^\s<>()"][^\n<>()"]*?(?= *\)| +["'])/y;
const TITLE = /(["'])([^\n]*?)\1(?= *\))/y;
const WORD = /[\p{L}\p{N}]/u;

/** Accepts `[text] [label]`, with a space between the brackets. */
function closeUpReferences({ tokens, env, md }: StateCore): void {
  const references = (env as { references?: Record<string, unknown> }).references;
  for (const token of references ? tokens : []) {
    if (token.type !== "inline" || !token.content.includes("] [")) continue;
    token.content = token.content.replace(
      SPACED_REFERENCE,
      (whole, _, text, label) =>
        text && references![md.utils.normalizeReference(label)] ? `${text}[${label}]` : whole,
    );
  }
}

function matchAt(pattern: RegExp, text: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}

/** Accepts spaces in a link's target, and quotes in its title. */
function loosenLinks({ helpers, utils }: MarkdownIt): void {
  const { parseLinkDestination, parseLinkTitle } = helpers;
  helpers.parseLinkDestination = (text, start, limit) => {
    const address = matchAt(SPACED_ADDRESS, text, start)?.[0];
    return address?.includes(" ")
      ? { ok: true, pos: start + address.length, str: utils.unescapeAll(address) }
      : parseLinkDestination(text, start, limit);
  };
  helpers.parseLinkTitle = (text, start, ...rest) => {
    const strict = parseLinkTitle(text, start, ...rest);
    const isCut = strict.ok && /^ *[^\s)]/.test(text.slice(strict.pos, strict.pos + 80));
    const title = isCut && matchAt(TITLE, text, start);
    return title ? { ...strict, pos: start + title[0].length, str: utils.unescapeAll(title[2]) } : strict;
  };
}

/** Bold text may start or end with punctuation, even where a word touches it. */
function loosenBold({ inline }: MarkdownIt): void {
  inline.State = class extends inline.State {
    override scanDelims(start: number, canSplitWord: boolean): ReturnType<StateInline["scanDelims"]> {
      const run = super.scanDelims(start, canSplitWord);
      if (this.src[start] !== "*" || run.length !== 2) return run;
      const [before, after] = [this.src[start - 1] ?? " ", this.src[start + 2] ?? " "];
      return {
        ...run,
        can_open: run.can_open || (WORD.test(before) && /["'`([]/.test(after)),
        can_close: run.can_close || (WORD.test(after) && /["'`)\].,;]/.test(before)),
      };
    }
  };
}

export function pythonInlines(md: MarkdownIt): void {
  md.core.ruler.before("inline", "close_up_references", closeUpReferences);
  loosenLinks(md);
  loosenBold(md);
}

/** Bare `www.` and mail addresses, as `pymdownx.magiclink` links them. */
export function magicLinks({ linkify }: MarkdownIt): void {
  linkify.set({ fuzzyEmail: true }).add("www.", {
    validate: (text, start) =>
      /^[\w-]+(?:\.[\w-]+)+(?:[/?#](?:[^\s<>()]*[\w/=])?)?/.exec(text.slice(start))?.[0].length ?? 0,
    normalize: (match) => void (match.url = `http://${match.url}`),
  });
}
