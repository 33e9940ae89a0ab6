import type { MarkdownIt, Token } from "markdown-it";
import footnote from "npm:markdown-it-footnote@4.0.0";
import { escapeHtml } from "../../../base/text/escape.ts";

interface Note {
  /** The note's index among the page's notes, from 0. */
  id: number;
  /** The index of this reference among the references to the note, from 0. */
  subId?: number;
  /** Undefined for an inline note. */
  label?: string;
}

/** The ids of a note and of one mention of it. */
function idsOf({ meta }: Token): { note: string; mention: string; number: number } {
  const { id, subId, label } = meta as unknown as Note;
  const name = escapeHtml(label ?? `inline-${id + 1}`);
  return { note: `fn:${name}`, mention: `fnref${subId ? subId + 1 : ""}:${name}`, number: id + 1 };
}

/** Footnotes with the ids that MkDocs gives them, so that links to them keep working. */
export default function footnotes(md: MarkdownIt): void {
  const { rules } = md.use(footnote).renderer;
  rules.footnote_ref = (tokens, i) => {
    const { note, mention, number } = idsOf(tokens[i]);
    return `<sup id="${mention}"><a class="footnote-ref" href="#${note}">${number}</a></sup>`;
  };
  rules.footnote_open = (tokens, i) => `<li id="${idsOf(tokens[i]).note}">`;
  rules.footnote_anchor = (tokens, i) =>
    ` <a class="footnote-backref" href="#${
      idsOf(tokens[i]).mention
    }" aria-label="Back to the text">↩\ufe0e</a>`;
}
